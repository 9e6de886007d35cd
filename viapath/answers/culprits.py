"""Why a diverse set has no routes, in the network's own names. It has no say in the status."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from viapath.answers.reasons import diagnose
from viapath.combinatorial.conflict_search.risks import Risks
from viapath.combinatorial.conflict_search.search import ConflictSearch, Subproblem
from viapath.combinatorial.stops import link_name
from viapath.instances import Protection, Reason
from viapath.instances.model.diverse_problem import DiverseProblem
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import run

_PATIENCE = 200_000
"""The ticks that each question about the reason may take. The first may take as many as the proof did."""
_MOST_NAMED = 6

_Finding: TypeAlias = tuple[Sequence[int], str]
"""The members to blame, and a sentence on what is in their way."""


def diagnose_set(problem: DiverseProblem, ids: Sequence[object], budget: Budget) -> tuple[Reason, str]:
    """Name the fewest members that are to blame for an infeasibility which a method has proved, and what they need."""
    patience = max(_PATIENCE, budget.work)
    culprits: Sequence[int] = range(len(problem.members))
    try:
        search = ConflictSearch(problem, budget.aside(patience))
        root = search.root() if problem.protect.strict else None
        if root is None:
            return _infeasible_alone(problem, ids, budget, patience)
        if not (found := _narrow_cut(search) or _common_need(search, root)):
            culprits = _culprits(problem, budget)
            found = culprits, _least_shared(problem.among(culprits), budget.aside(_PATIENCE))
        culprits, obstruction = found
    except LimitReached:
        obstruction = ""
    names = [
        f'"{ids[member]}"' + (" (on a cheapest route)" if member in problem.shortest else "") for member in culprits
    ]
    rule = f"{problem.protect}-disjoint" + (" and in different risk groups" if problem.srlg else "")
    verdict = f"The members {_joined(names)} cannot {'' if len(culprits) == 2 else 'all '}be {rule}."
    return Reason.NOT_DIVERSE, f"{verdict} {obstruction}".strip()


def _infeasible_alone(
    problem: DiverseProblem, ids: Sequence[object], budget: Budget, patience: float
) -> tuple[Reason, str]:
    """Some member is known to be: in a max- mode, any routes would do together."""
    doubtful = []
    for member in range(len(problem.members)):
        answer = has_routes(problem.among([member]), budget.aside(patience))
        if answer is False:
            _, sentence = diagnose(problem.members[member], budget)
            return Reason.MEMBER_INFEASIBLE, f'The member "{ids[member]}" has no route even alone. {sentence}'
        if answer is None:
            doubtful.append(f'"{ids[member]}"')
    return Reason.MEMBER_INFEASIBLE, f"The member {_joined(doubtful, 'or')} has no route even alone."


def has_routes(problem: DiverseProblem, budget: Budget) -> bool | None:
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


def _culprits(problem: DiverseProblem, budget: Budget) -> Sequence[int]:
    """Two members that cannot be apart; or else what is left when each that is not needed for that is dropped."""
    culprits = list(range(len(problem.members)))
    if len(culprits) == 2:
        return culprits
    for pair in problem.apart:
        if has_routes(problem.among(pair), budget.aside(_PATIENCE)) is False:
            return pair
    for member in range(len(problem.members)):
        rest = [other for other in culprits if other != member]
        if len(rest) > 2 and has_routes(problem.among(rest), budget.aside(_PATIENCE)) is False:
            culprits = rest
    return culprits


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


def _least_shared(problem: DiverseProblem, budget: Budget) -> str:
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
            return f"the link {link_name(risks.problem.members[0], risk - risks.first_link)}"
        return f'the risk group "{risks.groups[risk - risks.first_group]}"'


def _joined(words: Sequence[str], conjunction: str = "and") -> str:
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
