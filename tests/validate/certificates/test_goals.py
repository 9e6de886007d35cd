from itertools import product

import pytest

from support import network_of
from viapath import DiverseSet, Member
from viapath.validate.certificates.goals import optimal
from viapath.validate.certificates.model import model_of

NETWORK = network_of("s a 1 x, a b 1 y, b t 1 z, s a 2 y, a t 3 x, s b 4")
ROUTES = [[0, 2, 4], [6, 2, 4], [0, 8], [6, 8], [10, 4], [10, 3, 8]]


def holds(goal, value):
    counts = dict(zip(goal.model.kinds, value.sharing, strict=True))
    within = all(counts[kind] <= most for kind, most in goal.allowance.items())
    return within and (goal.cutoff is None or value.cost < goal.cutoff)


@pytest.mark.parametrize("srlg", [False, True])
@pytest.mark.parametrize("protect", ["node", "max-node", "max-link"])
def test_the_goals_of_a_claim_hold_the_better_solutions_and_no_others(protect, srlg):
    model = model_of(NETWORK, DiverseSet([Member("s", "t")] * 2, protect, srlg=srlg))
    values = {pair: value for pair in product(map(tuple, ROUTES), repeat=2) if (value := model.value(pair))}
    assert len(values) > 1
    for claim, claimed in values.items():
        goals = optimal(model, [claim])
        for value in values.values():
            assert any(holds(goal, value) for goal in goals) == (value < claimed)
