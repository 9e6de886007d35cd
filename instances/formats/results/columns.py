"""The columns of a table of results, and how a text stays a text in them."""

from __future__ import annotations

from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.model.display import ASKED, DETAILS, ROUTES, TOTAL, WORDED

FIRST_COLUMNS = (
    *("id", "status", "method", "cost", "bound", "seconds", "reason", "message"),
    *(f"{path}_{part}" for path in ("active", "backup") for part in ("nodes", "links", "cost")),
    *("shared_nodes", "shared_links", "cost_name", "stats", "inputs"),
)
"""All that release 0.1.0 wrote."""
SECOND_COLUMNS = (
    *(*FIRST_COLUMNS, "source", "target", *ROUTES),
    *("notes", "active_totals", "backup_totals", "backups", "alternatives", "unrounded"),
)
"""All that release 0.2.0 wrote."""
THIRD_COLUMNS = (*SECOND_COLUMNS, "shared_groups", *WORDED, "members", "routes", "set", "explanation")
"""All that release 0.3.0 wrote."""
COLUMNS = (*THIRD_COLUMNS, "error_kind", "dropped_hops", *DETAILS, *ASKED, "kept", "certificate")
"""The sums of attributes come after these, and then the carried columns."""
CONTINUED = "{}, part {}"
"""The title of a column that holds the rest of another's long cells."""
COSTS = ("cost", "bound", "active_cost", "backup_cost")
PARTS = ("nodes", "links", "cost", "totals")
_CARRIED = " (request)"
_UNSAFE_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def is_unsafe(text: str) -> bool:
    return text.startswith(_UNSAFE_STARTS) or text.lstrip().startswith(_UNSAFE_STARTS)


def is_escaped(text: str) -> bool:
    """Whether a cell begins with an apostrophe that `table_row` could have put there. 's-Hertogenbosch does not."""
    return text.startswith("'") and is_unsafe(text[1:])


def unescaped(cell: str) -> str:
    return cell[1:] if is_escaped(cell) else cell


def is_own(title: str) -> bool:
    """Whether a column with this title would be taken for one of a result's."""
    return plain_name(title) in COLUMNS or bool(TOTAL.fullmatch(title))


def carried_title(title: str) -> str:
    """The title of a carried column that is called like one of a result's."""
    return title + _CARRIED


def own_title(title: str) -> str:
    """The title that a carried column had among the requests."""
    stem = title.removesuffix(_CARRIED)
    return stem if is_own(stem) else title
