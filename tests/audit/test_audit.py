from collections import Counter

import pytest

from audit.cases import compatible, pairs
from audit.searches import SEARCHES


@pytest.mark.parametrize("name", SEARCHES)
def test_no_rule_loses_a_solution(name):
    search, checked, met = SEARCHES[name], Counter(), set()
    rules = search.rules.split(", ")
    for case, checks in search.suite():
        checked += checks
        if case.solutions and checks[rules[0]]:
            met.update(pairs(case.features))
    assert [rule for rule in rules if not checked[rule]] == []
    assert [pair for pair in pairs(search.features) if compatible({*pair, *search.always}) and pair not in met] == []
