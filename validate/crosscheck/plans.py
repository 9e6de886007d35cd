"""Whether plans for the same requests contradict each other."""

from collections.abc import Sequence
from itertools import permutations

from viapath.instances.model.plan import Plan
from viapath.instances.model.tolerances import PLAN_GAP, cheaper
from viapath.validate.crosscheck.comparison import Verdict


def judge_plans(plans: Sequence[Plan]) -> tuple[Verdict, list[str]]:
    """The verdict, and each plan that beats another's bound."""
    faults = []
    for claim, found in permutations(plans, 2):
        if cheaper(found.unserved, least := claim.unserved_bound, PLAN_GAP):
            faults.append(f"{claim.method} must leave out {least:.15g}, but {found.method} {found.unserved:.15g}")
        elif found.unserved <= claim.unserved and cheaper(found.cost, least := claim.bound, PLAN_GAP):
            faults.append(f"{claim.method} has the bound {least:.15g}, but {found.method} the cost {found.cost:.15g}")
    proved = all(plan.status.proved for plan in plans)
    return Verdict.DISAGREE if faults else Verdict.AGREE if proved else Verdict.INCONCLUSIVE, faults
