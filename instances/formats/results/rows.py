"""Results read back from a table, whatever a spreadsheet or its user has done to it."""

from __future__ import annotations

import csv
import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count, takewhile
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.formats.documents import parse_printed
from viapath.instances.formats.results.columns import (
    COLUMNS,
    CONTINUED,
    COSTS,
    FIRST_COLUMNS,
    PARTS,
    SECOND_COLUMNS,
    THIRD_COLUMNS,
    own_title,
    unescaped,
)
from viapath.instances.formats.tables.finding import opening, records, separators
from viapath.instances.formats.tables.numbers import AmbiguousNumberError, as_number, with_decimal_points
from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.formats.text import Text
from viapath.instances.model.display import FOR_PEOPLE, TOTAL
from viapath.instances.model.shown import is_rounded

_TEXTS = ("id", "status", "method", "reason", "message", "error_kind", "cost_name", "inputs", "source", "target")
_NUMBERS = (*COSTS, "seconds")
_SIGNS_OF_A_RESULT = ("status", "method", "source", "active_nodes", "active_route", "backup_route")
"""A row without any of these is a total or a remark that a reader has added."""
_FOR_PROGRAMS = set(COLUMNS) - {*FOR_PEOPLE, "id", "source", "target", "status", "cost", "message"}
_LAYOUTS = (
    (COLUMNS, {"active_link_ids", "backup_link_ids", "other_constraints"}),
    (THIRD_COLUMNS, {"shared_groups"}),
)
"""The columns of each release, the latest first, with titles that tell its tables from earlier ones."""


def table_rows(text: Text) -> Iterator[tuple[str, object]]:
    """The place and the JSON object of each result in a table, whatever its separator and the order of its columns."""
    separator, header_line, header = _header(text)
    columns = _columns(_told_apart(text, header_line, header))
    continued = list(_continuations(header, columns))
    with cells_of_up_to(len(text.content)):
        below = [(line, cells) for line, cells in records(text, separator) if line > header_line and cells != header]
    rows = {line: _rejoined(dict(zip(columns, cells, strict=False)), continued) for line, cells in below}
    rows = {line: row for line, row in rows.items() if any(map(row.get, _SIGNS_OF_A_RESULT))}
    numbers = [*_NUMBERS, *filter(TOTAL.fullmatch, columns if _own_columns(columns) == COLUMNS else ())]
    try:
        _settle_decimal_mark(text, separator, rows, numbers)
    except InputError:  # a spreadsheet leaves a column alone that it has taken for text
        for column in numbers:
            _settle_decimal_mark(text, separator, rows, [column])
    for line, cells in (record for record in below if record[0] in rows):
        try:
            if any(cells[len(columns) :]):
                raise ValueError("there are more values than columns")
            yield f"{text.name}, row {line}", nested_row(rows[line])
        except (ValueError, RecursionError) as error:
            raise text.error(line, f"not a row of results ({error}).") from None


def _continuations(header: Sequence[str], columns: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each column that goes on in another, with that other, in order."""
    for title, column in zip(header, columns, strict=True):
        later = (CONTINUED.format(title, part) for part in count(2))
        yield from ((column, part) for part in takewhile(header.__contains__, later))


def _rejoined(cells: dict[str, str], continued: Iterable[tuple[str, str]]) -> dict[str, str]:
    for column, part in continued:
        cells[column] = cells.get(column, "") + cells.pop(part, "")
    return cells


def _settle_decimal_mark(text: Text, separator: str, rows: dict[int, dict[str, str]], columns: Sequence[str]) -> None:
    places = [(line, column) for line, row in rows.items() for column in columns if column in row]
    try:
        plain = with_decimal_points([rows[line][column] for line, column in places], separator, "number")
    except AmbiguousNumberError as error:
        raise text.error(places[error.position][0], str(error)) from None
    for (line, column), number in zip(places, plain, strict=True):
        rows[line][column] = number


def _told_apart(text: Text, line: int, header: Sequence[str]) -> list[str]:
    """The titles, with a mark on each that a reader has added, unaware of a hidden column of that name.

    The result's own is the one between two other columns for programs. Raises `InputError` if that does not tell.
    """
    titles, names = list(header), list(map(plain_name, header))
    for_programs = {name for name in names if name in _FOR_PROGRAMS and names.count(name) == 1}
    for name in _own_columns(names):
        places = [place for place, other in enumerate(names) if other == name]
        own = [place for place in places if len(for_programs.intersection(names[max(place - 1, 0) : place + 2])) == 2]
        if len(own) == 1:
            for place in places:
                titles[place] += " (added)" * (place != own[0] and header[place] in (name, header[own[0]]))
            titles[own[0]] = name if len(places) > 1 else titles[own[0]]
        elif twice := [place for place in places if header.count(header[place]) > 1]:
            where = " and ".join(f'after "{header[place - 1]}"' if place else "at the start" for place in twice)
            cause = f'two columns are called "{header[twice[0]]}", {where}, and only one can be checked'
            raise text.error(line, f"{cause}. Rename the one that was added; the other may be hidden.")
    return titles


def _columns(header: Sequence[str]) -> list[str]:
    """The titles, with each of a result's columns in its own spelling. A carried "Status" beside "status" stays."""
    columns = list(map(unescaped, header))
    own = _own_columns(list(map(plain_name, header)))
    for position, name in enumerate(map(plain_name, header)):
        if name in own and name not in columns:
            columns[position] = name
    return columns


def _own_columns(titles: Collection[str]) -> Sequence[str]:
    """In the table of an earlier release, what is called like a later column is a carried one."""
    return next((columns for columns, signs in _LAYOUTS if not signs.isdisjoint(titles)), SECOND_COLUMNS)


def fitness(text: Text) -> int:
    """How many of a result's columns a table of results has; 0 for any other."""
    return len(set(map(plain_name, found[2])).intersection(COLUMNS)) if (found := _find_header(text)) else 0


def _find_header(text: Text) -> tuple[str, int, list[str]] | None:
    for separator in separators(text):
        for line, cells in opening(text, separator):
            names = set(map(plain_name, cells))
            if "status" in names and names & {"id", "method", "active_nodes"}:
                return separator, line, cells
    return None


def _header(text: Text) -> tuple[str, int, list[str]]:
    if not (found := _find_header(text)):
        raise text.error(None, 'this is neither JSON nor a table of results, with columns such as "id" and "status".')
    _, line, cells = found
    names = set(map(plain_name, cells))
    if missing := [c for c in FIRST_COLUMNS if c.startswith(("active", "backup")) and c not in names]:
        raise text.error(line, f"the results lack the column {missing[0]}, so their paths cannot be read.")
    return found


def nested_row(cells: Mapping[str, str]) -> dict[str, Any]:
    """The JSON object of a row, with the cells for people under `shown`. Raises `ValueError`."""
    own = _own_columns(cells)
    row: dict[str, Any] = {}
    shown, extra = dict[str, str](), dict[str, str]()
    for title, cell in cells.items():
        if own == COLUMNS and (total := TOTAL.fullmatch(title)):
            if cell or "unrounded" in cells:  # a DataFrame, which lacks that column, has only the limited sums
                shown[f"{total[1].lower()}_total_{total[2]}"] = unescaped(cell)
        elif title not in own:
            extra |= {own_title(title): unescaped(cell)} if title else {}
        elif title in FOR_PEOPLE:
            shown[title] = unescaped(cell)
        else:
            row[title] = _value(title, cell) if cell else None
    if isinstance(unrounded := row.pop("unrounded", None), dict):
        exact = {name: number for name in COSTS if (number := as_number(unrounded.get(name))) is not None}
        row |= {name: number for name, number in exact.items() if is_rounded(cells.get(name, ""), number)}
    for path in ("active", "backup"):
        parts = {part: row.pop(f"{path}_{part}", None) for part in PARTS}
        row[path] = parts if parts["nodes"] else None
        shown[f"{path}_cost"] = cells.get(f"{path}_cost", "")
    return row | {"extra": extra, "shown": shown}


def _value(column: str, cell: str) -> object:
    if column in _TEXTS:
        return unescaped(cell)
    if column == "notes" and not cell.startswith(('["', "['")):  # as a workbook has them, or as its reader typed them
        return unescaped(cell).splitlines()
    try:
        value = as_number(cell) if column in _NUMBERS else json.loads(cell)
    except json.JSONDecodeError:
        value = parse_printed(cell)  # a DataFrame's lists, as pandas saves them
    if value is None:
        raise ValueError(f'its {column} is "{cell:.40}"')
    return value


@contextmanager
def cells_of_up_to(size: int) -> Iterator[None]:
    """A long list of alternatives is more than the csv module expects in one cell."""
    usual = csv.field_size_limit(max(size, csv.field_size_limit()))
    try:
        yield
    finally:
        csv.field_size_limit(usual)
