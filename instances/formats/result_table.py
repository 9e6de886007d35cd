"""Results as a table, which a spreadsheet opens without running anything in it, and which may be saved again."""

from __future__ import annotations

import csv
import io
import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from importlib import import_module
from itertools import pairwise
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.formats.documents import parse_printed
from viapath.instances.formats.numbers import AmbiguousNumberError, as_number, with_decimal_points
from viapath.instances.formats.tables import opening, records, separators
from viapath.instances.formats.text import Text
from viapath.instances.formats.titles import plain_name
from viapath.instances.result import Result, format_cost
from viapath.instances.wording import route

_FIRST_COLUMNS = (
    *("id", "status", "method", "cost", "bound", "seconds", "reason", "message"),
    *(f"{path}_{part}" for path in ("active", "backup") for part in ("nodes", "links", "cost")),
    *("shared_nodes", "shared_links", "cost_name", "stats", "inputs"),
)
"""All that release 0.1.0 wrote."""
_ROUTES = ("active_route", "backup_route", "alternative_routes")
_SECOND_COLUMNS = (
    *(*_FIRST_COLUMNS, "source", "target", *_ROUTES),
    *("notes", "active_totals", "backup_totals", "backups", "alternatives", "unrounded"),
)
"""All that release 0.2.0 wrote."""
_COLUMNS = (*_SECOND_COLUMNS, "shared_groups", "members", "routes", "set", "explanation")
_TEXTS = ("id", "status", "method", "reason", "message", "cost_name", "inputs", "source", "target", *_ROUTES)
_COSTS = ("cost", "bound", "active_cost", "backup_cost")
_NUMBERS = (*_COSTS, "seconds")
_PARTS = ("nodes", "links", "cost", "totals")
_TITLES = {column: f"{column} (request)" for column in _COLUMNS}
"""For a carried column that is called like one of a result's."""
_CARRIED = {title: column for column, title in _TITLES.items()}
_UNSAFE_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_SAFE_CHARACTERS = 9
"""A spreadsheet saves a number as it shows it, and may round one that is longer."""


class ResultTable:
    """One result a row, and after it the `carried` columns. Lists are JSON, so that any name comes back as it was."""

    def __init__(self, carried: Iterable[str] = (), columns: Sequence[str] = _COLUMNS) -> None:
        self._own, self._carried = columns, list(carried)
        self.columns = [*columns, *(_TITLES[title] if title in columns else title for title in self._carried)]
        self.header = table_row(self.columns)

    def continuing(self, first_line: bytes) -> ResultTable:
        earlier = ResultTable(columns=_FIRST_COLUMNS), ResultTable(self._carried, _SECOND_COLUMNS)
        return next((table for table in earlier if first_line == table.header.encode()), self)

    def encode(self, row: Mapping[str, Any]) -> str:
        flat = _flat(row)
        for column in ("backups", "alternatives"):
            if flat.get(column) and column not in self.columns:
                raise InputError(f"this file was begun without a column for {column}. Write the results to another.")
        long = {column: flat[column] for column in _COSTS if len(str(flat.get(column))) > _SAFE_CHARACTERS}
        flat["unrounded"] = long or None
        return table_row([*map(flat.get, self._own), *map((row.get("extra") or {}).get, self._carried)])

    def decode(self, record: str) -> dict[str, Any]:
        try:
            with _cells_of_up_to(len(record)):
                return _nested(dict(zip(self.columns, next(csv.reader(io.StringIO(record))), strict=True)))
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
    rows = [_flat(result.to_dict()) for result in ([results] if isinstance(results, Result) else results)]
    titles = dict.fromkeys([*_COLUMNS, *(title for row in rows for title in row)])
    return pandas.DataFrame(rows, columns=[title for title in titles if title not in ("inputs", "unrounded")])


def table_row(values: Sequence[object]) -> str:
    """One line of CSV. A text that a spreadsheet would take for a formula gets an apostrophe before it."""

    def cell(value: object) -> str:
        if isinstance(value, str):
            unsafe = value.startswith(_UNSAFE_STARTS) or value.lstrip().startswith(_UNSAFE_STARTS)
            return f"'{value}" if unsafe else value
        return "" if value is None else json.dumps(value, ensure_ascii=False)

    line = io.StringIO()
    csv.writer(line).writerow(map(cell, values))
    return line.getvalue().removesuffix("\r\n") + "\n"


def _flat(row: Mapping[str, Any]) -> dict[str, Any]:
    """A result's JSON object, by column."""
    flat = {column: row.get(column) for column in _COLUMNS}
    flat |= {f"{path}_{part}": (row[path] or {}).get(part) for path in ("active", "backup") for part in _PARTS}
    carried = {_TITLES.get(title, title): cell for title, cell in (row.get("extra") or {}).items()}
    return flat | dict(zip(_ROUTES, _routes(row), strict=True)) | carried


def _routes(row: Mapping[str, Any]) -> list[str | None]:
    """The active path or a set's routes, the backups and the alternatives, for people. Parallel links are named.

    The arrows are ASCII, because Excel does not take a CSV file for UTF-8.
    """
    routings = [row, *(row.get("alternatives") or ())]
    paths = [
        each.get("routes") or [path for path in (each["active"], *(each.get("backups") or [each["backup"]])) if path]
        for each in routings
    ]
    between = defaultdict(set)
    for path in (path for some in paths for path in some):
        for ends, link in zip(pairwise(map(str, path["nodes"])), path["links"], strict=False):
            between[frozenset(ends)].add(link)
    named = {link for links in between.values() if len(links) > 1 for link in links}
    own, *others = ([route(path["nodes"], path["links"], named, ("-", "->")) for path in some] for some in paths)
    alternatives = (
        f"{', backup '.join(routes)} (cost {format_cost(routing['cost'])})"
        for routes, routing in zip(others, routings[1:], strict=True)
    )
    if row.get("routes"):
        return [" | ".join(f"{member}: {text}" for member, text in zip(row["members"], own, strict=False)), None, None]
    return [" | ".join(routes) or None for routes in (own[:1], own[1:], alternatives)]


def table_rows(text: Text) -> Iterator[tuple[str, object]]:
    """The place and the JSON object of each result in a table, whatever its separator and the order of its columns."""
    separator, header_line, header = _header(text)
    columns = _columns(header)
    with _cells_of_up_to(len(text.content)):
        below = [(line, cells) for line, cells in records(text, separator) if line > header_line and cells != header]
    rows = {line: dict(zip(columns, cells, strict=False)) for line, cells in below}
    try:
        _settle_decimal_mark(text, separator, rows, _NUMBERS)
    except InputError:  # a spreadsheet leaves a column alone that it has taken for text
        for column in _NUMBERS:
            _settle_decimal_mark(text, separator, rows, [column])
    for line, cells in below:
        try:
            if any(cells[len(columns) :]):
                raise ValueError("there are more values than columns")
            yield f"{text.name}, row {line}", _nested(rows[line])
        except (ValueError, RecursionError) as error:
            raise text.error(line, f"not a row of results ({error}).") from None


def _settle_decimal_mark(text: Text, separator: str, rows: dict[int, dict[str, str]], columns: Sequence[str]) -> None:
    places = [(line, column) for line, row in rows.items() for column in columns if column in row]
    try:
        plain = with_decimal_points([rows[line][column] for line, column in places], separator, "number")
    except AmbiguousNumberError as error:
        raise text.error(places[error.position][0], str(error)) from None
    for (line, column), number in zip(places, plain, strict=True):
        rows[line][column] = number


def _columns(header: Sequence[str]) -> list[str]:
    """The titles, with each of a result's columns in its own spelling. A carried "Status" beside "status" stays."""
    columns = [title.removeprefix("'") for title in header]
    own = _own_columns(list(map(plain_name, header)))
    for position, name in enumerate(map(plain_name, header)):
        if name in own and name not in columns:
            columns[position] = name
    return columns


def _own_columns(titles: Collection[str]) -> Sequence[str]:
    """In the table of an earlier release, what is called like a later column is a carried one."""
    return _COLUMNS if "shared_groups" in titles else _SECOND_COLUMNS


def _header(text: Text) -> tuple[str, int, list[str]]:
    for separator in separators(text):
        for line, cells in opening(text, separator):
            names = set(map(plain_name, cells))
            if "status" in names and names & {"id", "method", "active_nodes"}:
                if missing := [c for c in _FIRST_COLUMNS if c.startswith(("active", "backup")) and c not in names]:
                    raise text.error(line, f"the results lack the column {missing[0]}, so their paths cannot be read.")
                return separator, line, cells
    raise text.error(None, 'this is neither JSON nor a table of results, with columns such as "id" and "status".')


def _nested(cells: Mapping[str, str]) -> dict[str, Any]:
    """The JSON object of a row. Raises `ValueError`."""
    own = _own_columns(cells)
    row = {column: _value(column, cell) if cell else None for column, cell in cells.items() if column in own}
    if isinstance(unrounded := row.pop("unrounded", None), dict):
        row |= {name: unrounded[name] for name in _COSTS if _is_rounded(cells.get(name, ""), unrounded.get(name))}
    for path in ("active", "backup"):
        parts = {part: row.pop(f"{path}_{part}", None) for part in _PARTS}
        row[path] = parts if parts["nodes"] else None
    others = (title for title in cells if title and title not in own)
    return row | {"extra": {_CARRIED.get(title, title): cells[title].removeprefix("'") for title in others}}


def _value(column: str, cell: str) -> object:
    if column in _TEXTS:
        return cell.removeprefix("'")
    if column == "notes" and not cell.startswith(('["', "['")):  # typed in by the reader of the sheet
        return [cell]
    try:
        value = as_number(cell) if column in _NUMBERS else json.loads(cell)
    except json.JSONDecodeError:
        value = parse_printed(cell)  # a DataFrame's lists, as pandas saves them
    if value is None:
        raise ValueError(f'its {column} is "{cell:.40}"')
    return value


def _is_rounded(cell: str, number: object) -> bool:
    """Whether the cell shows this number, to as many digits as it has."""
    shown, exact = as_number(cell), as_number(number)
    if shown is None or exact is None:
        return False
    last_digit = float(f"1e{Decimal(cell).as_tuple().exponent}")
    return abs(shown - exact) <= max(0.51 * last_digit, 1e-14 * exact)


@contextmanager
def _cells_of_up_to(size: int) -> Iterator[None]:
    """A long list of alternatives is more than the csv module expects in one cell."""
    usual = csv.field_size_limit(max(size, csv.field_size_limit()))
    try:
        yield
    finally:
        csv.field_size_limit(usual)
