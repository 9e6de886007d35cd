"""Request files: JSON Lines, JSON and CSV. A bad row is one error among the requests, not the end of the file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import Any, NamedTuple, TypeVar

from viapath.instances.errors import InputError, suggestion
from viapath.instances.formats.documents import parse_json
from viapath.instances.formats.tables import Table, field_name, find_table
from viapath.instances.formats.text import Text
from viapath.instances.network import LinkName, Network
from viapath.instances.request import Request

T = TypeVar("T")

_FIELDS = [field.name for field in fields(Request)]
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1", "x"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_BETWEEN_ENDS = re.compile(r"\s*(?:->|--|[-–>→:/])\s*|\s+")


class Entry(NamedTuple):
    """One row of a request file, not yet checked against the network."""

    place: str
    id: str | int
    """The row's id, or else its position, from "1"."""
    values: dict[str, Any] | InputError
    from_table: bool = False

    @classmethod
    def of(cls, request: Request, position: int) -> Entry:
        """The entry of a request that came from no file."""
        name = str(position) if request.id is None else request.id
        return cls(f"request {name}", name, {field: getattr(request, field) for field in _FIELDS})

    def request(self, network: Network) -> Request:
        """Raises `InputError`. The network tells where the names in a table's cell end."""
        if isinstance(self.values, InputError):
            raise self.values
        values = (
            {name: _from_cell(network, name, cell) for name, cell in self.values.items()}
            if self.from_table
            else self.values
        )
        return Request.from_dict({"id": self.id} | {name: value for name, value in values.items() if value is not None})

    def located(self, error: Exception) -> str:
        """An error's message, with this row's place before it."""
        return str(error) if str(error).startswith(self.place) else f"{self.place}: {error}"


def entries(text: Text) -> Iterator[Entry]:
    """The file's rows, one at a time. Raises `InputError` if the file as a whole cannot be read."""
    first = _first_line(text)
    if text.suffix in (".jsonl", ".ndjson", ".json") or first.startswith(("{", "[")) or not first:
        rows, from_table = json_rows(text, "requests"), False
    elif table := find_table(text):
        rows, from_table = _table_rows(table), True
    else:
        raise text.error(None, 'this is neither JSON nor a table with a header such as "source,target,via,protect".')
    for position, (place, row) in enumerate(rows, 1):
        values = _tidied(row)
        given = values.get("id") if isinstance(values, dict) else None
        yield Entry(place, given if isinstance(given, str | int) else str(position), values, from_table)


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


def _table_rows(table: Table) -> Iterator[tuple[str, object]]:
    for title, field in zip(table.header, table.fields, strict=True):
        if field and field not in _FIELDS:
            hint = suggestion(field, _FIELDS) or f" The fields are {', '.join(_FIELDS)}."
            raise table.text.error(table.line, f'unknown field "{title}".{hint}')
    for line, cells in table.rows():
        row = table.by_field(cells)
        spilt = InputError("there are more values than columns. Quote a cell that has the separator in it.")
        yield f"{table.text.name}, row {line}", spilt if row is None else {k: cell for k, cell in row.items() if cell}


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
        name = title if title in _FIELDS or field_name(title) not in _FIELDS else field_name(title)
        if name in values:
            return InputError(f'the field "{name}" is given twice.')
        if name in ("protect", "minimize") and isinstance(value, str):
            value = re.sub("[ _]", "-", value.strip().lower())
        elif name in ("ordered", "srlg") and isinstance(value, str | int):
            value = _TRUTHS.get(str(value).strip().lower(), value)
        values[name] = value
    return values


def _from_cell(network: Network, field: str, cell: Any) -> object:
    if field in ("via", "avoid"):
        return _listed(cell, lambda name: name if name in network.node_index else None)
    if field in ("via_links", "avoid_links"):
        return _listed(cell, lambda name: _link(network, name))
    return cell


def _listed(cell: str, known: Callable[[str], T | None]) -> object:
    """A cell's names: a JSON list, or names between ; | or commas, or, where no name is cut by that, spaces."""
    if (whole := known(cell)) is not None:
        return [whole]
    if cell.startswith("["):
        return parse_json(Text("the list in this row", cell))
    separator = next((mark for mark in ";|\n," if mark in cell), ";")
    names: list[object] = []
    for part in filter(None, map(str.strip, cell.split(separator))):
        pieces = [part] if known(part) is not None or not any(map(known, part.split())) else part.split()
        names += [known(piece) or piece for piece in pieces]
    return names


def _link(network: Network, name: str) -> LinkName | None:
    """The link that a text names: by its id, or as two nodes with a dash, an arrow or a space between them."""
    readings: list[LinkName] = [name] if name in network.link_index else []
    for gap in () if readings else _BETWEEN_ENDS.finditer(name):
        ends = name[: gap.start()], name[gap.end() :]
        if all(end in network.node_index for end in ends):
            readings.append(ends)
            if gap[0].isspace() and all(end in network.link_index for end in ends):
                readings.append("two ids")
    if len(readings) > 1:
        raise InputError(f'"{name}" can name links in more than one way. Write ids with ";" between, or a JSON list.')
    return readings[0] if readings else None
