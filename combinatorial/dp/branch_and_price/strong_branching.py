"""Strong branching with pseudo-costs: try a few candidates out on the master, and remember what each has gained."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from viapath.combinatorial.dp.branch_and_price.branching import Branch, Branching
from viapath.combinatorial.dp.branch_and_price.layers import Mask
from viapath.combinatorial.dp.branch_and_price.master import Fractional, RestrictedMaster
from viapath.combinatorial.tuning import TUNING


class StrongBranching:
    """Remembers what each branching's two branches added to the cost. Gains below `slight` count as that."""

    def __init__(self, master: RestrictedMaster, slight: float) -> None:
        self.master, self.slight = master, slight
        self._rates: dict[Hashable, list[float]] = {}

    def choose(
        self,
        branchings: Sequence[Branching],
        alive: Mask,
        sides: Mapping[int, int],
        solution: Fractional,
        cutoff: float,
    ) -> list[Branch]:
        """The branches of the branching that promises to raise both bounds most, with the more hopeful branch first."""
        legs, effects = [leg.edges for leg, _ in solution.legs], set[bytes]()
        edges, starts = np.concatenate(legs), np.cumsum([0, *map(len, legs[:-1])])
        for branching in sorted(branchings, key=lambda branching: -min(branching.shares)):
            if branching.name in self._rates or len(effects) == TUNING.strong_branchings:
                continue
            branches = [branch.of(alive) for branch in branching.branches()[:2]]
            # Branchings that rule out the same legs, as those along one contested stretch do, are tried only once.
            effect = np.logical_and.reduceat([branch[edges] for branch in branches], starts, axis=1).tobytes()
            if effect not in effects:
                effects.add(effect)
                costs = (min(self.master.try_out(branch, sides), cutoff) for branch in branches)
                self._rates[branching.name] = [
                    max(cost - solution.cost, self.slight) / max(share, 0.01)
                    for cost, share in zip(costs, branching.shares, strict=True)
                ]
        best = max(branchings, key=lambda branching: math.prod(self._gains(branching)))
        (first, second, *others), gains = best.branches(), self._gains(best)
        return [first, second, *others] if gains[0] <= gains[1] else [second, first, *others]

    def _gains(self, branching: Branching) -> list[float]:
        return [
            rate * share for rate, share in zip(self._rates.get(branching.name, (0, 0)), branching.shares, strict=True)
        ]
