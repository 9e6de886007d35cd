"""The columns of a table of results, and how a text stays a text in them."""

from __future__ import annotations

from viapath.instances.formats.tables.titles import plain_name

FIRST_COLUMNS = (
    *("id", "status", "method", "cost", "bound", "seconds", "reason", "message"),
    *(f"{path}_{part}" for path in ("active", "backup") for part in ("nodes", "links", "cost")),
    *("shared_nodes", "shared_links", "cost_name", "stats", "inputs"),
)
"""All that release 0.1.0 wrote."""
_ROUTES = ("active_route", "backup_route", "alternative_routes")
SECOND_COLUMNS = (
    *(*FIRST_COLUMNS, "source", "target", *_ROUTES),
    *("notes", "active_totals", "backup_totals", "backups", "alternatives", "unrounded"),
)
"""All that release 0.2.0 wrote."""
_WORDED = ("shared", "diverse_set", "conflict", "strongest")
THIRD_COLUMNS = (*SECOND_COLUMNS, "shared_groups", *_WORDED, "members", "routes", "set", "explanation")
"""All that release 0.3.0 wrote."""
COLUMNS = (*THIRD_COLUMNS, "error_kind", "dropped_hops")
FOR_PEOPLE = (*_ROUTES, *_WORDED)
"""These say in words what other columns hold, and are not read back."""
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


def carried_title(title: str) -> str:
    """The title of a carried column that is called like one of a result's."""
    return title + _CARRIED


def own_title(title: str) -> str:
    """The title that a carried column had among the requests."""
    stem = title.removesuffix(_CARRIED)
    return stem if plain_name(stem) in COLUMNS else title
