"""What stands in a request's way, and the strongest protection that can be had."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from viapath.answers.irreducible import irreducible
from viapath.answers.progress import Progress
from viapath.instances import DiverseSet, InputError, Network, Protection, Request, Result, Status
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.constraints import Constraint as Constraint
from viapath.instances.model.constraints import constraints_of, with_only
from viapath.instances.model.display import GROUPS_UNTRIED
from viapath.instances.model.expectation import OPEN
from viapath.instances.model.question import Question, QuestionLike, as_question
from viapath.instances.model.request import changed
from viapath.instances.runtime.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from viapath.instances.wording import Line, as_text, counted, format_cost
from viapath.solving import solve

_INCOMPLETE = "The explanation is not complete: a limit came first, or a link that is ruled out lacks a value."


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
    groups_untried: bool = False
    """Whether the strongest protection shares risk groups, which the request did not ask to keep apart."""

    @classmethod
    def of(cls, result: Result) -> Explanation | None:
        """The explanation that was stored with a result, if any. Raises `InputError` if it is damaged."""
        if not (row := result.explanation):
            return None
        try:
            conflict = None if row["conflict"] is None else tuple(map(Constraint.from_dict, row["conflict"]))
            strongest = row["strongest"] and _stored_strongest(row["strongest"])
            return cls(result, conflict, strongest, row["complete"], bool(row.get("groups_untried")))
        except (KeyError, TypeError, IndexError, ValueError):
            raise InputError(f"the explanation of result {result.id} is damaged.") from None

    def to_dict(self) -> dict[str, Any]:
        """The explanation, without the result itself, as one JSON object."""
        strongest = None
        if self.strongest and (request := self.strongest.request):
            answer = replace(self.strongest, certificate=None).to_dict()
            strongest = {"protect": str(request.protect), "srlg": request.srlg, **answer}
        conflict = None if self.conflict is None else [constraint.to_dict() for constraint in self.conflict]
        untried = {"groups_untried": True} if self.groups_untried else {}
        return {"conflict": conflict, "strongest": strongest, "complete": self.complete, **untried}

    def as_result(self) -> Result:
        """The result, with this explanation stored in it."""
        return replace(self.result, explanation=self.to_dict())

    def summary(self, paths: bool = True) -> list[Line]:
        """The lines that follow the result's own summary, with or without the `paths` of the strongest protection."""
        lines = []
        if self.conflict:
            minimal = "; the rest can hold if any one is dropped" if self.complete and len(self.conflict) > 1 else ""
            lines.append(("conflict", " + ".join(map(str, self.conflict)) + minimal))
        if (best := self.strongest) and best.request and best.cost is not None:
            protection = f"{best.request.protect}{' with srlg' if best.request.srlg else ''}"
            if self.result.request and self.result.request.services[0].backups > 1:
                protection += f" with {counted(len(best.backups), 'backup')}"
            caveat = GROUPS_UNTRIED * self.groups_untried
            lines.append(("strongest", f"{protection}, at a cost of {format_cost(best.cost)} ({best.status}){caveat}"))
            if paths and best.working != self.result.working:
                lines += [(f"  {label}", text) for label, text in best.path_lines(best.parallel_links)]
        elif self.complete:
            lines.append(("strongest", "none: there is no such route, protected or not"))
        return lines if self.complete else [*lines, ("note", _INCOMPLETE)]

    def __str__(self) -> str:
        return as_text(self.result.summary() + self.summary())


def explain(
    network: NetworkLike,
    request: QuestionLike,
    method: str = "auto",
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    progress: Progress | None = None,
    certify: bool = False,
    jobs: int = 1,
) -> Explanation:
    """Solve a request, then find the strongest protection and, if it is infeasible, a minimal conflict.

    All of that shares the one time limit. The conflict is found by trying to drop each constraint in turn.
    `progress` and `certify` concern the request itself only.

    >>> import networkx as nx
    >>> explanation = explain(nx.cycle_graph(6), Request(0, 3, via=[1, 2, 4]))
    >>> list(map(str, explanation.conflict))
    ['via 2', 'via 4']
    """
    network, request = as_network(network), as_question(request)
    budget = Budget(time_limit, memory_limit)
    ask = partial(solve, network, method=method, memory_limit=memory_limit, solver=solver, jobs=jobs)
    result = ask(request, time_limit=time_limit, progress=progress, certify=certify)
    return explanation_of(network, request, result, ask, budget)


def explanation_of(
    network: Network, request: Question, result: Result, ask: Callable[..., Result], budget: Budget
) -> Explanation:
    """Explain a result that is already there. `ask(variant, time_limit=...)` solves a variant of the request."""
    complete = result.status != Status.UNKNOWN

    def attempt(variant: Question) -> Result:
        nonlocal complete
        answer = Result(status=Status.UNKNOWN, method=result.method)
        if seconds := budget.seconds_left / 2:
            with suppress(InputError):  # a dropped ban can bring back a link that has no value for a limit
                answer = ask(variant, time_limit=seconds if seconds < math.inf else None)
        complete &= answer.status != Status.UNKNOWN
        return answer

    bare = _with_each(replace(request, expect=OPEN), alternatives=0)
    answers = (result if variant == bare else attempt(variant) for variant in _by_strength(bare))
    strongest = next((answer for answer in answers if answer.paths), None)
    conflict = _conflict(network, request, attempt) if result.status == Status.INFEASIBLE else None
    groups_untried = bool(strongest and strongest.shared_groups) and not request.srlg
    return Explanation(result, conflict, strongest, complete, groups_untried)


def _conflict(network: Network, request: Question, attempt: Callable[[Question], Result]) -> tuple[Constraint, ...]:
    """Without one of its constraints, a `shortest` member may take another route. What was needed may then not be."""

    def clash(some: Sequence[Constraint]) -> bool:
        try:
            (variant := with_only(request, some)).paths_on(network)
        except InputError:  # a mandatory link says which of some parallel ones a member's route takes
            return False
        return attempt(variant).status == Status.INFEASIBLE

    conflict, may_shift = list(constraints_of(request)), any(path.shortest for path in request.paths_on(network))
    while (fewer := irreducible(conflict, clash)) != conflict and may_shift:
        conflict = fewer
    return tuple(fewer)


def _by_strength(request: Question) -> Iterator[Question]:
    """Node-disjoint, link-disjoint, then maximally disjoint. Risk groups and more backups come first, if asked for."""
    single = _with_each(request, backups=1)
    more = [_with_each(request, backups=count) for count in range(request.services[0].backups, 1, -1)]
    for srlg in (True, False) if request.srlg else (False,):
        for variant in (*more, single):
            for protect in (Protection.NODE, Protection.LINK):
                yield replace(variant, protect=protect, srlg=srlg)
    last = Protection.MAX_LINK if request.protect in (Protection.LINK, Protection.MAX_LINK) else Protection.MAX_NODE
    yield replace(single, protect=last, srlg=request.srlg and not request.protect.strict)
    if request.services[0].backup_limits:  # without them, a route can always be its own backup
        yield _with_each(single, protect=Protection.NONE, srlg=False, backup_limits={})


def _with_each(request: Question, **fields: Any) -> Question:
    return request.with_services(changed(service, **fields) for service in request.services)


def _stored_strongest(row: Mapping[str, Any]) -> Result:
    """A file keeps only the protection of its request, so the rest is filled in from the paths."""
    result, rule = Result.from_dict(row), {"protect": row["protect"], "srlg": row["srlg"]}
    ends = [{"source": path.nodes[0], "target": path.nodes[-1]} for path in result.paths]
    if result.routes:
        members = [{"id": name} | each for name, each in zip(result.members, ends, strict=True)]
        return replace(result, request=DiverseSet(members, **rule))
    return replace(result, request=Request.from_dict(ends[0] | rule))
