"""Request files: JSON Lines, JSON and tables. A bad row is one error among the requests, not the end of the file."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext, suppress
from dataclasses import fields
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar

from viapath.instances.errors import InputError, PlacedError, errors_at
from viapath.instances.formats.documents import parse_json
from viapath.instances.formats.gnpy.hops import Hops, Resolution, without_hops
from viapath.instances.formats.gnpy.rows import service_rows
from viapath.instances.formats.gnpy.services import service_file
from viapath.instances.formats.requests.cells import from_cell
from viapath.instances.formats.requests.common_fields import with_common
from viapath.instances.formats.requests.sets import Rows, SetOfRows, agreed, alone, joined
from viapath.instances.formats.requests.table import RequestTable, tidied
from viapath.instances.formats.requests.titles import is_role, select_rows, unknown_ends
from viapath.instances.formats.sources import Columns, Source, header_of, split_arguments
from viapath.instances.formats.tables.cells import Frame, frame_rows, is_frame
from viapath.instances.formats.tables.finding import find_table, sample_of
from viapath.instances.formats.tables.overrides import NO_OVERRIDES, UNUSED, Roles, Where, find_title
from viapath.instances.formats.tables.titles import field_name
from viapath.instances.formats.text import Text
from viapath.instances.model.diverse_set import MEMBER_FIELDS
from viapath.instances.model.fields import as_demand
from viapath.instances.model.network import Network
from viapath.instances.model.plan import DEMAND
from viapath.instances.model.question import Question, as_question
from viapath.instances.model.request import FIELDS
from viapath.instances.model.result import Result
from viapath.instances.model.roles import Id
from viapath.instances.names import id_key, native, normalize_name

T = TypeVar("T")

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
    note: str | None = None
    """What to say about the whole table. Only its first row has it."""
    demand_title: str | None = None
    """The title of the column among `extra` that has the demands, if there is one."""

    @classmethod
    def of(cls, request: object, position: int) -> Entry:
        """The entry of a request or a set, or a dictionary of its fields, that came from no file."""
        values: dict[str, Any] | InputError
        try:
            question = as_question(request)
            values = {field.name: getattr(question, field.name) for field in fields(question)}
        except InputError as error:
            values = error
        name = _id(request if isinstance(request, Mapping) else values, position)
        return cls(f"request {name}", name, values)

    def request(self, network: Network) -> Question:
        """What the row asks, or the set that it is a row of. Raises `InputError`."""
        fields = self.in_set.fields(network) if self.in_set else alone(self.fields(network), network)
        with suppress(InputError):
            fields |= {DEMAND: demand} if (demand := self.stated_demand()) else {}
        return as_question(with_common(fields, self.common))

    def stated_demand(self) -> float | None:
        """That of the row or its set, if any. Raises `InputError`, which only a plan passes on from a table."""
        stated = {}
        for row in self.in_set.rows if self.in_set else [self]:
            if (given := row.given(DEMAND)) is not None:
                with errors_at(row.place) if self.in_set else nullcontext():
                    stated[row.id] = as_demand(given)
        return agreed(DEMAND, stated) if stated else None

    def fields(self, network: Network) -> dict[str, Any]:
        """The row's own fields, without its blanks. The network tells where the names in a table's cell end."""
        if isinstance(values := self.values, InputError):
            raise values
        if self.from_table:
            values = {
                name: from_cell(network, name, cell) for name, cell in values.items() if name not in ("id", DEMAND)
            }
        elif isinstance(hops := values.get("hops"), Hops):
            values = hops.resolved(values, network).fields
        blanks = {name for name, value in values.items() if value is None and name in _MAY_BE_NULL}
        return {"id": self.id} | {name: value for name, value in values.items() if name not in blanks}

    @property
    def may_expect(self) -> bool:
        """Whether it or another row of its set has the field `expect`."""
        rows = self.in_set.rows if self.in_set else [self]
        return any(isinstance(row.values, dict) and "expect" in row.values for row in rows)

    def resolved_hops(self, network: Network) -> dict[Id, Resolution]:
        """For each of GNPy's services in this row or its set, what its hops come to."""
        return {
            row.id: hops.resolved(row.values, network)
            for row in (self.in_set.rows if self.in_set else [self])
            if isinstance(row.values, dict) and isinstance(hops := row.given("hops"), Hops)
        }

    def answered_by(self, result: Result, network: Network) -> Question:
        """What the row asks, without those loose hops that a stored result says were dropped."""
        stated, services = set(map(id_key, result.dropped_hops)), self.resolved_hops(network).items()
        dropped = [name for name, service in services if service.is_loose and id_key(name) in stated]
        return without_hops(self.request(network), dropped)

    def given(self, field: str) -> Any:
        """A field as it was written, if it was."""
        return None if isinstance(self.values, InputError) else self.values.get(field)

    def located(self, error: Exception) -> str:
        """An error's message, with this row's place before it."""
        return str(error) if isinstance(error, PlacedError) else f"{self.place}: {error}"


def entries(text: Text) -> Iterator[Entry]:
    """The file's rows, one at a time. Raises `InputError` if the file as a whole cannot be read."""
    if services := service_file(text):
        with errors_at(text.name):
            text.overrides.check([])
        for position, row in enumerate(service_rows(text, services)):
            yield Entry(*row, note=None if position else services.note)
    elif _is_json(text):
        yield from _json_entries(text)
    elif table := find_table(text):
        yield from _table_entries(RequestTable(table))
    else:
        sample = sample_of(text)
        with errors_at(text.name):
            text.overrides.check(sample.titles)
            advice = f" {unknown_ends(text, sample)}" if sample.titles else ""
        cause = f'this is neither JSON nor a table with a header such as "source,target,via,protect".{advice}'
        raise text.error(None, cause)


def titles_of(text: Text) -> list[str]:
    """The titles of a table of requests, or the fields that its JSON has. GNPy's services have none to choose."""
    if service_file(text):
        return []
    if _is_json(text):
        return list({key: None for _, row in json_rows(text, "requests") if isinstance(row, dict) for key in row})
    return header_of(text) or sample_of(text).titles


def _is_json(text: Text) -> bool:
    named_json = text.first_row is None and text.suffix in (".jsonl", ".ndjson", ".json")
    return not text.columns and (named_json or text.is_json or not _first_line(text))


def rows_of(text: Text, common: Mapping[str, Any] | None = None) -> Rows:
    """The file's rows as they are answered: joined into their sets, and with the fields that are `common` to all."""
    rows = joined(partial(entries, text))
    return (lambda: (row._replace(common=common) for row in rows())) if common else rows


def own_demands(network: Network, common: Mapping[str, Any] | None = None) -> list[Entry]:
    """An SNDlib network's demands as rows. One of nothing asks for nothing."""
    rows = [demand for demand in network.demands if demand["demand"] != 0]
    if not rows:
        raise InputError(f"{network.name} has no demands of its own, as SNDlib's networks do. Give requests to plan.")
    return [Entry(f"{network.name}, demand {row['id']}", row["id"], dict(row), common=common or {}) for row in rows]


def open_entries(
    origin: str | os.PathLike[str] | Frame,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | Roles = None,
    where: Where | None = None,
    stacklevel: int = 3,
) -> Iterator[Entry]:
    """The entries of a file or a DataFrame, for a caller in Python: what the user should know comes as a warning."""
    text = Source(origin, encoding).text("requests", sheet, *split_arguments(columns, where))
    read = joined(lambda: _with_numbers_of(origin, entries(text)) if is_frame(origin) else entries(text))()
    first = list(islice(read, 1))
    for note in filter(None, (*text.notes, *(entry.note for entry in first))):
        warnings.warn(note, stacklevel=stacklevel)
    return chain(first, read)


def each_request(rows: Iterable[Entry], read: Callable[[Entry], T]) -> list[T]:
    """What each row asks, with one set for all its rows. Raises `InputError` at the first bad row."""
    requests = []
    for entry in (entry for entry in rows if not entry.member):
        try:
            requests.append(read(entry))
        except InputError as error:
            raise InputError(entry.located(error)) from None
    return requests


def _with_numbers_of(frame: Frame, read: Iterable[Entry]) -> Iterator[Entry]:
    """A DataFrame's entries, in which ids and carried cells are numbers again where the DataFrame has numbers."""
    header, *rows = frame_rows(frame)
    numbers = {
        normalize_name(title): {
            normalize_name(cell): cell for cell in map(native, cells) if isinstance(cell, int | float)
        }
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


def request_in(row: object) -> object:
    """A line that `compare` wrote stands for its request, which expects what the methods agreed on."""
    if not (isinstance(row, dict) and {"verdict", "request", "results"} <= row.keys()):
        return row
    if not isinstance(row["request"], dict):
        return InputError("this comparison has no request, since its row was bad.")
    return {"id": row.get("id")} | row["request"] | ({"expect": row["expect"]} if "expect" in row else {})


def _json_entries(text: Text) -> Iterator[Entry]:
    """An unknown field is an error, unless --column gives it a role or --where names it."""
    titles = titles_of(text) if text.overrides != NO_OVERRIDES else []

    def cells_of(title: str) -> list[object]:
        return [row.get(title) if isinstance(row, dict) else None for _, row in json_rows(text, "requests")]

    selection = select_rows(text, titles, cells_of, lambda row: f"request {row + 1}")
    kept, note = None if selection.kept is None else set(selection.kept), " ".join(selection.notes) or None
    filters = (find_title(title, titles) for title, _ in text.overrides.where)
    roles = {title: UNUSED for title in filters if title and not is_role(field_name(title))}
    roles |= text.overrides.roles_among(titles)
    for position, (place, row) in enumerate(json_rows(text, "requests")):
        if kept is None or position in kept or not isinstance(row, dict):
            own = row if isinstance(row, dict) else {}
            extra = {title: own.get(title, "") for title, role in roles.items() if role == UNUSED}
            values = tidied(request_in(row), roles)
            yield Entry(place, _id(values, position + 1), values, extra=extra, note=note)
            note = None


def _table_entries(table: RequestTable) -> Iterator[Entry]:
    note = table.note()
    for place, position, given_id, values, extra in table.rows():
        yield Entry(place, given_id or str(position), values, True, extra, note=note, demand_title=table.demand_title)
        note = None
