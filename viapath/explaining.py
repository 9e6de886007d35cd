"""What stands in a request's way, and the strongest protection that can be had."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from viapath.answers.progress import Progress
from viapath.instances import InputError, Protection, Request, Result, Status
from viapath.instances.amounts import plain_number
from viapath.instances.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from viapath.instances.expectation import OPEN
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.request import RequestLike, as_request
from viapath.instances.result import format_cost
from viapath.instances.wording import Line, as_text, counted
from viapath.solving import solve

_NUMBERS = {"limits": "limit", "backup_limits": "backup limit", "at_least": "at least"}
_LISTS = {
    "via": "via",
    "via_links": "via link",
    "avoid": "avoid",
    "avoid_links": "avoid link",
    "avoid_groups": "avoid group",
}
_INCOMPLETE = "The explanation is not complete: a limit came first, or a link that is ruled out lacks a value."


class Constraint(NamedTuple):
    """One of a request's constraints: a field, and its value or one item of it, such as `("delay", 400)`."""

    field: str
    value: Any

    def __str__(self) -> str:
        if isinstance(self.value, bool):
            return self.field
        if self.field in _NUMBERS:
            return f"{_NUMBERS[self.field]} {self.value[0]}={format_cost(self.value[1])}"
        ends = self.field.endswith("_links") and isinstance(self.value, tuple)
        return f"{_LISTS.get(self.field, self.field)} {' – '.join(map(str, self.value)) if ends else self.value}"


@dataclass(frozen=True)
class Explanation:
    """A request's result, with what can be said beyond it."""

    result: Result
    conflict: tuple[Constraint, ...] | None
    """Constraints that cannot all hold; empty if the ends are not connected. None unless proved infeasible."""
    strongest: Result | None
    """The answer under the strongest protection that can be had, which is in its `request`."""
    complete: bool
    """If False a question was left open: the conflict may not be minimal, and a stronger protection may exist."""

    def to_dict(self) -> dict[str, Any]:
        """The explanation, without the result itself, as one JSON object."""
        strongest = None
        if self.strongest and (request := self.strongest.request):
            strongest = {"protect": str(request.protect), "srlg": request.srlg, **self.strongest.to_dict()}
        conflict = None if self.conflict is None else [constraint._asdict() for constraint in self.conflict]
        return {"conflict": conflict, "strongest": strongest, "complete": self.complete}

    def summary(self) -> list[Line]:
        """The lines that follow the result's own summary."""
        lines = []
        if self.conflict:
            minimal = "; the rest can hold if any one is dropped" if self.complete and len(self.conflict) > 1 else ""
            lines.append(("conflict", " + ".join(map(str, self.conflict)) + minimal))
        if (best := self.strongest) and best.request and best.cost is not None:
            protection = f"{best.request.protect}{' with srlg' * best.request.srlg}"
            if self.result.request and self.result.request.backups > 1:
                protection += f" with {counted(best.request.backups, 'backup')}"
            lines.append(("strongest", f"{protection}, at a cost of {format_cost(best.cost)} ({best.status})"))
            if best.active != self.result.active:
                lines += [(f"  {label}", text) for label, text in best.path_lines(best.parallel_links)]
        elif self.complete:
            lines.append(("strongest", "none: there is no such route, protected or not"))
        return lines + [("note", _INCOMPLETE)] * (not self.complete)

    def __str__(self) -> str:
        return as_text(self.result.summary() + self.summary())


def explain(
    network: NetworkLike,
    request: RequestLike,
    method: str = "auto",
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Explanation:
    """Solve a request, then find the strongest protection and, if it is infeasible, a minimal conflict.

    All of that shares the one time limit. Dropping a constraint never removes a solution, so the conflict is found by
    trying to drop each in turn. `progress` hears of the request itself only.

    >>> import networkx as nx
    >>> explanation = explain(nx.cycle_graph(6), Request(0, 3, via=[1, 2, 4]))
    >>> list(map(str, explanation.conflict))
    ['via 2', 'via 4']
    """
    network, request = as_network(network), as_request(request)
    budget, complete = Budget(time_limit, memory_limit), True

    def attempt(variant: Request) -> Result:
        nonlocal complete
        result = Result(status=Status.UNKNOWN, method=method)
        if seconds := budget.seconds_left / 2:
            limit = seconds if seconds < math.inf else None
            with suppress(InputError):  # a dropped ban can bring back a link that has no value for a limit
                result = solve(network, variant, method, time_limit=limit, memory_limit=memory_limit, solver=solver)
        complete &= result.status != Status.UNKNOWN
        return result

    result = solve(
        network, request, method, time_limit=time_limit, memory_limit=memory_limit, solver=solver, progress=progress
    )
    single = replace(request, alternatives=0, expect=OPEN)
    answers = (result if variant == single else attempt(variant) for variant in _by_strength(single))
    strongest = next((answer for answer in answers if answer.active), None)
    conflict = None
    if result.status == Status.INFEASIBLE:
        conflict = tuple(_constraints(request))
        for constraint in conflict:
            rest = tuple(other for other in conflict if other != constraint)
            if attempt(_with_only(request, rest)).status == Status.INFEASIBLE:
                conflict = rest
    return Explanation(result, conflict, strongest, complete and result.status != Status.UNKNOWN)


def _by_strength(request: Request) -> Iterator[Request]:
    """Node-disjoint, link-disjoint, then maximally disjoint. Risk groups and more backups come first, if asked for."""
    for srlg in (True, False) if request.srlg else (False,):
        for backups in range(request.backups, 0, -1):
            for protect in (Protection.NODE, Protection.LINK):
                yield replace(request, protect=protect, srlg=srlg, backups=backups)
    last = Protection.MAX_LINK if request.protect in (Protection.LINK, Protection.MAX_LINK) else Protection.MAX_NODE
    yield replace(request, protect=last, srlg=False, backups=1)
    if request.backup_limits:  # without them, a route can always be its own backup
        yield replace(request, protect=Protection.NONE, srlg=False, backup_limits={})


def _constraints(request: Request) -> Iterator[Constraint]:
    """Those that need a strict protection come before it, so that it is only tried once they are settled."""
    if request.srlg:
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


def _with_only(request: Request, constraints: tuple[Constraint, ...]) -> Request:
    """The request with these constraints alone.

    Risk groups and several backups go with the protection. The backup's limits stay, on one that may share anything.
    """
    given: dict[str, Any] = dict(constraints)
    given |= {name: [value for field, value in constraints if field == name] for name in (*_LISTS, *_NUMBERS)}
    given |= {name: dict(given[name]) for name in _NUMBERS}
    if "protect" not in given:
        protect = Protection.MAX_LINK if given["backup_limits"] else Protection.NONE
        given |= {"protect": protect, "srlg": False, "backups": 1}
    return Request(request.source, request.target, **given)
