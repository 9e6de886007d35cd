"""The rows of a table of requests, as the fields that they give."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from viapath.instances.errors import InputError, listed
from viapath.instances.formats.requests.cells import NAMING, TRUTHS, amounts_in, is_placeholder, number_in
from viapath.instances.formats.requests.titles import AMOUNTS, Column, columns_of, select_rows
from viapath.instances.formats.tables.body import Body, read_all_the_same
from viapath.instances.formats.tables.error_values import is_error_value, no_value
from viapath.instances.formats.tables.finding import Table
from viapath.instances.formats.tables.numbers import AmbiguousNumberError, column_of_numbers, without_unit
from viapath.instances.formats.tables.overrides import UNUSED
from viapath.instances.formats.tables.titles import ENDS, field_name
from viapath.instances.model.plan import DEMAND
from viapath.instances.model.request import FIELDS

_MOST_NAMED = 8
_TELLING = re.compile(r"(?i)via|pass|thr(ough|u)|avoid|exclu|must|protect|divers|sla|latenc|delay|max|min|status")
"""Of many columns that are carried, those with such a word in their title are named first."""
_PROTECTIONS = {
    **dict.fromkeys(("unprotected", "not-protected", "no-protection", "1+0", "no", "n", "nil"), "none"),
    **dict.fromkeys(("protected", "1+1", "1:1", "yes", "y"), "node"),
}
"""Operators' words. Those that ask for a backup do not say what it may share, so they get the default, with a note."""


class RequestRow(NamedTuple):
    """A row's fields, or what is wrong with it, and the cells that it carries."""

    place: str
    position: int
    """From 1, among all the rows under the header."""
    id: str | None
    values: dict[str, Any] | InputError
    extra: dict[str, str]


class RequestTable:
    """Each column is a field, or is carried. Raises `InputError` if the table as a whole cannot be read."""

    def __init__(self, table: Table) -> None:
        self._table, self._body = table, (body := Body(table))
        self._columns = columns_of(table, body.columns)
        self._selection = select_rows(
            table.text,
            table.header,
            lambda title: body.columns[table.header.index(title)],
            lambda row: f"{table.text.unit} {body.lines[row]}",
        )
        self._clear_placeholders()
        self._numbers = {
            column: _settled(cells, table.separator)
            for column, cells in zip(self._columns, body.columns, strict=True)
            if column.attribute or column.field == DEMAND
        }
        self.demand_title = next((column.title for column in self._columns if column.field == DEMAND), None)
        self._usual_length = max(len(table.header), min((body.lengths.get(line, 0) for line in body.lines), default=0))

    def _clear_placeholders(self) -> None:
        """Empty the cells that say "-" or "N/A", unless that may be a name, or is the protection "none"."""
        fields = [column.field for column in self._columns]
        ids = set(self._body.columns[fields.index("id")]) if "id" in fields else set()
        for field, cells in zip(fields, self._body.columns, strict=True):
            if field not in (None, "id", *ENDS, *NAMING):
                meant = {"protect": {"none", "nil"}, "diverse_from": set(map(str.casefold, ids))}.get(field or "", ())
                cells[:] = ["" if is_placeholder(cell) and cell.casefold() not in meant else cell for cell in cells]

    def rows(self) -> Iterator[RequestRow]:
        """Those that --where keeps."""
        body, kept, left_out = self._body, self._selection.kept, sorted(self._body.left_out)
        for position in range(len(body.lines)) if kept is None else kept:
            line, cells = body.lines[position], body.row(position)
            row = dict(zip(self._columns, cells, strict=True))
            extra = {
                column.title: cell for column, cell in row.items() if column.title and column.field in (None, DEMAND)
            }
            plain = {
                column.field: cell for column, cell in row.items() if cell and column.field and not column.attribute
            }
            try:
                self._check(line, cells, carries=any(extra.values()))
                if isinstance(values := tidied(plain), dict):
                    values |= _amounts(row, self._numbers) | _demand(row, self._numbers)
            except InputError as error:
                values = error
            place = f"{body.text.name}, row {line}"
            yield RequestRow(place, position + 1 + bisect(left_out, line), plain.get("id"), values, extra)

    def _check(self, line: int, cells: list[str], carries: bool) -> None:
        """A stray separator would shift half of a constraint into a carried column, where nothing else would notice."""
        untitled = any(cell and not title for title, cell in zip(self._table.header[1:], cells[1:], strict=True))
        if untitled or line in self._body.misfits or (carries and self._body.lengths.get(line, 0) > self._usual_length):
            raise InputError("there are more values than columns. Quote a cell that has the separator in it.")
        for column, cell in zip(self._columns, cells, strict=True):
            if column.field not in (None, DEMAND) and is_error_value(cell):
                raise InputError(no_value(f"the {column.title}", cell))

    def note(self) -> str | None:
        """What was left out or assumed, and the columns that have no effect though the user did not say so."""
        body, sentences = self._body, [*self._body.notes, *self._selection.notes]
        for subject, lines in body.text.set_aside.items():
            if read := sorted(lines.intersection(body.lines)):
                sentences.append(read_all_the_same(subject, read))
        meant = ("", *self._table.given, *self._selection.titles)
        idle = [f'"{column.title}"' for column in self._columns if not column.field and column.title not in meant]
        idle.sort(key=lambda title: len(idle) > _MOST_NAMED and not _TELLING.search(title))
        if len(idle) > 1:
            sentences.append(
                f"The columns {listed(idle, _MOST_NAMED)} are not constraints, and have no effect on the routes."
            )
        elif idle:
            sentences.append(f"The column {idle[0]} is not a constraint, and has no effect on the routes.")
        if idle:
            sentences.append("If one is meant as a constraint, say so as in --column via=TITLE.")
        for column, cells in zip(self._columns, body.columns, strict=True):
            said = dict.fromkeys(cells) if column.field == "protect" else ()
            if vague := [f'"{cell}"' for cell in said if _PROTECTIONS.get(_as_choice(cell)) == "node"]:
                sentences.append(f'The protection {listed(vague)} was read as "node": a node-disjoint backup.')
        for column, numbers in self._numbers.items():
            if unit := next(filter(None, (without_unit(cell)[1] for cell in numbers)), None):
                name = column.attribute or "capacity"
                sentences.append(f"In {column.title}, {unit} was taken for the unit of the links' {name}.")
        if not self._table.header[0] and not all(cell.isdigit() or not cell for cell in body.columns[0]):
            sentences.append("The first column has no title, and was not used.")
        if continued := sorted(body.continued()):
            sentences.append(f"Rows whose ends are merged with those above are requests too: {listed(continued)}.")
        return " ".join(sentences) or None


def _settled(column: Iterable[str], separator: str) -> dict[str, float | None]:
    """The number in each cell of a column, if one decimal mark and one unit fit them all."""
    cells = list(dict.fromkeys(column))
    with suppress(AmbiguousNumberError):
        return dict(zip(cells, column_of_numbers(cells, separator, ""), strict=True))
    return {}


def _demand(row: Mapping[Column, str], numbers: Mapping[Column, Mapping[str, float | None]]) -> dict[str, object]:
    """A cell that is no number stays a text. Only a plan needs the demand, so only a plan refuses that."""
    for column, cell in row.items():
        if cell and column.field == DEMAND:
            with suppress(InputError):
                return {DEMAND: numbers[column].get(cell) or number_in(cell, DEMAND)}
    return {}


def _amounts(row: Mapping[Column, str], numbers: Mapping[Column, Mapping[str, float | None]]) -> dict[str, Any]:
    """The fields that hold a number for each attribute, gathered from their columns."""
    amounts: dict[str, dict[str, object]] = {}
    for column, cell in row.items():
        if not (cell and column.field and column.field in AMOUNTS.values()):
            continue
        if not column.attribute:
            found = amounts_in(cell, column.field)
        elif isinstance(number := numbers[column].get(cell) or number_in(cell, column.title), float):
            found = {column.attribute: number}
        else:
            raise InputError(f'{column.title} must be a number, not "{cell}". A blank cell sets no limit.')
        for attribute in found.keys() & amounts.setdefault(column.field, {}).keys():
            raise InputError(f"{column.field}: {attribute} is given twice.")
        amounts[column.field] |= found
    return amounts


def _as_choice(cell: str) -> str:
    return re.sub("[ _]", "-", re.sub(" *([+:]) *", r"\1", cell.strip().lower()))


def tidied(row: object, roles: Mapping[str, str] | None = None) -> dict[str, Any] | InputError:
    """The row with its fields under their usual names, and its choices and truth values in their usual spelling."""
    if not isinstance(row, dict):
        return (
            row
            if isinstance(row, InputError)
            else InputError('a request must be an object, with "source" and "target".')
        )
    values: dict[str, Any] = {}
    for title, value in row.items():
        name = title if title in FIELDS or field_name(title) not in FIELDS else field_name(title)
        name = roles.get(title, name) if roles else name
        if name == UNUSED and roles and title in roles:
            continue
        if name in values:
            return InputError(f'the field "{name}" is given twice.')
        if name in ("protect", "minimize") and isinstance(value, str):
            value = _as_choice(value)
            value = _PROTECTIONS.get(value, value) if name == "protect" else value
        elif name in ("ordered", "srlg", "shortest") and isinstance(value, str | int):
            value = TRUTHS.get(str(value).strip().lower(), value)
        values[name] = value
    return values
