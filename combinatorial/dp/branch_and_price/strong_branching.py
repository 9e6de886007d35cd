"""The choice among splits: by trying a few out on the linear programme, and by what earlier trials have shown."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from viapath.combinatorial.dp.branch_and_price.branching import Part, Split
from viapath.combinatorial.dp.branch_and_price.layers import Mask
from viapath.combinatorial.dp.branch_and_price.master import Mixture, TollSetter

_TRIALS = 4
"""How many splits are tried out for one subproblem."""


class Trials:
    """Remembers what each split's two parts added to the cost. Gains below `slight` count as that."""

    def __init__(self, setter: TollSetter, slight: float) -> None:
        self.setter, self.slight = setter, slight
        self._rates: dict[Hashable, list[float]] = {}

    def strongest(
        self, splits: Sequence[Split], alive: Mask, sides: Mapping[int, int], mixture: Mixture, ceiling: float
    ) -> list[Part]:
        """The parts of the split that promises to raise both bounds most, with the more hopeful part first."""
        legs, effects = [leg.edges for leg, _ in mixture.legs], set[bytes]()
        edges, starts = np.concatenate(legs), np.cumsum([0, *map(len, legs[:-1])])
        for split in sorted(splits, key=lambda split: -min(split.shares)):
            if split.name in self._rates or len(effects) == _TRIALS:
                continue
            parts = [part.of(alive) for part in split.parts()[:2]]
            # Splits that rule out the same legs, as those along one contested stretch do, are tried only once.
            effect = np.logical_and.reduceat([part[edges] for part in parts], starts, axis=1).tobytes()
            if effect not in effects:
                effects.add(effect)
                costs = (min(self.setter.try_out(part, sides), ceiling) for part in parts)
                self._rates[split.name] = [
                    max(cost - mixture.cost, self.slight) / max(share, 0.01)
                    for cost, share in zip(costs, split.shares, strict=True)
                ]
        best = max(splits, key=lambda split: math.prod(self._gains(split)))
        (first, second, *others), gains = best.parts(), self._gains(best)
        return [first, second, *others] if gains[0] <= gains[1] else [second, first, *others]

    def _gains(self, split: Split) -> list[float]:
        return [rate * share for rate, share in zip(self._rates.get(split.name, (0, 0)), split.shares, strict=True)]
