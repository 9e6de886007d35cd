"""A limit on a path's sum of one attribute, in whole numbers, so that every method can decide it exactly."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from viapath.instances.model.costs import Grain, grain_of
from viapath.instances.model.network import Network

_ROUNDING = 1e-14
"""The share by which a sum may exceed its limit and still equal it: either may have been rounded to 15 digits."""


class Limit(NamedTuple):
    """A path meets the limit if, and only if, the `amounts` of its arcs sum to at most `most`.

    All are whole numbers, and `most` is below 2⁵³, so floating point decides that without error.
    """

    name: str
    amounts: Sequence[float]
    """For each arc, in multiples of `unit`; infinite where there is no way. One object serves many requests."""
    most: float
    unit: float

    @classmethod
    def of(cls, network: Network, name: str, limit: float) -> Limit:
        """Count in the attribute's common decimal unit. If it has none, round down to the limit's last bits."""
        amounts, unit, whole, _ = network.derived(_grain, name)
        if whole and limit / unit < 2**52:
            slack = Fraction(min(limit * _ROUNDING, unit / 4))
            return cls(name, amounts, float((Fraction(repr(limit)) + slack) // Fraction(repr(unit))), unit)
        unit = max(math.ulp(limit), 1e-300)
        most = min((limit + min(limit * _ROUNDING, 0.25)) // unit, 2.0**53 - 1)
        return cls(name, network.derived(_rounded_down, name, unit), most, unit)


def _grain(network: Network, name: str) -> Grain:
    return grain_of(_known(network, name))


def _rounded_down(network: Network, name: str, unit: float) -> tuple[float, ...]:
    return tuple(
        amount if amount == math.inf else min(amount, 2.0**54 * unit) // unit for amount in _known(network, name)
    )


def _known(network: Network, name: str) -> list[float]:
    """An arc whose amount is missing or negative can only be one that the request bans."""
    amounts = list(network.amounts(name))
    for arc in network.derived(unusable_arcs, name):
        amounts[arc] = math.inf
    return amounts


def unusable_arcs(network: Network, name: str) -> list[int]:
    """The arcs whose amount is missing or negative."""
    amounts = network.amounts(name)
    if all(amount >= 0 for amount in set(amounts)):
        return []
    return [arc for arc, amount in enumerate(amounts) if not amount >= 0]
