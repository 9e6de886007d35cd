"""The rows of `no_return`, and the cuts of `reach_flow`, that a fractional path violates.

Take any set of nodes that holds a goal's origin. The path leaves that set by an arc, or takes the goal from within it.
By the max-flow min-cut theorem, these cuts together say just what the flow says.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import pyomo.core as pyo

from viapath.milp.families import add_row
from viapath.milp.minimum_cut import Support, minimum_cut
from viapath.milp.reference.flow import Arc, Flow
from viapath.milp.reference.inequalities import Goal, goals_of, no_return, steps_of
from viapath.milp.tuning import TUNING

_SLIGHT = 1e-6


class Separator:
    """Adds rows to one flow's block."""

    def __init__(self, flow: Flow) -> None:
        self._flow, self._goals = flow, goals_of(flow)
        self._layers = [layer for goal in self._goals for layer in self._layers_round(goal)]

    def add_violated(self) -> int:
        """Add the rows that the variables' present values violate, and return how many."""
        flow, enough = self._flow, (pyo.value(self._flow.served) or 0) - TUNING.violation
        amounts: dict[Arc, float] = {arc: x.value for arc, x in flow.x.items() if x.value and x.value > _SLIGHT}

        def amount(arcs: Iterable[Arc]) -> float:
            return sum(amounts[arc] for arc in sorted(amounts.keys() & arcs))

        returns = [no_return(flow, *step) for step in steps_of(flow, amounts)]
        returns = [(onward, before) for onward, before in returns if amount(onward) > amount(before) + TUNING.violation]
        for onward, before in returns:
            add_row(flow.block, "no_return", flow.on(onward, before) <= 0)
        cuts = dict.fromkeys(layer for layer in self._layers if amount(layer) < enough)
        cuts |= dict.fromkeys(cut for goal in self._goals for cut in self._minimum_cuts(goal, amounts, enough))
        for cut in cuts:
            add_row(flow.block, "reach_cut", flow.on(sorted(cut)) >= flow.served)
        return len(returns) + len(cuts)

    def _layers_round(self, goal: Goal) -> Iterator[frozenset[Arc]]:
        """The cuts at each number of hops from the goal. Where many routes tie, minimum cuts take long to get there."""
        layer, within = goal.arcs, set[int]()
        while layer:
            self._flow.budget.check()
            yield layer
            within |= (tails := {arc.tail for arc in layer})
            if goal.origin in tails:
                return
            layer = frozenset(arc for node in tails for arc in self._flow.into[node] if arc.tail not in within)

    def _minimum_cuts(self, goal: Goal, amounts: Mapping[Arc, float], enough: float) -> Iterator[frozenset[Arc]]:
        """That which is nearest to the origin, and that which is nearest to the goal, if too little crosses them."""
        flow, sink, (origin, last) = self._flow, len(self._flow.nodes), goal
        flow.budget.check()
        forward: Support = [{} for _ in range(sink + 1)]
        backward: Support = [{} for _ in range(sink + 1)]
        for arc, amount in amounts.items():
            head = sink if arc in last else arc.head
            forward[arc.tail][head] = backward[head][arc.tail] = forward[arc.tail].get(head, 0) + amount
        if near := minimum_cut(forward, origin, [sink], enough):
            yield frozenset(arc for node in near for arc in flow.out[node] if arc.head not in near or arc in last)
        if near and (far := minimum_cut(backward, sink, [origin], enough)):
            entering = (arc for node in far for arc in flow.into[node])
            yield frozenset(arc for arc in (*entering, *last) if arc.tail not in far)
