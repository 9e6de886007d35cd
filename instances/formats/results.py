"""Result files: JSON Lines, or CSV that a spreadsheet opens without running anything in it."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from viapath.instances.errors import InputError
from viapath.instances.formats.requests import json_rows
from viapath.instances.formats.text import Text
from viapath.instances.result import Result

_TEXTS = ["id", "status", "method", "reason", "message", "cost_name", "inputs"]
_PARTS = ("nodes", "links", "cost")
_COLUMNS = [
    *("id", "status", "method", "cost", "bound", "seconds", "reason", "message"),
    *(f"{path}_{part}" for path in ("active", "backup") for part in _PARTS),
    *("shared_nodes", "shared_links", "cost_name", "stats", "inputs"),
]
_UNSAFE_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


class Codec(Protocol):
    """How rows are written to a file, and read back."""

    header: str

    def encode(self, row: Mapping[str, Any]) -> str:
        """One record, with its line end."""

    def decode(self, record: str) -> dict[str, Any]:
        """The row in one record. Raises `ValueError`."""

    def is_whole(self, record: bytes) -> bool:
        """Whether these lines make a record."""


class JsonLines:
    """One JSON object a line."""

    header = ""

    def encode(self, row: Mapping[str, Any]) -> str:
        return json.dumps(row) + "\n"

    def decode(self, record: str) -> dict[str, Any]:
        if not isinstance(row := json.loads(record), dict):
            raise ValueError("not an object")
        return row

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n")


class ResultTable:
    """One result a row. Lists are written as JSON, so that any name comes back as it was."""

    header = ",".join(_COLUMNS) + "\n"

    def encode(self, row: Mapping[str, Any]) -> str:
        flat = {f"{path}_{part}": (row[path] or {}).get(part) for path in ("active", "backup") for part in _PARTS}
        return table_row([(flat | dict(row)).get(column) for column in _COLUMNS])

    def decode(self, record: str) -> dict[str, Any]:
        try:
            return _nested(dict(zip(_COLUMNS, next(csv.reader(io.StringIO(record))), strict=True)))
        except csv.Error as error:
            raise ValueError(error) from None

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n") and record.count(b'"') % 2 == 0


def table_row(values: Sequence[object]) -> str:
    """One line of CSV. A text that a spreadsheet would take for a formula gets an apostrophe before it."""

    def cell(value: object) -> str:
        if isinstance(value, str):
            return f"'{value}" if value.startswith(_UNSAFE_STARTS) or value.lstrip().startswith("=") else value
        return "" if value is None else json.dumps(value, ensure_ascii=False)

    line = io.StringIO()
    csv.writer(line).writerow(map(cell, values))
    return line.getvalue().removesuffix("\r\n") + "\n"


def _nested(cells: Mapping[str, str]) -> dict[str, Any]:
    row: dict[str, Any] = {
        column: (cell.removeprefix("'") if column in _TEXTS else json.loads(cell)) if cell else None
        for column, cell in cells.items()
        if column in _COLUMNS
    }
    for path in ("active", "backup"):
        parts = {part: row.pop(f"{path}_{part}", None) for part in _PARTS}
        row[path] = parts if parts["nodes"] else None
    return row


def stored_results(text: Text) -> Iterator[Result]:
    """The results in a file that `batch` or `solve --json` wrote."""
    for place, row in _table_rows(text) if text.content.startswith("id,") else json_rows(text, "results"):
        if isinstance(row, InputError):
            raise row
        try:
            yield Result.from_dict(row if isinstance(row, dict) else {})
        except InputError as error:
            raise InputError(f"{place}: {error}") from None


def _table_rows(text: Text) -> Iterator[tuple[str, object]]:
    reader = csv.DictReader(io.StringIO(text.content))
    try:
        for cells in reader:
            yield f"{text.name}, row {reader.line_num}", _nested(cells)
    except (csv.Error, ValueError, RecursionError) as error:
        raise text.error(reader.line_num, f"not a row of results ({error}).") from None
