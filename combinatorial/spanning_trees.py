"""Held and Karp's (1970) Lagrangian bound by spanning trees, which needs no table over the subsets of the stops."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence

from viapath.combinatorial.stops import Passage, Stops
from viapath.combinatorial.tuning import TUNING
from viapath.instances.runtime.budget import Budget

_ASCENT_WORK = 200_000
"""A step takes the square of the number of stops, so very many stops get fewer steps."""
_EXACT_BELOW = 2.0**44
"""Multipliers are eighths, and are used only while all legs together cost less, so no sum of whole costs is rounded."""
_TICKS_PER_PAIR = 0.1


class TreeBound:
    """The legs between the stops to do form a spanning tree, and one more leads from them to the finish.

    A path has two legs at each stop. So a Lagrange multiplier may be added to each leg's end there, and taken off
    twice, without changing the cost of any path; the right multipliers make the cheapest tree nearly a path.

    A tree has no directions. So each leg and each stop's own links count in whichever direction is the cheaper, and
    the bound holds with a cost each way, with one-way links and for any order that is asked for.
    """

    def __init__(self, stops: Stops, leg: Callable[[Passage, Passage], float], budget: Budget) -> None:
        self._stops, self._budget = stops, budget
        self._inside = dict.fromkeys((passage.bit for passage in stops.passages), math.inf)
        """Each stop's own links, in their cheaper direction."""
        self.multipliers = dict.fromkeys(self._inside, 0.0)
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
        costs = [self._inside, self._first, self._last, *self._gaps.values()]
        if sum(cost for some in costs for cost in some.values() if cost < math.inf) + stops.finish.cost < _EXACT_BELOW:
            self._ascend()

    def beyond_first_leg(self, todo: int) -> float:
        """With the multiplier of the stop that comes next, a bound on the cost from that stop's entry on."""
        return self._tree([bit for bit in self._inside if bit & todo])[0]

    def _tree(self, bits: Sequence[int]) -> tuple[float, list[int]]:
        """The Lagrangian cost of a cheapest tree (Prim) and last leg, and the stops at the ends of those legs."""
        multipliers = self.multipliers
        last = min(bits, key=lambda bit: self._last[bit] + multipliers[bit])
        total = self._last[last] + multipliers[last] + self._stops.finish.cost
        total += sum(self._inside[bit] - 2 * multipliers[bit] for bit in bits)
        ends, joined = [last], bits[0]
        nearest, parents = dict.fromkeys(bits[1:], math.inf), dict.fromkeys(bits, joined)
        while nearest:
            gaps, multiplier = self._gaps[joined], multipliers[joined]
            for bit, least in nearest.items():
                if (gap := gaps[bit] + multiplier + multipliers[bit]) < least:
                    nearest[bit], parents[bit] = gap, joined
            joined = min(nearest, key=nearest.__getitem__)
            total += nearest.pop(joined)
            ends += joined, parents[joined]
        self._budget.spend(_TICKS_PER_PAIR * len(bits) * (len(bits) + 12))
        return total, ends

    def _ascend(self) -> None:
        """Subgradient ascent: raise the multipliers of stops with too many legs, lower the others, keep the best."""
        bits, best, best_multipliers = list(self._inside), -math.inf, self.multipliers
        for step in range(min(TUNING.ascent_steps, _ASCENT_WORK // len(bits) ** 2 + 1)):
            self._budget.check()
            total, ends = self._tree(bits)
            first = min(bits, key=lambda bit: self._first[bit] + self.multipliers[bit])
            total += self._first[first] + self.multipliers[first]
            if total == math.inf:
                break
            if total > best:
                best, best_multipliers = total, self.multipliers
            legs, stride = Counter([first, *ends]), 0.2 * 0.93**step * best / len(bits)
            self.multipliers = {bit: round(8 * (self.multipliers[bit] + stride * (legs[bit] - 2))) / 8 for bit in bits}
        self.multipliers = best_multipliers
