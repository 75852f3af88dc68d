"""Every share below which a difference is rounding, from the finest to the coarsest.

Each stage forgives more than the one before it, so that what the search lets pass, the check of
the answer lets pass too.
"""

# Amounts that empty within this share of each other in an exchange are tied.
TIE = 1e-14

# Time or need below this share of the whole counts as used up: a few roundings of a difference.
SPENT = 1e-13

# What a sum of many runs may be off by. A surplus or a spare time below it is not worth moving,
# and 0.7 / 0.1, which is 6.999… in binary, still counts as 7 steps.
SUMMED = 1e-12

# A product that falls short by less than this share of its need is covered.
COVERED = 1e-11

# Prices that differ by less than this share are level, so a pair must gain more to enter. It is
# well above the rounding of a price, and well below the gap that counts as optimal.
LEVEL_PRICES = 1e-11

# The share by which rounding may carry a machine past its time, or a use past its limit.
OVERLOAD = 1e-11

# Figures of two separate solves within this share are the same. An idle time, a surplus or a
# missing part of a set below it is shown as 0.
DUST = 1e-10

# The gap between an answer and its proved bound at which the answer counts as optimal.
OPTIMAL_GAP = 1e-9

# How far a typed time may stray from a rule, or an output from its bounds.
OFF_RULE = 1e-9

# Figures that went through many roundings, or through HiGHS, really differ only beyond this.
DISTINCT = 1e-7
