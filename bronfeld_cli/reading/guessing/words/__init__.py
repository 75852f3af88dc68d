"""The English and Russian words by which tables, rows and columns are known.

Every function takes text in the folded form of `names.fold`.
"""

from bronfeld_cli.reading.cells.text import bare_form
from bronfeld_cli.reading.cells.unit_names import are_units, is_unit
from bronfeld_cli.reading.guessing.words.compounds import mentions
from bronfeld_cli.reading.guessing.words.headings import (
    LIKELY,
    NEARLY_SURE,
    POSSIBLE,
    REMOTE,
    SURE,
    Certainty,
    corner_parts,
    corner_roles,
    is_a_fact,
    is_a_job,
    is_alternate,
    is_available_time,
    is_plain,
    is_second_best,
    is_site,
    mentions_a_machine,
    names_orders,
    role_of,
    role_of_numbers,
    roles_among,
    trade_of,
)
from bronfeld_cli.reading.guessing.words.measures import Measure, measure_of, unit_in_name
from bronfeld_cli.reading.guessing.words.notes import (
    LARGEST_WORDS,
    SMALLEST_WORDS,
    is_note,
    is_summary,
    is_total,
    marks_rows,
    may_be_note,
    may_be_total,
    possible_asides,
)
from bronfeld_cli.reading.guessing.words.periods import is_period, period_headings
from bronfeld_cli.reading.guessing.words.unread import unread_units, unread_words
from bronfeld_cli.reading.guessing.words.vocabulary import FORBIDDING, NO, RULES, VOID, YES, Role

__all__ = [
    "FORBIDDING",
    "LARGEST_WORDS",
    "LIKELY",
    "NEARLY_SURE",
    "NO",
    "POSSIBLE",
    "REMOTE",
    "RULES",
    "SMALLEST_WORDS",
    "SURE",
    "VOID",
    "YES",
    "Certainty",
    "Measure",
    "Role",
    "are_units",
    "bare_form",
    "corner_parts",
    "corner_roles",
    "is_a_fact",
    "is_a_job",
    "is_alternate",
    "is_available_time",
    "is_note",
    "is_period",
    "is_plain",
    "is_second_best",
    "is_site",
    "is_summary",
    "is_total",
    "is_unit",
    "marks_rows",
    "may_be_note",
    "may_be_total",
    "measure_of",
    "mentions",
    "mentions_a_machine",
    "names_orders",
    "period_headings",
    "possible_asides",
    "role_of",
    "role_of_numbers",
    "roles_among",
    "trade_of",
    "unit_in_name",
    "unread_units",
    "unread_words",
]
