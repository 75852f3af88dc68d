"""A goal from start to end: the stages that wire `goals/` and `shop/` together, and the check."""
