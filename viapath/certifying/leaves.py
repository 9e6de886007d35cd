"""From the master's duals, in floating point, to a leaf in whole numbers that the checker accepts."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from viapath.certifying.naming import Name
from viapath.instances import Network
from viapath.instances.model.costs import grain_of
from viapath.validate.certificates.bound import refutes
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.names import Names

Leaf: TypeAlias = Mapping[Name, int]
"""The multiplier of each row."""

_DENOMINATORS = (1, 2, 3, 4, 12, *(10**power for power in range(2, 40)))
_ROWS_KEPT = 2000


class Leaves:
    """Makes the leaves of one goal. `row` and `branching` are the checker's own."""

    def __init__(self, goal: Goal) -> None:
        network, names = goal.model.network, Names(goal)
        self._goal, self.row, self.branching = goal, lru_cache(_ROWS_KEPT)(names.row), names.branching
        self.unit = unit_of(network, network.cost_name, goal.cutoff)
        self.cost_row = None if goal.cutoff is None else ("cost", self.unit)

    def accepts(self, leaf: Leaf, closed: frozenset[int]) -> bool:
        """The checker's verdict on a leaf for the subproblem that has closed these items."""
        return refutes(self._goal, closed, [(self.row(name), multiplier) for name, multiplier in leaf.items()])

    def rounded(self, multipliers: Mapping[Name, float], excess: float, closed: frozenset[int]) -> Leaf | None:
        """A leaf with small numbers. With 1 for the cost row, the multipliers' bound is over the mark by `excess`."""
        if self.cost_row is None:
            largest = max(multipliers.values(), default=1.0)
            multipliers, excess = {name: each / largest for name, each in multipliers.items()}, excess / largest
        else:
            multipliers = {self.cost_row: 1.0, **multipliers}
        return next((leaf for leaf in self._roundings(multipliers, excess) if self.accepts(leaf, closed)), None)

    def _roundings(self, multipliers: Mapping[Name, float], excess: float) -> Iterator[Leaf]:
        """With the least denominator that is likely to lose less than the excess, and then with safer ones."""
        values = np.array(list(multipliers.values()))
        sizes = np.array([abs(self.row(name).most) + 1 for name in multipliers], float)
        denominators = iter(_DENOMINATORS)
        for affordable in (excess, excess / 10**2, excess / 10**6):
            for denominator in denominators:
                whole = np.round(values * denominator)
                if np.abs(whole / denominator - values) @ sizes < affordable:
                    yield {name: int(each) for name, each in zip(multipliers, whole.tolist(), strict=True) if each}
                    break


def unit_of(network: Network, attribute: str, size: Fraction | None) -> float:
    """The common unit of an attribute. If it has none, a power of ten that is negligible in a sum of this size."""
    unit = network.derived(_common_unit, attribute)
    if unit is None:
        digits = math.log10(size or max(amount for amount in network.amounts(attribute) if amount < math.inf))
        unit = float(f"1e{max(math.floor(digits) - 16, -320)}")
    return int(unit) if unit.is_integer() and unit < 2**53 else unit


def _common_unit(network: Network, attribute: str) -> float | None:
    grain = grain_of([amount for amount in set(network.amounts(attribute)) if amount >= 0])
    return grain.unit if grain.whole else None
