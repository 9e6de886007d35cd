"""Why a diverse set has no routes, in the network's own names. It has no say in the status."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

from viapath.answers.reasons import diagnose
from viapath.combinatorial.diverse.risks import Risks
from viapath.combinatorial.diverse.search import ConflictSearch
from viapath.combinatorial.stops import link_name
from viapath.instances import Protection, Reason
from viapath.instances.budget import Budget, LimitReached
from viapath.instances.diverse.problem import DiverseProblem
from viapath.instances.steps import run

_PATIENCE = 200_000
"""The ticks that each question about the reason may take. About one member, it may take as many as the proof did."""
_MOST_NEEDS = 3
_MOST_NAMED = 6


def diagnose_set(problem: DiverseProblem, ids: Sequence[object], budget: Budget) -> tuple[Reason, str]:
    """Name the fewest members that are to blame for an infeasibility which a method has proved, and what they need."""
    patience, doubtful = max(_PATIENCE, budget.work), []
    for member in range(len(problem.members)):
        answer = has_routes(problem.among([member]), budget.aside(patience))
        if answer is False:
            _, sentence = diagnose(problem.members[member], budget)
            return Reason.MEMBER_INFEASIBLE, f'The member "{ids[member]}" has no route even alone. {sentence}'
        if answer is None:
            doubtful.append(f'"{ids[member]}"')
    if not problem.protect.strict:  # any routes would do together
        return Reason.MEMBER_INFEASIBLE, f"The member {_joined(doubtful, 'or')} has no route even alone."
    culprits = _culprits(problem, budget)
    names = [
        f'"{ids[member]}"' + (" (on a cheapest route)" if member in problem.shortest else "") for member in culprits
    ]
    rule = f"{problem.protect}-disjoint" + (" and in different risk groups" if problem.srlg else "")
    verdict = f"The members {_joined(names)} cannot {'' if len(culprits) == 2 else 'all '}be {rule}."
    try:
        return Reason.NOT_DIVERSE, f"{verdict} {_obstruction(problem.among(culprits), budget)}".strip()
    except LimitReached:
        return Reason.NOT_DIVERSE, verdict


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


def _obstruction(problem: DiverseProblem, budget: Budget) -> str:
    """What two members both need, or a cut that is too narrow for all, or else the least that they can share."""
    search = ConflictSearch(problem, budget.aside(5 * _PATIENCE))
    root = search.root()
    if root is None:
        return ""
    risks, names = search.risks, _Names(search.risks)
    if len(problem.members) == 2:
        common = {conflict.risk for conflict in risks.conflicts([route.risks for route in root.routes])}
        unavoidable = (risk for risk in sorted(common) if not search.avoiding(root, risk, 0))
        if needed := list(islice(unavoidable, _MOST_NEEDS)):
            return f"Neither can avoid {names.of(needed)}."
    for bundle in search.bundles:
        if cut := bundle.flow(frozenset()).cut:
            hub = problem.network.nodes[bundle.hub]
            return f'Of the routes that end at "{hub}", two must share {names.of(cut, "or")}.'
    relaxed = problem._replace(protect=Protection(f"max-{problem.protect}"))
    closest = ConflictSearch(relaxed, budget.aside(_PATIENCE))
    outcome = run(closest, closest.budget)
    shared = {conflict.risk for conflict in risks.conflicts([route.risks for route in closest.best])}
    lead = "The best routes found share" if outcome.stopped else "At best they share"
    return f"{lead} {names.of(shared)}, which {relaxed.protect} allows." if shared else ""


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
