"""The English and Russian words by which tables, rows and columns are known.

Every function takes text in the folded form of `names.fold`.
"""

from bronfeld_cli.reading.cells.text import bare_form
from bronfeld_cli.reading.cells.unit_names import are_units, is_unit
from bronfeld_cli.reading.guessing.words.compounds import mentions
from bronfeld_cli.reading.guessing.words.headings import (
    corner_parts,
    corner_roles,
    is_a_fact,
    is_alternate,
    is_at_hand,
    is_period,
    is_plain,
    is_second_best,
    is_site,
    likely_role,
    loose_owner,
    mentions_a_machine,
    names_orders,
    nearly_sure_role,
    role_of,
    roles_among,
    weak_role,
)
from bronfeld_cli.reading.guessing.words.measures import Measure, measure_of, unit_in_name
from bronfeld_cli.reading.guessing.words.notes import (
    LARGEST_WORDS,
    SMALLEST_WORDS,
    is_note,
    is_summary,
    is_total,
    may_be_note,
    may_be_total,
    possible_asides,
)
from bronfeld_cli.reading.guessing.words.vocabulary import FORBIDDING, NO, RULES, YES, Role

__all__ = [
    "FORBIDDING",
    "LARGEST_WORDS",
    "NO",
    "RULES",
    "SMALLEST_WORDS",
    "YES",
    "Measure",
    "Role",
    "are_units",
    "bare_form",
    "corner_parts",
    "corner_roles",
    "is_a_fact",
    "is_alternate",
    "is_at_hand",
    "is_note",
    "is_period",
    "is_plain",
    "is_second_best",
    "is_site",
    "is_summary",
    "is_total",
    "is_unit",
    "likely_role",
    "loose_owner",
    "may_be_note",
    "may_be_total",
    "measure_of",
    "mentions",
    "mentions_a_machine",
    "names_orders",
    "nearly_sure_role",
    "possible_asides",
    "role_of",
    "roles_among",
    "unit_in_name",
    "weak_role",
]
