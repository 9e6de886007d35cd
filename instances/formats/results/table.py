"""Results as a table, which a spreadsheet opens without running anything in it."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.formats.results.columns import (
    COLUMNS,
    COSTS,
    FIRST_COLUMNS,
    PARTS,
    SECOND_COLUMNS,
    THIRD_COLUMNS,
    carried_title,
    is_unsafe,
)
from viapath.instances.formats.results.rows import cells_of_up_to, nested_row
from viapath.instances.model.display import SAFE_CHARACTERS, TOTAL, Cell, Display
from viapath.instances.model.result import Result

READABLE = "readable"
"""The key under which a row that is to be written may bring its cells for people."""


class ResultTable:
    """One result a row, and after it the `carried` columns. Lists are JSON, so that any name comes back as it was."""

    def __init__(
        self, carried: Iterable[str] = (), totals: Sequence[str] = (), columns: Sequence[str] = COLUMNS
    ) -> None:
        self._own, self._carried = [*columns, *totals], list(carried)
        self.columns = [*self._own, *(_title_among(columns, title) for title in self._carried)]
        self.header = table_row(self.columns)

    def continuing(self, first_line: bytes) -> ResultTable:
        later = (ResultTable(self._carried, columns=some) for some in (SECOND_COLUMNS, THIRD_COLUMNS))
        earlier = ResultTable(columns=FIRST_COLUMNS), *later
        return next((table for table in earlier if first_line == table.header.encode()), self)

    def encode(self, row: Mapping[str, Any]) -> str:
        flat = flat_row(row, row.get(READABLE) or Display().cells(Result.from_dict(row)))
        for column in ("backups", "alternatives"):
            if flat.get(column) and column not in self.columns:
                raise InputError(f"this file was begun without a column for {column}. Write the results to another.")
        return table_row([*map(flat.get, self._own), *map((row.get("extra") or {}).get, self._carried)])

    def decode(self, record: str) -> dict[str, Any]:
        try:
            with cells_of_up_to(len(record)):
                return nested_row(dict(zip(self.columns, next(csv.reader(io.StringIO(record))), strict=True)))
        except csv.Error as error:
            raise ValueError(error) from None

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n") and record.count(b'"') % 2 == 0


def to_dataframe(results: Iterable[Result]) -> Any:
    """A pandas DataFrame with a row for each result, and the columns of a result CSV. Lists stay lists."""
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise InputError("to_dataframe needs pandas. Run: pip install pandas") from None
    results = [results] if isinstance(results, Result) else list(results)
    summed = dict.fromkeys(name for result in results for path in result.paths for name in path.totals)
    rows = [flat_row(result.to_dict(), Display(summed=list(summed)).cells(result)) for result in results]
    titles = dict.fromkeys([*COLUMNS, *(title for row in rows for title in row)])
    return pandas.DataFrame(rows, columns=[title for title in titles if title not in ("inputs", "unrounded")])


def table_row(values: Sequence[object]) -> str:
    """One line of CSV. A text that a spreadsheet would take for a formula gets an apostrophe before it."""

    def cell(value: object) -> str:
        if isinstance(value, str):
            return f"'{value}" if is_unsafe(value) else value
        return "" if value is None else json.dumps(value, ensure_ascii=False)

    line = io.StringIO()
    csv.writer(line).writerow(map(cell, values))
    return line.getvalue().removesuffix("\r\n") + "\n"


def flat_row(row: Mapping[str, Any], readable: Mapping[str, Cell]) -> dict[str, Any]:
    """A result's JSON object and its cells for people, by column."""
    flat = {column: row.get(column) for column in COLUMNS}
    flat |= {f"{path}_{part}": (row[path] or {}).get(part) for path in ("active", "backup") for part in PARTS}
    flat["unrounded"] = {column: flat[column] for column in COSTS if len(str(flat[column])) > SAFE_CHARACTERS} or None
    carried = {_title_among(COLUMNS, title): cell for title, cell in (row.get("extra") or {}).items()}
    return {**flat, **readable, **carried}


def results_csv(results: Sequence[Result], display: Display) -> str:
    """A whole table at once."""
    table = ResultTable(dict.fromkeys(title for result in results for title in result.extra), display.totals)
    rows = (result.to_dict() | {READABLE: display.cells(result)} for result in results)
    return table.header + "".join(map(table.encode, rows))


def _title_among(columns: Sequence[str], carried: str) -> str:
    is_taken = carried in columns or (columns == COLUMNS and TOTAL.fullmatch(carried))
    return carried_title(carried) if is_taken else carried
