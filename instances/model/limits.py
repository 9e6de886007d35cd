"""A limit on a path's sum of one attribute, in whole numbers, so that every method decides it in the same way."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from viapath.instances.model.costs import Grain, grain_of
from viapath.instances.model.network import Network
from viapath.instances.model.tolerances import as_written, is_within, with_margin

_BEYOND_ANY_LIMIT = 2.0**54


class Limit(NamedTuple):
    """A path that meets the limit has `amounts` that sum to at most `most`.

    All are whole numbers, and `most` is below 2⁵³, so floating point decides that without error.
    """

    name: str
    amounts: Sequence[float]
    """For each arc, in multiples of `unit`; infinite just where there is no way. One object serves many requests."""
    most: float
    unit: float
    rounded_from: float | None = None
    """The limit as it was given, if the amounts had to be rounded down. A path may then pass here, and yet break it."""

    @classmethod
    def of(cls, network: Network, name: str, limit: float) -> Limit:
        """Count in the attribute's common decimal unit. If it has none, round down to the limit's last binary digit."""
        most, (_, unit, whole, _) = with_margin(limit), network.derived(_grain, name)
        if whole and (steps := most // as_written(unit)) < 2**53:
            return cls(name, network.derived(_in_own_unit, name), float(steps), unit)
        unit = max(math.ulp(float(most)), 1e-300)
        return cls(name, network.derived(_rounded_down, name, unit), float(most // Fraction(unit)), unit, limit)

    def is_broken_by(self, network: Network, arcs: Sequence[int]) -> bool:
        """Whether a path that keeps within `most` does so only by rounding."""
        if self.rounded_from is None:
            return False
        return not is_within([network.amounts(self.name)[arc] for arc in arcs], self.rounded_from)


def _grain(network: Network, name: str) -> Grain:
    """An amount that is missing or negative can only be on an arc that the request bans."""
    return grain_of([amount if amount >= 0 else math.inf for amount in network.amounts(name)])


def _in_own_unit(network: Network, name: str) -> list[float]:
    return _capped(network, network.derived(_grain, name).costs)


def _rounded_down(network: Network, name: str, unit: float) -> list[float]:
    def steps(amount: float) -> float:
        if not 0 <= amount < _BEYOND_ANY_LIMIT * unit:
            return math.inf
        whole, rest = divmod(amount, unit)
        return whole if rest else float(as_written(amount) // Fraction(unit))  # as written, it may be a little less

    return _capped(network, list(map(cache(steps), network.amounts(name))))


def _capped(network: Network, amounts: Sequence[float]) -> list[float]:
    """An arc whose amount is infinite is still an arc, so that a search finds the same graph under every measure."""
    arcs = zip(amounts, network.arc_costs, strict=True)
    return [min(amount, _BEYOND_ANY_LIMIT) if cost < math.inf else cost for amount, cost in arcs]


def unusable_arcs(network: Network, name: str) -> list[int]:
    """The arcs whose amount is missing or negative."""
    amounts = network.amounts(name)
    if all(amount >= 0 for amount in set(amounts)):
        return []
    return [arc for arc, amount in enumerate(amounts) if not amount >= 0]
