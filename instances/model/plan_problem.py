"""Services that are to be routed together, within the channels' capacities.

Demands and capacities are whole numbers of one unit, so no rounding can overfill a channel.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from viapath.instances.model.capacities import Capacities
from viapath.instances.model.costs import grain
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.model.status import Reason
from viapath.instances.model.tolerances import PLAN_GAP

Routes: TypeAlias = Sequence[Solution | None]
"""For each service its paths, or None if it is left out."""

_EXACT_BELOW = 10**12


class Service(NamedTuple):
    """The cost of each of its paths counts. It may take no arc whose channel is too small for it."""

    problem: Problem
    demand: int
    alone: Solution | None = None
    """Its best paths if it were alone, or the best that have been found."""
    least_cost: float = 0.0
    """A bound on its cost in the network's `Grain`; infinite if it has no paths even alone."""
    sharing: tuple[float, ...] | None = None
    """The most nodes, links and groups that its paths may share. None until that is known."""

    @property
    def is_defined(self) -> bool:
        """Whether it is known which paths it may have."""
        return self.problem.protect.strict or not self.problem.apart or self.sharing is not None

    @property
    def is_alone_cheapest(self) -> bool:
        """Whether `alone` is proved best, and meets its limits exactly."""
        return self.sharing is not None and self.alone is not None and self.admits(self.alone)

    def shares_too_much(self, solution: Solution) -> bool:
        """Whether paths that a search has found may share more than the service would alone."""
        problem = self.problem
        if problem.protect.strict or not problem.apart:
            return False
        return self.sharing is None or problem.value(solution)[:-1] > self.sharing

    def admits(self, solution: Solution) -> bool:
        """Whether such paths share no more than they may, and meet their limits exactly."""
        problem = self.problem
        if self.shares_too_much(solution):
            return False
        routes = zip(problem.paths, problem.arcs(solution), strict=True)
        return not any(limit.is_broken_by(problem.network, arcs) for path, arcs in routes for limit in path.limits)


class PlanProblem(NamedTuple):
    """The least demand left unserved, and then the least sum of demand × cost."""

    capacities: Capacities
    services: list[Service]
    """A search replaces each as it learns more of it."""
    room: Sequence[int]
    """What each channel has left beside the routes that are kept."""
    unit: Fraction
    """What one unit of demand is in the user's terms."""

    def channels(self, service: Service, solution: Solution) -> list[int]:
        """Each channel that the paths take, as often as they do."""
        if self.capacities.each_way:
            return [arc for arcs in service.problem.arcs(solution) for arc in arcs]
        return [link for links in solution for link in links]

    def cost(self, service: Service, solution: Solution) -> float:
        """That of one unit of demand, in the network's `Grain`."""
        costs = self.capacities.network.derived(grain).costs
        return math.fsum([costs[arc] for arcs in service.problem.arcs(solution) for arc in arcs])

    def overfull(self, routes: Routes) -> list[int]:
        """The channels that have no room for these routes."""
        loads = Counter[int]()
        for service, solution in zip(self.services, routes, strict=True):
            for channel in self.channels(service, solution) if solution else ():
                loads[channel] += service.demand
        return sorted(channel for channel, load in loads.items() if load > self.room[channel])

    def value(self, routes: Routes) -> tuple[int, float]:
        """The demand left out, and the cost."""
        pairs = list(zip(self.services, routes, strict=True))
        cost = math.fsum([service.demand * self.cost(service, solution) for service, solution in pairs if solution])
        return sum(service.demand for service, solution in pairs if not solution), cost

    def cutoff(self, value: float, of_cost: bool) -> float:
        """A plan that is better than this value has at most so much. docs/reference/tolerances.md has the rule."""
        is_whole = not of_cost or self.capacities.network.derived(grain).whole
        return value - 1 if is_whole and value < _EXACT_BELOW else value * (1 - PLAN_GAP) if value else -1


class PlanOutcome(NamedTuple):
    """What a method has found. The bounds are in the problem's units."""

    routes: Routes
    unserved_bound: float = 0
    bound: float = 0
    """On the cost of any plan that leaves no more out."""
    stopped: Reason | None = None
    """Why there is no proof."""
