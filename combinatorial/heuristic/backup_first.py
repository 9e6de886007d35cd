"""A search for any solution at all, where every cheap active path walls the backup in."""

import math
from collections import defaultdict
from collections.abc import Iterator

from viapath.combinatorial.a_star import a_star
from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.state_space import StateSpaceRelaxation
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Arcs, Graph
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.obstacles import presolve
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Protection
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget, LimitReached

_TICKS_PER_ARC = 1.5
"""To build a graph and its blocks."""


def backup_first(incumbent: Incumbent, estimate: Estimate, budget: Budget, tries: int = 100) -> Iterator[None]:
    """Lay a backup down, and look greedily for an unprotected path in what is left. Then try another backup.

    It ends once the incumbent shares as little as any solution can.
    """
    backups = incumbent.backups
    problem, graph = backups.problem, backups.graph
    penalties: dict[int, float] = defaultdict(float)
    penalties |= dict.fromkeys(backups.certain, math.inf if backups.strict else graph.mean_cost * graph.size)
    for _ in range(tries if problem.protect.has_backup else 1):
        if incumbent.value[0] == backups.first.sharing or not estimate.is_quick:
            return
        banned = set(problem.banned)
        if problem.protect.has_backup:
            _, backup = a_star(graph, problem.source, problem.target, budget, penalties=penalties) or (0, ())
            for risk in backups.spread(backup) - backups.certain:
                penalties[risk] += graph.mean_cost / 2
                links = backups.numbers.links_at(risk)
                banned.update(2 * link + back for link in links for back in (0, 1))
        for active in _greedy_paths(problem, frozenset(banned), budget):
            incumbent.offer(active)
        yield


def _greedy_paths(problem: PathProblem, banned: frozenset[int], budget: Budget) -> list[Arcs]:
    """What weighted A* finds without these arcs, in a little work."""
    rest = problem._replace(protect=Protection.NONE, banned=banned, srlg=False, total=False, alternatives=0)
    graph = Graph(problem.network, banned)
    budget.spend(_TICKS_PER_ARC * len(graph.costs))
    if (stops := presolve(rest, graph)) is None:
        return []
    found, estimate = Incumbent(Backups(stops.problem, graph, budget)), Estimate(stops, graph, budget)
    brief = budget.aside(TUNING.work_beside_backup)
    try:
        for _ in StateSpaceRelaxation(found, estimate, brief, TUNING.greed).steps():
            brief.check()
    except LimitReached:
        budget.check()
    return list(found.kept)
