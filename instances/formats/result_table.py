"""Results as a table, which a spreadsheet opens without running anything in it, and which may be saved again."""

from __future__ import annotations

import csv
import io
import json
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from importlib import import_module
from itertools import count, pairwise, takewhile
from typing import Any

from viapath.instances.constraints import Constraint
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
_WORDED = ("shared", "diverse_set", "conflict", "strongest")
COLUMNS = (*_SECOND_COLUMNS, "shared_groups", *_WORDED, "members", "routes", "set", "explanation")
FOR_PEOPLE = (*_ROUTES, *_WORDED)
"""These say in words what other columns hold, and are not read back."""
CONTINUED = "{}, part {}"
"""The title of a column that holds the rest of another's long cells."""
_TEXTS = ("id", "status", "method", "reason", "message", "cost_name", "inputs", "source", "target", *FOR_PEOPLE)
_COSTS = ("cost", "bound", "active_cost", "backup_cost")
_NUMBERS = (*_COSTS, "seconds")
_PARTS = ("nodes", "links", "cost", "totals")
_SIGNS_OF_A_RESULT = ("status", "method", "source", "active_nodes")
"""A row without any of these is a total or a remark that a reader has added."""
_CARRIED = " (request)"
_UNSAFE_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_SAFE_CHARACTERS = 9
"""A spreadsheet saves a number as it shows it, and may round one that is longer."""


class ResultTable:
    """One result a row, and after it the `carried` columns. Lists are JSON, so that any name comes back as it was."""

    def __init__(self, carried: Iterable[str] = (), columns: Sequence[str] = COLUMNS) -> None:
        self._own, self._carried = columns, list(carried)
        self.columns = [*columns, *(carried_title(title) if title in columns else title for title in self._carried)]
        self.header = table_row(self.columns)

    def continuing(self, first_line: bytes) -> ResultTable:
        earlier = ResultTable(columns=_FIRST_COLUMNS), ResultTable(self._carried, _SECOND_COLUMNS)
        return next((table for table in earlier if first_line == table.header.encode()), self)

    def encode(self, row: Mapping[str, Any]) -> str:
        flat = flat_row(row)
        for column in ("backups", "alternatives"):
            if flat.get(column) and column not in self.columns:
                raise InputError(f"this file was begun without a column for {column}. Write the results to another.")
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
            return f"'{value}" if _is_unsafe(value) else value
        return "" if value is None else json.dumps(value, ensure_ascii=False)

    line = io.StringIO()
    csv.writer(line).writerow(map(cell, values))
    return line.getvalue().removesuffix("\r\n") + "\n"


def _is_unsafe(text: str) -> bool:
    return text.startswith(_UNSAFE_STARTS) or text.lstrip().startswith(_UNSAFE_STARTS)


def is_escaped(text: str) -> bool:
    """Whether a cell begins with an apostrophe that `table_row` could have put there. 's-Hertogenbosch does not."""
    return text.startswith("'") and _is_unsafe(text[1:])


def _unescaped(cell: str) -> str:
    return cell[1:] if is_escaped(cell) else cell


def carried_title(title: str) -> str:
    """The title of a carried column that is called like one of a result's."""
    return title + _CARRIED


def _own_title(title: str) -> str:
    """The title that a carried column had among the requests."""
    stem = title.removesuffix(_CARRIED)
    return stem if plain_name(stem) in COLUMNS else title


def flat_row(row: Mapping[str, Any]) -> dict[str, Any]:
    """A result's JSON object, by column."""
    flat = {column: row.get(column) for column in COLUMNS}
    flat |= {f"{path}_{part}": (row[path] or {}).get(part) for path in ("active", "backup") for part in _PARTS}
    flat["unrounded"] = {column: flat[column] for column in _COSTS if len(str(flat[column])) > _SAFE_CHARACTERS} or None
    extra = (row.get("extra") or {}).items()
    carried = {carried_title(title) if title in COLUMNS else title: cell for title, cell in extra}
    return flat | dict(zip(FOR_PEOPLE, [*_routes(row), *_worded(row)], strict=True)) | carried


def _worded(row: Mapping[str, Any]) -> list[str | None]:
    """What the paths share, the row's set, the conflict and the strongest protection, for people."""
    whole, explanation = Result.from_dict(row).whole, row.get("explanation") or {}
    shared = whole.sharing.replace(" – ", " - ") if len(whole.paths) > 1 else None
    conflict = " + ".join(str(Constraint.from_dict(each)) for each in explanation.get("conflict") or ())
    if strongest := explanation.get("strongest"):
        rule = f"{strongest['protect']} with srlg" if strongest["srlg"] else strongest["protect"]
        strongest = f"{rule}, at a cost of {format_cost(strongest['cost'])}"
    return [shared, ", ".join(map(str, whole.members)) or None, conflict.replace(" – ", " - ") or None, strongest]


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
    continued = list(_continuations(header, columns))
    with _cells_of_up_to(len(text.content)):
        below = [(line, cells) for line, cells in records(text, separator) if line > header_line and cells != header]
    rows = {line: _rejoined(dict(zip(columns, cells, strict=False)), continued) for line, cells in below}
    rows = {line: row for line, row in rows.items() if any(map(row.get, _SIGNS_OF_A_RESULT))}
    try:
        _settle_decimal_mark(text, separator, rows, _NUMBERS)
    except InputError:  # a spreadsheet leaves a column alone that it has taken for text
        for column in _NUMBERS:
            _settle_decimal_mark(text, separator, rows, [column])
    for line, cells in (record for record in below if record[0] in rows):
        try:
            if any(cells[len(columns) :]):
                raise ValueError("there are more values than columns")
            yield f"{text.name}, row {line}", _nested(rows[line])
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


def _columns(header: Sequence[str]) -> list[str]:
    """The titles, with each of a result's columns in its own spelling. A carried "Status" beside "status" stays."""
    columns = list(map(_unescaped, header))
    own = _own_columns(list(map(plain_name, header)))
    for position, name in enumerate(map(plain_name, header)):
        if name in own and name not in columns:
            columns[position] = name
    return columns


def _own_columns(titles: Collection[str]) -> Sequence[str]:
    """In the table of an earlier release, what is called like a later column is a carried one."""
    return COLUMNS if "shared_groups" in titles else _SECOND_COLUMNS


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
    if missing := [c for c in _FIRST_COLUMNS if c.startswith(("active", "backup")) and c not in names]:
        raise text.error(line, f"the results lack the column {missing[0]}, so their paths cannot be read.")
    return found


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
    return row | {"extra": {_own_title(title): _unescaped(cells[title]) for title in others}}


def _value(column: str, cell: str) -> object:
    if column in _TEXTS:
        return _unescaped(cell)
    if column == "notes" and not cell.startswith(('["', "['")):  # as a workbook has them, or as its reader typed them
        return _unescaped(cell).splitlines()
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
