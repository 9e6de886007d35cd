"""Which services are to blame for an infeasibility, and what they need. It has no say in the status."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from viapath.answers.groups import bans_to_blame
from viapath.answers.irreducible import irreducible
from viapath.answers.reasons import patient_solver, why_infeasible
from viapath.combinatorial.conflict_search.risks import Risks
from viapath.combinatorial.conflict_search.search import ConflictSearch, Subproblem
from viapath.combinatorial.stops import link_name
from viapath.instances import Protection, Reason
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import run

_PATIENCE = 200_000
"""The ticks that each question about the reason may take. The first may take as many as the proof did."""
_MOST_NAMED = 6

_Finding: TypeAlias = tuple[Sequence[int], str]
"""The members to blame, and a sentence on what is in their way."""


def diagnose(problem: Problem, request: Question, budget: Budget) -> tuple[Reason, str]:
    """Name the reason for an infeasibility that a method has proved."""
    if not problem.has_one_service:
        return _among_several(problem, request, budget)
    solve = patient_solver(budget)
    reason, sentence = why_infeasible(PathProblem.of(problem), budget)
    return reason, f"{sentence} {bans_to_blame(problem.network, request.services[0], solve)}".strip()


def _among_several(problem: Problem, request: Question, budget: Budget) -> tuple[Reason, str]:
    """The fewest members that cannot be routed together."""
    patience = max(_PATIENCE, budget.work)
    culprits: Sequence[int] = range(len(problem.paths))
    try:
        search = ConflictSearch(problem, budget.aside(patience))
        root = search.root() if problem.protect.strict else None
        if root is None:
            return _infeasible_alone(problem, request, budget, patience)
        if not (found := _narrow_cut(search) or _common_need(search, root)):
            culprits = _culprits(problem, budget)
            found = culprits, _least_shared(problem.among(culprits), budget.aside(_PATIENCE))
        culprits, obstruction = found
    except LimitReached:
        obstruction = ""
    blamed = [problem.paths[member] for member in culprits]
    names = [f'"{path.service}"' + (" (on a cheapest route)" if path.shortest else "") for path in blamed]
    rule = f"{problem.protect}-disjoint" + (" and in different risk groups" if problem.srlg else "")
    verdict = f"The members {_joined(names)} cannot {'' if len(culprits) == 2 else 'all '}be {rule}."
    return Reason.NOT_DIVERSE, f"{verdict} {obstruction}".strip()


def _infeasible_alone(problem: Problem, request: Question, budget: Budget, patience: float) -> tuple[Reason, str]:
    """The reason where some member has no route. In a max- mode there can be no other, as any routes go together."""
    doubtful = []
    for member, alone in enumerate(PathProblem.each_of(problem)):
        name, answer = f'"{problem.paths[member].service}"', has_routes(problem.among([member]), budget.aside(patience))
        if answer is False:
            _, sentence = why_infeasible(alone, budget)
            service = request.paths_on(problem.network)[member].service
            bans = bans_to_blame(problem.network, service, patient_solver(budget))
            return Reason.MEMBER_INFEASIBLE, f"The member {name} has no route even alone. {sentence} {bans}".strip()
        if answer is None:
            doubtful.append(name)
    return Reason.MEMBER_INFEASIBLE, f"The member {_joined(doubtful, 'or')} has no route even alone."


def has_routes(problem: Problem, budget: Budget) -> bool | None:
    """Whether the set has any; None if the budget ends before that is known."""
    search = ConflictSearch(problem, budget)
    try:
        for _ in search.steps():
            budget.check()
            if search.best:
                break
    except LimitReached:
        return True if search.best else None
    return bool(search.best)


def _culprits(problem: Problem, budget: Budget) -> Sequence[int]:
    """Two members that cannot be apart; or else what is left when each that is not needed for that is dropped."""

    def cannot_be_apart(members: Sequence[int]) -> bool:
        return has_routes(problem.among(members), budget.aside(_PATIENCE)) is False

    everyone = range(len(problem.paths))
    if pair := next(filter(cannot_be_apart, problem.apart if len(everyone) > 2 else ()), None):
        return pair
    return irreducible(everyone, lambda rest: len(rest) > 2 and cannot_be_apart(rest))


def _common_need(search: ConflictSearch, root: Subproblem) -> _Finding | None:
    """Two members, and something that neither can avoid."""
    routes, routers = root.routes, search.routers
    for pair in search.problem.apart:
        common = routes[pair[0]].risks & search.risks.held_against(pair[0], {pair[1]: routes[pair[1]].risks})
        plainest_first = sorted(pair, key=lambda member: len(routers[member].problem.via))
        for risk in sorted(common):
            if not any(routers[m].detour(routes[m], frozenset(), frozenset([risk]), ()) for m in plainest_first):
                return pair, f"Neither can avoid {_Names(search.risks).of([risk])}."
    return None


def _narrow_cut(search: ConflictSearch) -> _Finding | None:
    """Members with a common end, and a cut with too few nodes and links for them. One alone is a common need."""
    for bundle in search.bundles:
        if len(cut := bundle.flow(frozenset()).cut) > 1:
            hub, names = search.problem.network.nodes[bundle.hub], _Names(search.risks).of(cut, "or")
            return bundle.members, f'Of the routes that end at "{hub}", two must share {names}.'
    return None


def _least_shared(problem: Problem, budget: Budget) -> str:
    relaxed = problem._replace(protect=Protection(f"max-{problem.protect}"))
    closest = ConflictSearch(relaxed, budget)
    lead = "The best routes found share" if run(closest, budget).stopped else "At best they share"
    if not closest.best:
        return ""
    shared = {conflict.risk for conflict in closest.risks.conflicts([route.risks for route in closest.best])}
    return f"{lead} {_Names(closest.risks).of(shared)}, which {relaxed.protect} allows."


class _Names:
    """Risks as a planner would name them."""

    def __init__(self, risks: Risks) -> None:
        self.risks = risks

    def of(self, risks: Iterable[int], conjunction: str = "and") -> str:
        names = list(map(self._name, sorted(risks)))
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
        return _joined(names, conjunction)

    def _name(self, risk: int) -> str:
        risks = self.risks
        if risk < risks.first_link:
            return f'the node "{risks.problem.network.nodes[risk]}"'
        if risk < risks.first_group:
            return f"the link {link_name(risks.members[0], risk - risks.first_link)}"
        return f'the risk group "{risks.numbers.names[risk - risks.first_group]}"'


def _joined(words: Sequence[str], conjunction: str = "and") -> str:
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
