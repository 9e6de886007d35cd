"""What each column of a request table is: a field, an amount of one attribute, or something to carry through."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from viapath.instances.errors import InputError, errors_at, suggestion, together
from viapath.instances.formats.requests.cells import TRUTHS
from viapath.instances.formats.tables.advice import how_to_name_ends
from viapath.instances.formats.tables.finding import Sample, Table
from viapath.instances.formats.tables.overrides import LINK_ROLES, UNUSED, Selection, find_title
from viapath.instances.formats.tables.titles import ENDS, field_name, rivalries
from viapath.instances.formats.text import Text
from viapath.instances.model.capacities import unit_in
from viapath.instances.model.protection import Protection
from viapath.instances.model.request import FIELDS
from viapath.instances.names import words

AMOUNTS = {"limit": "limits", "backup_limit": "backup_limits", "at_least": "at_least"}
"""The prefix of a column such as `limit_delay`, and the field that it adds to."""

OF_MEMBERS = ("diverse_from", "shortest", "route")
"""The columns that make rows the members of diverse sets. Without the first, the others are carried."""

_SAID_OTHERWISE = {
    "via": r"(\w+_)?(go|pass|route|must)_via|via(_\w+|\d+)|way_?points?|(must|mandatory)_(visit|pass|nodes?|links?)",
    "avoid": r"(avoid(ed)?|excluded?)(_\w+|\d*)|\w+_(avoid|exclude)",
    "protect": r"protect(ed|ion)?(_(type|mode|level|scheme|class))?|disjoint(ness)?",
    "srlg": r"srlg_(disjoint|diverse|diversity|protection)",
    "backups": r"(n|no|num|number)(_of)?_backups?|backups?_(count|paths|routes)",
    "alternatives": r"(n|no|num|number)(_of)?_alternatives?|alternatives?_(count|paths|routes)",
}
_BOUNDS = {
    "backup_limit": r"(?=.*(?:limit|max))backup_(?:(?:limits?|max)_)?(\w+?)(?:_limits?|_max)?|max_backup_(\w+)",
    "limit": r"(?:max|maximum|at_most)_(\w+)|(\w+)_(?:limits?|max|maximum)(?:_\w+)?|(?:max|limit)(hops|delay|cost)",
    "at_least": r"(?:min|minimum|least)_(\w+)|(\w+)_(?:at_least|minimum)|(capacity|bandwidth)_min",
}
"""How people word a bound on an attribute, which is the group."""
_LIKELY_ID = re.compile(r"(service|circuit|ckt|demand|request|connection|lsp)_?(id|identifier|no|nr|number|ref)")
_EVERYDAY = {"project", "order", "orders", "vip", "visa", "expected"}
"""Usual titles that happen to be spelt nearly like a field."""
_CHOICES: dict[str, set[str]] = {"protect": set(Protection), "ordered": set(TRUTHS)}


class Column(NamedTuple):
    """A column is carried through if it has no field. With an attribute, it holds one of that field's numbers."""

    title: str
    field: str | None = None
    attribute: str | None = None


def columns_of(table: Table, cells: Sequence[Sequence[str]]) -> list[Column]:
    """Raises `InputError` with all the titles that look like constraints, since the answers would pass them over."""
    known = (*FIELDS, *(OF_MEMBERS if "diverse_from" in table.fields else ()))
    columns = [
        _column(title, name, (*known, *OF_MEMBERS) if title in table.given else known)
        for title, name in zip(table.header, table.fields, strict=True)
    ]
    if (place := _place_of_ids(table, cells)) is not None:
        columns[place] = Column(table.header[place], "id")
    faults = rivalries(
        table.header, table.fields, (name for name, it in zip(table.fields, columns, strict=True) if it.field)
    )
    idle = {it.title: own for it, name, own in zip(columns, table.fields, cells, strict=True) if name and not it.field}
    if faults := [*faults, *_near_misses(table.text, idle)]:
        raise table.text.error(table.line, together(faults))
    return columns


def unknown_ends(text: Text, sample: Sample) -> str:
    """The way out for a table whose ends were not found, and for each title that would be refused next."""
    given, titles = text.overrides.roles_among(sample.titles), filter(None, sample.titles)
    idle = {title: () for title in titles if title not in given and not is_role(field_name(title))}
    return together([how_to_name_ends(*sample), *_near_misses(text, idle)])


def _near_misses(text: Text, idle: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """A fault for each of these columns that has no field, and looks like a constraint."""
    filters = {find_title(title, idle) for title, _ in text.overrides.where}
    for title, cells in idle.items():
        if title not in filters and (meant := _meant(title, filter(None, cells))):
            advice = f'Say --column "{meant}={title}" if so, or --column "{UNUSED}={title}" to carry it.'
            yield f'unknown field "{title}". Did you mean "{meant}"? {advice}'


def _place_of_ids(table: Table, cells: Sequence[Sequence[str]]) -> int | None:
    """Without a plain id, the first column such as "Service ID" in which no value repeats."""
    for place, (name, own) in enumerate(zip(table.fields, cells, strict=True)):
        if "id" not in table.fields and _LIKELY_ID.fullmatch(name):
            filled = list(filter(None, own))
            if 0 < len(set(filled)) == len(filled):
                return place
    return None


def is_role(name: str) -> bool:
    """Whether --column can give this role to a column of requests."""
    return name == UNUSED or _column(name, name, (*FIELDS, *OF_MEMBERS)).field is not None


def select_rows(
    text: Text, titles: Sequence[str], cells_of: Callable[[str], Sequence[object]], place_of: Callable[[int], str]
) -> Selection:
    """What --where leaves of the requests, once both it and --column are found to fit them.

    A condition that the network answers to as well may have been meant for that alone, so its effect is noted.
    """
    with errors_at(text.name):
        for role, title in text.overrides.roles:
            if not is_role(role):
                hint = suggestion(role, (*FIELDS, *LINK_ROLES))
                raise InputError(f'--column {role}={title}: requests have no field "{role}".{hint}')
        text.overrides.check(titles)
        kept, applied, notes = selection = text.overrides.select(titles, cells_of, place_of)
    shared = [found for wanted in sorted(text.overrides.optional) if (found := find_title(wanted, applied))]
    if shared and kept is not None and len(kept) < (count := len(cells_of(shared[0]))):
        notes.append(f"--where also leaves out {count - len(kept)} of the {count} requests, by their {shared[0]}.")
    return selection


def _column(title: str, name: str, known: Collection[str]) -> Column:
    if name in known:
        return Column(title, name)
    if unit_in(name, "demand"):
        return Column(title, "demand")
    for prefix, field in AMOUNTS.items():
        if name.startswith(f"{prefix}_"):
            return Column(title, field, name.removeprefix(f"{prefix}_"))
    return Column(title)


def _meant(title: str, cells: Iterable[str]) -> str | None:
    """The title that this one is a near miss of."""
    name = "_".join(parts := words(title))
    # Every table has its ends, and "Order ID" is no slip of the pen for a field of one word.
    fields = [field for field in FIELDS if field not in ("id", "demand", *ENDS) and ("_" in field or len(parts) == 1)]
    if alike := [field for field in fields if _are_alike(name, field)]:
        field = max(alike, key=lambda field: _likeness(name, field))
        if name not in _EVERYDAY:
            return field
        values = {cell.casefold() for cell in cells}
        return field if values - {"1"} and values <= _CHOICES.get(field, set()) else None
    for prefix in AMOUNTS:
        for cut in range(1, len(parts)):
            if _are_alike("_".join(parts[:cut]), prefix, least=0.88):
                return "_".join([prefix, *parts[cut:]])
    for prefix, wording in _BOUNDS.items():
        if match := re.fullmatch(wording, name):
            return f"{prefix}_{match[match.lastindex or 0]}"
    return next((field for field, wording in _SAID_OTHERWISE.items() if re.fullmatch(wording, name)), None)


def _are_alike(name: str, field: str, least: float = 0.8) -> bool:
    """Whether the two differ by one letter, by two that changed places, or by little for their length."""
    if len(name) == len(field):
        changed = [pair for pair in zip(name, field, strict=True) if pair[0] != pair[1]]
        if len(changed) <= 1 or changed == [changed[0], changed[0][::-1]]:
            return True
    return _likeness(name, field) >= least


def _likeness(name: str, field: str) -> float:
    return SequenceMatcher(None, name, field).ratio()
