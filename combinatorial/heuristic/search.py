"""The method `heuristic`: the dissertation's beam, negotiation over cheap orders, and backups laid down first."""

from __future__ import annotations

import math
from heapq import nsmallest

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.backup_first import backup_first
from viapath.combinatorial.heuristic.beam import Beam
from viapath.combinatorial.heuristic.negotiation import Negotiation
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.obstacles import presolve
from viapath.combinatorial.stops import Passage
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget, LimitReached


def solve_heuristic(problem: PathProblem, budget: Budget) -> Outcome:
    """Find good paths in polynomial time and memory. They are called optimal only if they meet the lower bound."""
    graph = Graph.of(problem)
    if (stops := presolve(problem, graph)) is None:
        return Outcome(Proof.OBSTACLE)
    incumbent, bound = Incumbent(Backups(stops.problem, graph, budget)), 0.0
    budget.publish(lambda: incumbent.outcome(Reason.HEURISTIC, bound))
    try:
        estimate, first = Estimate(stops, graph, budget), incumbent.backups.first
        bound = estimate.at_source
        if math.inf in (first.sharing, bound):
            return Outcome(Proof.OBSTACLE)
        _improve(incumbent, estimate, budget)
        sharing, backup_cost = incumbent.backups.value(first)
        if not incumbent.beaten_by(sharing, bound + backup_cost):
            return incumbent.outcome(Proof.BOUND)
        for _ in backup_first(incumbent, estimate, budget, TUNING.backups_first):
            budget.check()
    except LimitReached as limit:
        return incumbent.outcome(limit.reason, bound)
    return incumbent.outcome(Reason.HEURISTIC, bound)


def first_paths(incumbent: Incumbent, estimate: Estimate, budget: Budget) -> None:
    """Give an exact search an incumbent, for a bounded amount of work."""
    try:
        _improve(
            incumbent, estimate, budget.aside(TUNING.first_paths if estimate.exact else TUNING.first_paths_by_trees)
        )
    except LimitReached:
        budget.check()


def _improve(incumbent: Incumbent, estimate: Estimate, budget: Budget) -> None:
    """Offer paths to the incumbent. The estimate at the source is finite, and the mandatory elements leave a backup."""
    if not estimate.exact:
        _reorder_and_negotiate(incumbent, estimate, budget)
        return
    sharing, backup_cost = incumbent.backups.value(incumbent.backups.first)
    Beam(incumbent, estimate, budget).run()
    for tried, (cost, order) in enumerate(_orders(estimate, budget)):
        enough = tried >= TUNING.orders and incumbent.value[0] == sharing
        if enough or incumbent.value <= (sharing, cost + backup_cost):
            break
        Negotiation(incumbent, estimate, budget, {}).run(order, TUNING.rounds)


def _reorder_and_negotiate(incumbent: Incumbent, estimate: Estimate, budget: Budget) -> None:
    """Where legs keep meeting, the penalties that they leave behind lead the local search to another order."""
    with budget.importing():
        from viapath.combinatorial.heuristic.ordering import Ordering

    ordering, negotiation = Ordering(estimate, budget), Negotiation(incumbent, estimate, budget, {})
    for _ in range(TUNING.reorderings):
        legs = ordering.legs(negotiation.history)
        order = ordering.improved(ordering.first(legs), legs)
        if negotiation.run(order, TUNING.rounds_per_reordering):
            break


def _orders(estimate: Estimate, budget: Budget) -> list[tuple[float, tuple[Passage, ...]]]:
    """Cheap orders of the stops, each with the cost of its shortest legs, cheapest first."""
    stops = estimate.stops
    width = 4 * TUNING.orders
    level: list[tuple[float, float, int, tuple[Passage, ...]]] = [(0.0, stops.start.cost, stops.todo, (stops.start,))]
    for _ in range(stops.todo.bit_length() + 1):
        budget.check()
        level = nsmallest(
            width,
            (
                (cost + leg + rest, cost + leg + passage.cost, todo ^ passage.bit, (*order, passage))
                for _, cost, todo, order in level
                for distance, rest, passage in estimate[todo].options
                if (leg := distance[order[-1].exit]) + rest < math.inf
            ),
        )
    return [(cost, order) for _, cost, _, order in level]
