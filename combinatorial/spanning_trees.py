"""A bound on the legs between many stops that needs no table over their subsets."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence

from viapath.combinatorial.stops import Passage, Stops
from viapath.instances.budget import Budget

_ASCENT_STEPS = 60
_ASCENT_WORK = 200_000
"""A step takes the square of the number of stops, so very many stops get fewer steps."""
_PRICED_BELOW = 2.0**40
"""Prices are eighths, so below this every sum of whole costs and prices is exact."""


class TreeBound:
    """The legs between the stops to do form a spanning tree, and one more leads from them to the finish.

    A path has two legs at each stop. So a price may be added to each leg's end there, and taken off twice, without
    changing the cost of any path; the right prices make the cheapest tree nearly a path (Held and Karp, 1970).
    """

    def __init__(self, stops: Stops, leg: Callable[[Passage, Passage], float], budget: Budget) -> None:
        self._stops = stops
        self._inside = dict.fromkeys((passage.bit for passage in stops.passages), math.inf)
        """Each stop's own links, in their cheaper direction."""
        self.prices = dict.fromkeys(self._inside, 0.0)
        self._gaps = {bit: dict.fromkeys(self._inside, math.inf) for bit in self._inside}
        self._first, self._last = (dict.fromkeys(self._inside, math.inf) for _ in range(2))
        for passage in stops.passages:
            budget.check()
            self._inside[passage.bit] = min(self._inside[passage.bit], passage.cost)
            self._first[passage.bit] = min(self._first[passage.bit], leg(stops.start, passage))
            self._last[passage.bit] = min(self._last[passage.bit], leg(passage, stops.finish))
            for other in stops.passages:
                gap = min(self._gaps[passage.bit][other.bit], leg(passage, other))
                self._gaps[passage.bit][other.bit] = self._gaps[other.bit][passage.bit] = gap
        self._ascend(budget)

    def beyond_first_leg(self, todo: int) -> float:
        """With the price of the stop that comes next, a bound on the cost from that stop's entry on."""
        return self._tree([bit for bit in self._inside if bit & todo])[0]

    def _tree(self, bits: Sequence[int]) -> tuple[float, list[int]]:
        """The priced cost of a cheapest tree (Prim) and last leg, and the stops at the ends of those legs."""
        prices = self.prices
        last = min(bits, key=lambda bit: self._last[bit] + prices[bit])
        total = self._last[last] + prices[last] + self._stops.finish.cost
        total += sum(self._inside[bit] - 2 * prices[bit] for bit in bits)
        ends, joined = [last], bits[0]
        nearest, parents = dict.fromkeys(bits[1:], math.inf), dict.fromkeys(bits, joined)
        while nearest:
            gaps, price = self._gaps[joined], prices[joined]
            for bit, least in nearest.items():
                if (gap := gaps[bit] + price + prices[bit]) < least:
                    nearest[bit], parents[bit] = gap, joined
            joined = min(nearest, key=nearest.__getitem__)
            total += nearest.pop(joined)
            ends += joined, parents[joined]
        return total, ends

    def _ascend(self, budget: Budget) -> None:
        """Raise the prices of stops with too many legs and lower the others, and keep the best prices seen."""
        bits, best, best_prices = list(self._inside), -math.inf, self.prices
        for step in range(min(_ASCENT_STEPS, _ASCENT_WORK // len(bits) ** 2 + 1)):
            budget.check()
            total, ends = self._tree(bits)
            first = min(bits, key=lambda bit: self._first[bit] + self.prices[bit])
            total += self._first[first] + self.prices[first]
            if not total < _PRICED_BELOW:
                break
            if total > best:
                best, best_prices = total, self.prices
            legs, stride = Counter([first, *ends]), 0.2 * 0.93**step * best / len(bits)
            self.prices = {bit: round(8 * (self.prices[bit] + stride * (legs[bit] - 2))) / 8 for bit in bits}
        self.prices = best_prices
