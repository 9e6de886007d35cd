"""Request files: JSON Lines, JSON and tables. A bad row is one error among the requests, not the end of the file."""

from __future__ import annotations

import math
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from viapath.instances.diverse.request import MEMBER_FIELDS, Question, as_request_or_set
from viapath.instances.errors import InputError
from viapath.instances.formats.cells import Frame, frame_rows, is_frame
from viapath.instances.formats.common_fields import with_common
from viapath.instances.formats.documents import parse_json
from viapath.instances.formats.numbers import AmbiguousNumberError, as_number, with_decimal_points
from viapath.instances.formats.request_cells import TRUTHS, amounts_in, from_cell, number_in
from viapath.instances.formats.request_titles import AMOUNTS, Column, columns_of
from viapath.instances.formats.sets import Rows, SetOfRows, alone, joined
from viapath.instances.formats.sources import Columns, Source
from viapath.instances.formats.tables import Table, find_table
from viapath.instances.formats.text import Text
from viapath.instances.formats.titles import field_name
from viapath.instances.names import native, spelt
from viapath.instances.network import Network
from viapath.instances.request import FIELDS

_MAY_BE_NULL = {*FIELDS, *MEMBER_FIELDS, "members", "apart", "diverse_from"} - {"expect"}
"""Where a null is a blank. An unknown field stays an error, and to expect null is to expect infeasibility."""


class Entry(NamedTuple):
    """One row of a request file, not yet checked against the network."""

    place: str
    id: str | int
    """The row's id, or else its position, from "1"."""
    values: dict[str, Any] | InputError
    from_table: bool = False
    extra: Mapping[str, object] = {}
    """A table's columns that are no constraints, by title. Each row has them all."""
    in_set: SetOfRows | None = None
    """The diverse set that `diverse_from` joins it to, once `joined` has found that."""
    member: int = 0
    """Its place among that set's rows."""
    common: Mapping[str, Any] = {}
    """The fields that are given for all rows."""

    @classmethod
    def of(cls, request: object, position: int) -> Entry:
        """The entry of a request or a set, or a dictionary of its fields, that came from no file."""
        values: dict[str, Any] | InputError
        try:
            values = dict(vars(as_request_or_set(request)))
        except InputError as error:
            values = error
        name = _id(request if isinstance(request, Mapping) else values, position)
        return cls(f"request {name}", name, values)

    def request(self, network: Network) -> Question:
        """What the row asks, or the set that it is a row of. Raises `InputError`."""
        fields = self.in_set.fields(network) if self.in_set else alone(self.fields(network), network)
        return as_request_or_set(with_common(fields, self.common))

    def fields(self, network: Network) -> dict[str, Any]:
        """The row's own fields, without its blanks. The network tells where the names in a table's cell end."""
        if isinstance(values := self.values, InputError):
            raise values
        if self.from_table:
            values = {name: from_cell(network, name, cell) for name, cell in values.items() if name != "id"}
        blanks = {name for name, value in values.items() if value is None and name in _MAY_BE_NULL}
        return {"id": self.id} | {name: value for name, value in values.items() if name not in blanks}

    def given(self, field: str) -> Any:
        """A field as it was written, if it was."""
        return None if isinstance(self.values, InputError) else self.values.get(field)

    def located(self, error: Exception) -> str:
        """An error's message, with this row's place before it."""
        return str(error) if str(error).startswith(self.place) else f"{self.place}: {error}"

    @property
    def note(self) -> str | None:
        """What to say, once for the table, about its columns that are no constraints."""
        titles = ", ".join(f'"{title}"' for title in self.extra)
        if len(self.extra) > 1:
            return f"The columns {titles} are not constraints, and have no effect on the routes."
        return f"The column {titles} is not a constraint, and has no effect on the routes." if titles else None


def entries(text: Text) -> Iterator[Entry]:
    """The file's rows, one at a time. Raises `InputError` if the file as a whole cannot be read."""
    named_json = text.first_row is None and text.suffix in (".jsonl", ".ndjson", ".json")
    if not text.columns and (named_json or text.is_json or not _first_line(text)):
        for position, (place, row) in enumerate(json_rows(text, "requests"), 1):
            yield Entry(place, _id(values := _tidied(row), position), values)
    elif table := find_table(text):
        yield from _table_entries(table)
    else:
        raise text.error(None, 'this is neither JSON nor a table with a header such as "source,target,via,protect".')


def rows_of(text: Text, common: Mapping[str, Any] | None = None) -> Rows:
    """The file's rows as they are answered: joined into their sets, and with the fields that are `common` to all."""
    rows = joined(partial(entries, text))
    return (lambda: (row._replace(common=common) for row in rows())) if common else rows


def open_entries(
    origin: str | os.PathLike[str] | Frame,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns = None,
) -> Iterator[Entry]:
    """The entries of a file or a DataFrame, for a caller in Python: what the user should know comes as a warning."""
    text = Source(origin, encoding).text("requests", sheet, columns)
    read = joined(lambda: _with_numbers_of(origin, entries(text)) if is_frame(origin) else entries(text))()
    first = list(islice(read, 1))
    for note in filter(None, (*text.notes, *(entry.note for entry in first))):
        warnings.warn(note, stacklevel=3)
    return chain(first, read)


def _with_numbers_of(frame: Frame, read: Iterable[Entry]) -> Iterator[Entry]:
    """A DataFrame's entries, in which ids and carried cells are numbers again where the DataFrame has numbers."""
    header, *rows = frame_rows(frame)
    numbers = {
        spelt(title): {spelt(cell): cell for cell in map(native, cells) if isinstance(cell, int | float)}
        for title, *cells in zip(header, *rows, strict=False)
    }
    ids = next((column for title, column in numbers.items() if field_name(title) == "id"), {})
    for entry in read:
        extra = {title: numbers.get(title, {}).get(str(cell), cell) for title, cell in entry.extra.items()}
        is_whole = entry.given("id") in ids and re.fullmatch(r"-?\d+", str(entry.id))
        yield entry._replace(id=int(entry.id) if is_whole else entry.id, extra=extra)


def json_rows(text: Text, wrapper: str) -> Iterator[tuple[str, object]]:
    """The values, or errors, in JSON Lines, a JSON list, or an object that is one row or holds a list `wrapper`."""
    first = _first_line(text)
    by_line = text.suffix in (".jsonl", ".ndjson") and first not in ("{", "[") and not first.startswith("[{")
    if by_line or not first or (re.match(r"\{.*\}$", first) and not re.match(rf'\{{\s*"{wrapper}"', first)):
        for number, line in _uncommented(text):
            try:
                yield f"{text.name}, line {number}", parse_json(text._replace(content=line), number)
            except InputError as error:
                yield f"{text.name}, line {number}", error
        return
    document = parse_json(text)
    if isinstance(document, dict):
        document = document[wrapper] if document.keys() == {wrapper} else [document]
    if not isinstance(document, list):
        raise text.error(None, f"expected a list of {wrapper}.")
    for position, row in enumerate(document, 1):
        yield f"{text.name}, entry {position}", row


def _uncommented(text: Text) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in text.lines() if not line.startswith(("#", "//")))


def _first_line(text: Text) -> str:
    return next((line for _, line in _uncommented(text)), "")


def _id(values: Mapping[str, Any] | InputError, position: int) -> str | int:
    given = native(values.get("id")) if isinstance(values, Mapping) else None
    return given if isinstance(given, str | int) else str(position)


def _table_entries(table: Table) -> Iterator[Entry]:
    columns = columns_of(table)
    numbers = {column: _settled(table, i) for i, column in enumerate(columns) if column.attribute}
    carries = any(column.title and not column.field for column in columns)
    # A stray separator would shift half of a constraint into a carried column, where nothing else would notice it.
    widest = max(len(columns), min((len(cells) for _, cells in table.rows()), default=0)) if carries else math.inf
    for position, (line, cells) in enumerate(table.rows(), 1):
        row = dict(zip(columns, cells + [""] * len(columns), strict=False))
        extra = {column.title: cell for column, cell in row.items() if column.title and not column.field}
        plain = {column.field: cell for column, cell in row.items() if cell and column.field and not column.attribute}
        name = _id(values := _tidied(plain), position)
        try:
            if not table.fits(cells) or (len(cells) > widest and any(extra.values())):
                raise InputError("there are more values than columns. Quote a cell that has the separator in it.")
            if isinstance(values, dict):
                values |= _amounts(row, numbers)
        except InputError as error:
            values = error
        yield Entry(f"{table.text.name}, row {line}", name, values, True, extra)


def _settled(table: Table, position: int) -> dict[str, float | None]:
    """The number in each cell of a column, if one decimal mark fits them all."""
    cells = list({cell: None for _, row in table.rows() for cell in row[position : position + 1]})
    with suppress(AmbiguousNumberError):
        return dict(zip(cells, map(as_number, with_decimal_points(cells, table.separator, "")), strict=True))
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


def _tidied(row: object) -> dict[str, Any] | InputError:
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
        if name in values:
            return InputError(f'the field "{name}" is given twice.')
        if name in ("protect", "minimize") and isinstance(value, str):
            value = re.sub("[ _]", "-", value.strip().lower())
        elif name in ("ordered", "srlg", "shortest") and isinstance(value, str | int):
            value = TRUTHS.get(str(value).strip().lower(), value)
        values[name] = value
    return values
