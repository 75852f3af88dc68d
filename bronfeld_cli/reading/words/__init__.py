"""The English and Russian words by which tables, rows and columns are known.

Every function takes text in the folded form of `names.fold`.
"""

from bronfeld_cli.reading.words.asides import (
    LARGEST_WORDS,
    SMALLEST_WORDS,
    is_note,
    is_summary,
    is_total,
    may_be_note,
    may_be_total,
    possible_asides,
)
from bronfeld_cli.reading.words.headings import (
    RULES,
    Role,
    corner_roles,
    mentions_cycle_times,
    role_of,
    roles_among,
)
from bronfeld_cli.reading.words.units import has_rate_unit, is_unit, rate_unit, time_unit

__all__ = [
    "LARGEST_WORDS",
    "RULES",
    "SMALLEST_WORDS",
    "Role",
    "corner_roles",
    "has_rate_unit",
    "is_note",
    "is_summary",
    "is_total",
    "is_unit",
    "may_be_note",
    "may_be_total",
    "mentions_cycle_times",
    "possible_asides",
    "rate_unit",
    "role_of",
    "roles_among",
    "time_unit",
]
