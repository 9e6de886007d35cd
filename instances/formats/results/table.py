"""Results as a table, which a spreadsheet opens without running anything in it."""

from __future__ import annotations

import csv
import io
import json
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from itertools import pairwise
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.formats.results.columns import (
    COLUMNS,
    COSTS,
    FIRST_COLUMNS,
    FOR_PEOPLE,
    PARTS,
    SECOND_COLUMNS,
    THIRD_COLUMNS,
    carried_title,
    is_unsafe,
)
from viapath.instances.formats.results.rows import cells_of_up_to, nested_row
from viapath.instances.model.constraints import Constraint
from viapath.instances.model.result import Result
from viapath.instances.model.roles import Role
from viapath.instances.model.routing import RoutedPath
from viapath.instances.wording import format_cost, route

_SAFE_CHARACTERS = 9
"""A spreadsheet saves a number as it shows it, and may round one that is longer."""


class ResultTable:
    """One result a row, and after it the `carried` columns. Lists are JSON, so that any name comes back as it was."""

    def __init__(self, carried: Iterable[str] = (), columns: Sequence[str] = COLUMNS) -> None:
        self._own, self._carried = columns, list(carried)
        self.columns = [*columns, *(carried_title(title) if title in columns else title for title in self._carried)]
        self.header = table_row(self.columns)

    def continuing(self, first_line: bytes) -> ResultTable:
        later = (ResultTable(self._carried, columns) for columns in (SECOND_COLUMNS, THIRD_COLUMNS))
        earlier = ResultTable(columns=FIRST_COLUMNS), *later
        return next((table for table in earlier if first_line == table.header.encode()), self)

    def encode(self, row: Mapping[str, Any]) -> str:
        flat = flat_row(row)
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
    if any(result.certificate is not None for result in results):
        warnings.warn("A table has no room for certificates. They need JSON Lines: see Result.to_dict.", stacklevel=2)
    rows = [flat_row(result.to_dict()) for result in results]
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


def flat_row(row: Mapping[str, Any]) -> dict[str, Any]:
    """A result's JSON object, by column."""
    flat = {column: row.get(column) for column in COLUMNS}
    flat |= {f"{path}_{part}": (row[path] or {}).get(part) for path in ("active", "backup") for part in PARTS}
    flat["unrounded"] = {column: flat[column] for column in COSTS if len(str(flat[column])) > _SAFE_CHARACTERS} or None
    extra = (row.get("extra") or {}).items()
    carried = {carried_title(title) if title in COLUMNS else title: cell for title, cell in extra}
    result = Result.from_dict(row)
    return flat | dict(zip(FOR_PEOPLE, [*_routes(result), *_worded(result.whole)], strict=True)) | carried


def _worded(whole: Result) -> list[str | None]:
    """What the paths share, the row's set, the conflict and the strongest protection, for people."""
    explanation = whole.explanation or {}
    shared = whole.sharing.replace(" – ", " - ") if len(whole.paths) > 1 else None
    conflict = " + ".join(str(Constraint.from_dict(each)) for each in explanation.get("conflict") or ())
    if strongest := explanation.get("strongest"):
        rule = f"{strongest['protect']} with srlg" if strongest["srlg"] else strongest["protect"]
        strongest = f"{rule}, at a cost of {format_cost(strongest['cost'])}"
    return [shared, ", ".join(map(str, whole.members)) or None, conflict.replace(" – ", " - ") or None, strongest]


def _routes(result: Result) -> list[str | None]:
    """The active path or a set's routes, the backups and the alternatives, for people. Parallel links are named.

    The arrows are ASCII, because Excel does not take a CSV file for UTF-8.
    """
    between = defaultdict(set)
    for path in (path for routing in result.routings for path in routing.paths):
        for ends, link in zip(pairwise(map(str, path.nodes)), path.links, strict=False):
            between[frozenset(ends)].add(link)
    named = {link for links in between.values() if len(links) > 1 for link in links}

    def worded(each: RoutedPath) -> str:
        steps = route(each.path.nodes, each.path.links, named, ("-", "->"))
        return steps if each.service is None else f"{each.service}: {steps}"

    working = (worded(each) for each in result.routed if each.role is not Role.BACKUP)
    backups = (worded(each) for each in result.routed if each.role is Role.BACKUP)
    alternatives = (
        f"{', backup '.join(map(worded, other.routed))} (cost {format_cost(other.cost or 0)})"
        for other in result.alternatives or ()
    )
    return [" | ".join(routes) or None for routes in (working, backups, alternatives)]
