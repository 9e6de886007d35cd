"""The search for sets of stops that are not joined to the rest."""

from itertools import combinations, permutations
from operator import ne

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from viapath.milp.branch_and_price.cuts import subtours

ASSIGNMENTS = [after for after in permutations(range(1, 8)) if after[0] != 7 and all(map(ne, after, range(7)))]
"""Each stop's successor. No leg leads from the source to the target, or from a stop to itself."""


@given(st.lists(st.sampled_from(ASSIGNMENTS), min_size=1, max_size=3))
def test_a_subtour_is_found_just_if_there_is_one(successors):
    between = np.zeros((8, 8))
    for assignment in successors:
        between[range(7), assignment] += 1 / len(successors)

    def violated(stops):
        return between[np.ix_(stops, stops)].sum() > len(stops) - 1 - (0 in stops) + 0.01

    found = [sorted(stops) for stops in subtours(between)]
    assert all(map(violated, found))
    assert bool(found) == any(violated(stops) for size in range(2, 7) for stops in combinations(range(1, 7), size))
