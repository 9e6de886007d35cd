"""Rows that `diverse_from` joins into diverse sets. Each row is one member, and still gets a result of its own."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from viapath.instances.errors import InputError, listed, suggestion
from viapath.instances.model.diverse_set import Member
from viapath.instances.model.fields import as_flag
from viapath.instances.model.network import Network
from viapath.instances.model.roles import Id
from viapath.instances.names import id_key, normalize_name

if TYPE_CHECKING:
    from viapath.instances.formats.requests.entries import Entry

T = TypeVar("T")
Rows: TypeAlias = "Callable[[], Iterator[Entry]]"
"""Goes through a file's rows afresh at each call."""

_OF_THE_SET = ("protect", "srlg", "expect", "demand")
_WITHOUT_EFFECT: Mapping[str, tuple[object, ...]] = {
    "backups": (1,),
    "alternatives": (0,),
    "minimize": ("active", "total"),
    "backup_limits": ({},),
}
"""What a sheet may have in every row, though it says nothing of a member."""


class SetOfRows(NamedTuple):
    """The rows of one set, in the file's order, and the pairs of ids that are to be apart."""

    rows: tuple[Entry, ...]
    apart: tuple[tuple[Id, Id], ...]
    fault: str | None = None
    """What is wrong with the ids that its rows name."""

    @property
    def id(self) -> str:
        """Its rows' ids together."""
        return "+".join(str(row.id) for row in self.rows)

    def fields(self, network: Network) -> dict[str, Any]:
        """The set as a request file in JSON has it. Raises `InputError`."""
        if self.fault:
            raise InputError(self.fault)
        members = [self._member(row, network) for row in self.rows]
        whole: dict[str, Any] = {"id": self.id, "members": members, "apart": self.apart}
        for name in _OF_THE_SET:
            if stated := {member["id"]: member.pop(name) for member in members if name in member}:
                whole[name] = agreed(name, stated)
        return whole

    def _member(self, row: Entry, network: Network) -> dict[str, Any]:
        try:
            fields = row.fields(network)
        except InputError as error:
            raise InputError(f'member "{row.id}": {error}') from None
        fields.pop("diverse_from", None)
        return {name: value for name, value in fields.items() if value not in _WITHOUT_EFFECT.get(name, ())}


def agreed(field: str, stated: Mapping[Id, T]) -> T:
    """The one value that a set's rows give a field."""
    (first, value), *others = stated.items()
    for other, differing in others:
        if differing != value:
            raise InputError(
                f'the rows "{first}" and "{other}" are in one diverse set, but their {field} is {value} and '
                f"{differing}. Give them the same, or leave one blank."
            )
    return value


def alone(fields: Mapping[str, Any], network: Network) -> dict[str, Any]:
    """The fields of a row that is in no set. If it has a `route`, that is its active path."""
    fields = dict(fields)
    fields.pop("diverse_from", None)
    if as_flag("shortest", fields.pop("shortest", False)):
        raise InputError("shortest is for a member of a diverse set, but diverse_from joins this row to no other.")
    if route := fields.pop("route", None):
        given: dict[str, Any] = {name: fields.get(name) for name in ("source", "target", "via_links")}
        request = Member(**given, route=route).on(network)
        fields |= {name: getattr(request, name) for name in given}
    return fields


def joined(rows: Rows) -> Rows:
    """The same rows, of which those that are in a set know it. Only a file that has sets is held in memory."""
    if all(row.given("diverse_from") is None for row in rows()):
        return rows
    entries = list(rows())
    ids, faults = _Ids(entries), {}
    partners: dict[int, set[int]] = defaultdict(set)
    for position, row in enumerate(entries):
        named, fault = ids.named_by(position)
        for other in named:
            partners[position].add(other)
            partners[other].add(position)
        if fault:
            faults[position] = f'diverse_from of "{row.id}": {fault}'
            partners.setdefault(position, set())
    for group in _components(partners):
        apart = [(entries[i].id, entries[j].id) for i in group for j in sorted(partners[i]) if i < j]
        fault = next((faults[position] for position in group if position in faults), None)
        whole = SetOfRows(tuple(entries[position] for position in group), tuple(apart), fault)
        for member, position in enumerate(group):
            entries[position] = entries[position]._replace(in_set=whole, member=member)
    return entries.__iter__


class _Ids:
    """Finds rows by their ids: as written, or else as a spreadsheet may have changed them."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries
        self._by_key: dict[str, list[int]] = defaultdict(list)
        for position, entry in enumerate(entries):
            self._by_key[id_key(entry.id)].append(position)

    def named_by(self, position: int) -> tuple[list[int], str | None]:
        """The other rows that this row's `diverse_from` names, and what is wrong with it."""
        named, fault = [], None
        for name in self._names(self._entries[position].given("diverse_from")):
            named += (found := self._find(name))
            if not found:
                fault = f'no row has the id "{name}".{suggestion(name, (entry.id for entry in self._entries))}'
            elif len(found) > 1:
                places = listed(self._entries[each].place.rpartition(", ")[2] for each in found)
                fault = f'{len(found)} rows have the id "{name}": {places}. Give each its own.'
        others = [other for other in named if other != position]
        return others, fault or ("a row cannot be diverse from itself." if named and not others else None)

    def _find(self, name: str) -> list[int]:
        alike = self._by_key.get(id_key(name), [])
        return [position for position in alike if str(self._entries[position].id) == name] or alike

    def _names(self, given: object) -> list[str]:
        """An id may hold a comma or a space, so a text is parted only as far as it must be."""
        if isinstance(given, list):
            return list(map(normalize_name, given))
        if given is None:
            return []
        names = [normalize_name(given)]
        for separator in (r"[;|\n]", ",", r"\s+"):
            names = [part for name in names for part in self._parted(name, separator)]
        return names

    def _parted(self, text: str, separator: str) -> list[str]:
        if self._find(text):
            return [text]
        pieces = (piece.strip() for piece in re.split(separator, text))
        parts = [piece if self._find(piece) else piece.strip("[]'\" ") for piece in pieces]
        is_one_unknown_name = separator == r"\s+" and not any(map(self._find, parts))
        return [text] if is_one_unknown_name else list(filter(None, parts))


def _components(partners: Mapping[int, Iterable[int]]) -> Iterator[list[int]]:
    seen: set[int] = set()
    for start in sorted(partners):
        if start not in seen:
            seen.add(start)
            group = [start]
            for position in group:
                fresh = set(partners[position]) - seen
                seen |= fresh
                group += fresh
            yield sorted(group)
