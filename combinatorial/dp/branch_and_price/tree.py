"""Branch and bound over legs, for the solutions that share no more than some allowance."""

from __future__ import annotations

import math
import sys
from collections.abc import Generator, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viapath.combinatorial.dp.branch_and_price.branching import Part, Splits
from viapath.combinatorial.dp.branch_and_price.layers import Floats, Layers, Mask
from viapath.combinatorial.dp.branch_and_price.master import Tolls, TollSetter
from viapath.combinatorial.dp.branch_and_price.pricing import Subgraph
from viapath.combinatorial.dp.branch_and_price.separation import Conflicts, Use
from viapath.combinatorial.dp.branch_and_price.strong_branching import Trials
from viapath.combinatorial.dp.faces import Faces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.heuristic.guided import Hint
from viapath.combinatorial.incumbent import Incumbent
from viapath.instances.budget import Budget
from viapath.instances.costs import TOLERANCE

_LEGS_PER_OWNER = 2
"""How many new legs from one passage the toll setter hears of in a round."""
_PLUNGE = 0.2
"""A part is taken up at once if its bound is within this share of the way from the least bound to the incumbent."""
_FIRST_PENALTY, _PENALTY_GROWTH, _MOST_PENALTY = 2, 6, 1e7
"""What a leg that does not exist costs, in typical legs. A low penalty keeps the tolls low, and the searches short."""
_MOST_SIDES = 5
"""The most faces whose sides the backup is held to. Each doubles its layer."""


class Allowance(NamedTuple):
    """How many nodes and links may be shared, and the most `sharing` that this comes to."""

    nodes: int
    links: int
    sharing: float
    exact: bool
    """Whether no solution shares less, so that the cost decides. If not, any one solution will do."""


class Subproblem(NamedTuple):
    """The solutions that use only these edges, share these risks, and have these faces on these sides."""

    bound: float
    age: int
    edges: NDArray[np.uint8]
    """As packed bits."""
    conceded: frozenset[int]
    sides: Mapping[int, int]


class Tree:
    """Iterating over it searches until no solution within the allowance can beat the incumbent."""

    def __init__(
        self, incumbent: Incumbent, estimate: Estimate, allowance: Allowance, faces: Faces | None, budget: Budget
    ) -> None:
        self.incumbent, self.estimate, self.allowance = incumbent, estimate, allowance
        self.graph, self.problem = graph, problem = estimate.graph, incumbent.backups.problem
        self.layers = layers = Layers(estimate.stops, incumbent.backups, faces, budget)
        arcs = np.nan_to_num(graph.costs, posinf=0)
        costs = np.r_[arcs, arcs * problem.total, np.zeros(layers.nothing + 1 - 2 * layers.arcs)]
        self._typical = estimate.at_source / (layers.ends + 1) or graph.mean_cost
        self.setter = TollSetter(layers, costs, self._typical, allowance[:2], budget)
        self.conflicts = Conflicts(layers, incumbent.backups, self.setter)
        self._penalty = _FIRST_PENALTY * self._typical
        """The highest that a subproblem with a true mixture has needed."""
        self._ages = count(-1, -1)
        self._trials = Trials(self.setter, 1e-5 * self._typical)
        self._waiting: list[Subproblem] = []
        self.hint: Hint | None = None
        self.bound = 0.0
        """No solution within the allowance costs less, but for those that the incumbent has seen."""
        self.subproblems = self.contested = 0
        """How many have been taken up, and in how many of them the paths were in each other's way."""

    @property
    def _ceiling(self) -> float:
        """A subproblem whose bound is above this holds nothing better than the incumbent."""
        sharing, cost = self.incumbent.value
        if sharing > self.allowance.sharing:
            return math.inf
        if sharing < self.allowance.sharing or not self.allowance.exact:
            return -math.inf
        return cost - 1 if (self.graph.whole and cost < 2**53) or not cost else cost * (1 - TOLERANCE / 2)

    def __iter__(self) -> Iterator[None]:
        layers, waiting = self.layers, self._waiting
        alive, sides = np.ones(len(layers.item), bool), dict[int, int]()
        if layers.faces:
            sides[layers.faces.largest] = 0
            alive &= ~layers.against(layers.faces.largest, 0, np.arange(len(alive)))
        following = [Subproblem(0.0, 0, np.packbits(alive), frozenset(), sides)]
        while following or waiting:
            subproblem = following.pop() if following else heappop(waiting)
            if subproblem.bound <= self._ceiling:
                self.subproblems += 1
                parts = yield from self._settle(subproblem)
                if parts and parts[0].bound <= self.bound + _PLUNGE * (self._ceiling - self.bound):
                    following.append(parts.pop(0))
                for part in parts:
                    heappush(waiting, part)
                yield

    def _settle(self, subproblem: Subproblem) -> Generator[None, None, list[Subproblem]]:
        """Raise the subproblem's bound as far as tolls can, and return its parts unless that rules it out."""
        setter, bound = self.setter, subproblem.bound
        alive = np.unpackbits(subproblem.edges, count=len(self.layers.item)).view(bool)
        # The largest face comes first, and has its side by definition. A backup that costs nothing could go round any.
        sides = dict(
            list(subproblem.sides.items())[1 : 1 + _MOST_SIDES * (self.problem.total and self.problem.backups == 1)]
        )
        subgraph = Subgraph(self.layers, alive, sides)
        setter.restrict(alive, sides)
        setter.concede({(risk, risk) for risk in subproblem.conceded})
        setter.penalise(penalty := self._penalty)
        while True:
            use = Use(self.layers, setter.solve())
            tolls = setter.tolls(use.mixture, setter.costs)
            self._offer_most_used(use)
            broken = self.conflicts.add_broken(use)
            prices = subgraph.search(tolls.prices)
            bound = max(bound, latest := self._bound(tolls, subgraph, prices))
            self.bound = max(self.bound, min(bound, self._waiting[0].bound if self._waiting else bound))
            if bound > self._ceiling:
                return []
            changed, shortfall = self._add_legs(subgraph, prices) or broken, use.mixture.shortfall
            if shortfall > 1e-6 and penalty < _MOST_PENALTY * self._typical:
                # Once further legs could not save much of the penalty, only a higher one can raise the bound.
                if not broken and (not changed or use.mixture.cost - latest < shortfall * penalty / 4):
                    if self._is_empty(subgraph, use):
                        return []
                    setter.penalise(penalty := _PENALTY_GROWTH * penalty)
            elif not changed:
                break
            yield
        if use.mixture.shortfall <= 1e-6:
            self._penalty = penalty
        self.hint = Hint(use.passages, self._node_tolls(tolls))
        if self._ceiling < math.inf or self.subproblems == 1:
            alive = subgraph.within(tolls.prices, self._ceiling - latest)
        for leg, _ in use.mixture.legs:
            alive[leg.edges] = True
        parts = self._split(subproblem, alive, sides, use)
        return [narrower for part in parts for narrower in self._narrowed(subproblem, bound, alive, part)]

    def _bound(self, tolls: Tolls, subgraph: Subgraph, prices: Floats) -> float:
        """The tolls' constant, and for each stop the least that the leg from it can add, less all that rounding can."""
        layers, least = self.layers, np.zeros(self.layers.ends + 2)
        np.minimum.at(least, layers.stop_of[subgraph.closing_owner], prices)
        least[-1] *= self.problem.backups
        size = tolls.magnitude + subgraph.lift * len(least) * self.problem.backups
        steps = self.graph.size + len(self.setter.sets) + len(least) if self.graph.whole else 4
        return tolls.constant + math.fsum(least) - steps * sys.float_info.epsilon * size

    def _is_empty(self, subgraph: Subgraph, use: Use) -> bool:
        """Whether the tolls show that a solution would cost more than nothing even if every arc were free."""
        tolls = self.setter.tolls(use.mixture, np.zeros_like(self.setter.costs))
        return self._bound(tolls, subgraph, subgraph.search(tolls.prices)) > TOLERANCE * tolls.magnitude

    def _node_tolls(self, tolls: Tolls) -> dict[int, float]:
        on_arcs = (tolls.prices - self.setter.costs)[: self.layers.arcs]
        arcs = np.flatnonzero(on_arcs)
        return dict(zip(self.layers.heads[arcs].tolist(), on_arcs[arcs].tolist(), strict=True))

    def _add_legs(self, subgraph: Subgraph, prices: Floats) -> bool:
        """Tell the toll setter of each owner's legs of the most negative price. Returns whether any was new."""
        gainful = np.flatnonzero(prices < -1e-8 * self._typical)
        gainful = gainful[np.argsort(prices[gainful])]
        added, counts = False, [0] * self.layers.owners
        for closing, owner in zip(gainful.tolist(), subgraph.closing_owner[gainful].tolist(), strict=True):
            if counts[owner] < _LEGS_PER_OWNER:
                counts[owner] += 1
                added |= self.setter.add_leg(subgraph.leg(closing))
        return added

    def _split(self, subproblem: Subproblem, alive: Mask, sides: Mapping[int, int], use: Use) -> list[Part]:
        """A side says most. Where the mixture leaves nothing else open, any choice of the active path's will do."""
        splits = Splits(self.conflicts, np.flatnonzero(alive), use)
        if parts := splits.by_side(subproblem.sides, self.estimate):
            return parts
        risks = list(splits.risks(subproblem.conceded))
        self.contested += bool(risks)
        if candidates := [*splits.successions(), *risks, *splits.contested_nodes()] or list(splits.forks()):
            parts = self._trials.strongest(candidates, alive, sides, use.mixture, self._ceiling + 1)
            if all(len(part.without) or part.concedes for part in parts):  # the search must end whatever the mixture
                return parts
        parts, walk = splits.first_choice()
        if walk:
            self._offer(walk)
        return parts

    def _narrowed(self, subproblem: Subproblem, bound: float, alive: Mask, part: Part) -> Iterator[Subproblem]:
        """The part as a subproblem, unless it is empty or shares more than is allowed."""
        conceded, edges = subproblem.conceded.union(part.concedes), part.of(alive)
        for risk in part.concedes:
            self.conflicts.add_pair(risk, risk)
        nodes = sum(risk < self.graph.size for risk in conceded)
        if nodes <= self.allowance.nodes and len(conceded) - nodes <= self.allowance.links and edges.any():
            sides = {**subproblem.sides, **dict(part.sides)}
            yield Subproblem(bound, next(self._ages), np.packbits(edges), conceded, sides)

    def _offer_most_used(self, use: Use) -> None:
        """Offer the walk along each owner's most used leg, if that takes in every stop."""
        layers, stops = self.layers, self.layers.stops
        legs = {layers.stop_of[leg.owner]: leg for leg, _ in sorted(use.mixture.legs, key=lambda pair: pair[1])}
        leg, passage, todo, arcs = legs.get(layers.ends), stops.start, stops.todo, list[int]()
        while leg and layers.before[leg.owner].passage is passage:
            if (passage := layers.after[leg.after].passage) is not stops.enter(passage.entry, todo):
                return
            arcs += leg.items.tolist()
            if passage is stops.finish:
                self._offer(arcs)
                return
            leg, todo = legs.get(layers.stop_of[leg.after]), todo ^ passage.bit

    def _offer(self, walk: Sequence[int]) -> None:
        loopless = len(set(self.graph.nodes_along(self.problem.source, walk))) > len(walk)
        if loopless and self.graph.cost(walk) < self._ceiling + 1:
            self.incumbent.offer(walk)
