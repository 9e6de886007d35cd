"""A request or a diverse set as a list of constraints, of which any can be dropped."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from viapath.instances.model.amounts import plain_number
from viapath.instances.model.diverse_set import DiverseSet, Member
from viapath.instances.model.protection import Protection
from viapath.instances.model.question import Question
from viapath.instances.model.request import Request, plain
from viapath.instances.wording import format_cost

_NUMBERS = {"limits": "limit", "backup_limits": "backup limit", "at_least": "at least"}
_LISTS = {
    "via": "via",
    "via_links": "via link",
    "avoid": "avoid",
    "avoid_links": "avoid link",
    "avoid_groups": "avoid group",
}


class Constraint(NamedTuple):
    """One of a request's constraints: a field, and its value or one item of it, such as `("delay", 400)`.

    That of a set's member has the field `members`, and the member's id, field and value.

    >>> print(Constraint("members", ("a", "via", "Poznan")))
    via Poznan on a
    """

    field: str
    value: Any

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> Constraint:
        """Read what `to_dict` wrote."""
        return cls(row["field"], _with_tuples(row["value"]))

    def to_dict(self) -> dict[str, Any]:
        """The constraint as a JSON object."""
        return {"field": self.field, "value": plain(self.value)}

    def __str__(self) -> str:
        if isinstance(self.value, bool):
            return self.field
        if self.field == "members":
            return f"{Constraint(*self.value[1:])} on {self.value[0]}"
        if self.field == "apart":
            return "{} apart from {}".format(*self.value)
        if self.field in _NUMBERS:
            return f"{_NUMBERS[self.field]} {self.value[0]}={format_cost(self.value[1])}"
        ends = self.field.endswith("_links") and isinstance(self.value, tuple)
        return f"{_LISTS.get(self.field, self.field)} {' – '.join(map(str, self.value)) if ends else self.value}"


def _with_tuples(value: object) -> object:
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value


def constraints_of(request: Question) -> tuple[Constraint, ...]:
    """Those that need a strict protection come before it, so that it is only tried once they are settled."""
    return tuple(_of_set(request) if isinstance(request, DiverseSet) else _of_request(request))


def with_only(request: Question, constraints: Sequence[Constraint]) -> Question:
    """A question that is feasible exactly if these constraints of the request can all hold."""
    return _set_with(request, constraints) if isinstance(request, DiverseSet) else _request_with(request, constraints)


def _of_request(request: Request) -> Iterator[Constraint]:
    if request.srlg and request.protect.strict:
        yield Constraint("srlg", True)
    if request.backups > 1:
        yield Constraint("backups", request.backups)
    if request.protect.strict:
        yield Constraint("protect", str(request.protect))
    if request.ordered:
        yield Constraint("ordered", True)
    for field in _NUMBERS:
        yield from (Constraint(field, (name, plain_number(n))) for name, n in getattr(request, field).items())
    for field in _LISTS:
        yield from (Constraint(field, value) for value in dict.fromkeys(getattr(request, field)))


def _request_with(request: Request, constraints: Sequence[Constraint]) -> Request:
    """Risk groups and several backups go with the protection. The backup's limits stay, on one that may share all."""
    given: dict[str, Any] = dict(constraints)
    given |= {name: [value for field, value in constraints if field == name] for name in (*_LISTS, *_NUMBERS)}
    given |= {name: dict(given[name]) for name in _NUMBERS}
    if "protect" not in given:
        protect = Protection.MAX_LINK if given["backup_limits"] else Protection.NONE
        given |= {"protect": protect, "srlg": False, "backups": 1}
    return Request(request.source, request.target, **given, id=request.id)


def _of_set(request: DiverseSet) -> Iterator[Constraint]:
    members = request.members
    if request.protect.strict:
        if request.srlg:
            yield Constraint("srlg", True)
        if len(request.pairs) > 1:
            yield from (Constraint("apart", (members[i].id, members[j].id)) for i, j in request.pairs)
        yield Constraint("protect", str(request.protect))
    for member in members:
        flags = [Constraint(name, True) for name in ("shortest", "route") if getattr(member, name)]
        yield from (Constraint("members", (member.id, *each)) for each in (*flags, *_of_request(member.request)))


def _set_with(request: DiverseSet, constraints: Sequence[Constraint]) -> DiverseSet:
    """Where nothing is kept apart, the routes may share anything."""
    of_members = [value for field, value in constraints if field == "members"]
    members = [
        _member_with(member, [Constraint(field, value) for name, field, value in of_members if name == member.id])
        for member in request.members
    ]
    kept = {field for field, _ in constraints}
    apart = [pair for field, pair in constraints if field == "apart"] if len(request.pairs) > 1 else request.apart
    if "protect" not in kept or apart == []:
        return DiverseSet(members, Protection.MAX_LINK, apart=request.apart)
    return DiverseSet(members, request.protect, srlg="srlg" in kept, apart=apart)


def _member_with(member: Member, constraints: Sequence[Constraint]) -> Member:
    flags = [each.field for each in constraints if each.field in ("shortest", "route")]
    request = _request_with(member.request, [each for each in constraints if each.field not in flags])
    return Member.of(request, "shortest" in flags, member.route if "route" in flags else ())
