"""Both methods against enumeration, and the audit of `auto`'s bounds."""

from collections import Counter

import pytest
from audit.plan_cases import plan_case
from audit.plan_rules import Plans
from audit.test_faults import plant
from audit.witness import Unsound

from support import exact
from viapath import plan
from viapath.instances.model.diverse_set import ROUTE_FIELDS
from viapath.instances.model.plan_problem import Service
from viapath.planning import completion, search
from viapath.planning.relaxation import Lagrangian, Relaxation

SEEDS = range(200, 320)
HASTY = {"patience": 60, "alone": 1, "nodes": 1, "searches": 0, "core_to_serve": 0, "core_to_save": 0, "dive_steps": 0}


def audit(seeds, **tuning):
    return sum((Plans().audit(plan_case(seed), **tuning) for seed in seeds), Counter())


@pytest.mark.parametrize("tuning", [{}, HASTY], ids=["as it is", "cut short"])
def test_no_bound_loses_a_plan(tuning):
    checked = audit(SEEDS, **tuning)
    assert all(checked[rule] for rule in ("answer", "Lagrangian bound", "pricing", "completion", "reported bound"))


@pytest.mark.parametrize("method", ["auto", "q3"])
def test_a_plan_equals_enumeration(method):
    fields = set()
    for case in map(plan_case, range(50, 150)):
        made = plan(case.network, case.requests, method, each_way=case.each_way, time_limit=None)
        best = min(value for value, _ in case.plans())
        assert (made.status, exact(made.unserved), exact(made.cost)) == ("optimal", *best), case
        for row in (request.to_dict() for request, it in zip(case.requests, made.results, strict=True) if it.paths):
            fields.update(row, *row.get("members", ()), [row["protect"]])
    assert fields >= {*ROUTE_FIELDS, "srlg", "backups", "backup_limits", "apart", "shortest", "max-node", "max-link"}


FAULTS = {
    "the bound forgets what may be left out": (Lagrangian.bound, "unserved * self.cost_counts", "0"),
    "prices that fall are overlooked": (Relaxation._priced, "paths * np.maximum", "0 * np.maximum"),
    "a child takes what it avoids": (completion.Completion.complete, "{use}, taken,", "{use}, taken | {use},"),
    "an earlier answer stands though more was avoided": (
        completion.Completion._cheapest,
        "each.avoided <= node.avoided",
        "True",
    ),
    "paths that may share avoid a link together": (completion._is_disjoint, "paths == 1", "True"),
    "a service shares more than alone": (Service.shares_too_much, "> self.sharing", "> (9, 9, 9)"),
    "a service must be left out to be counted": (
        search._least_sum,
        "service.least_cost < math.inf",
        "service.demand > 1",
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_the_audit_catches_a_planted_fault(monkeypatch, name):
    plant(monkeypatch, *FAULTS[name])
    with pytest.raises(Unsound):
        audit(SEEDS)
