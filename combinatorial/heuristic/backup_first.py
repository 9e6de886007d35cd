"""A search for any solution at all, where every cheap active path walls the backup in."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.state_space import Relaxation
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.obstacles import survey
from viapath.combinatorial.stops import Obstacle
from viapath.instances import Protection
from viapath.instances.budget import Budget

_STEPS = 25
"""The steps that the search beside one backup may take."""
_GREED = 1.15


def backup_first(incumbent: Incumbent, estimate: Estimate, budget: Budget, tries: int = 100) -> Iterator[None]:
    """Lay a backup down, and look greedily for an unprotected path in what is left. Then try another backup."""
    if not estimate.is_quick:
        return
    backups = incumbent.backups
    problem, graph = backups.problem, backups.graph
    tolls: dict[int, float] = defaultdict(float)
    tolls |= dict.fromkeys(backups.certain, math.inf if backups.strict else graph.mean_cost * graph.size)
    for _ in range(tries if problem.protect.has_backup else 1):
        banned = set(problem.banned)
        if problem.protect.has_backup:
            backup = graph.cheapest(problem.source, problem.target, graph.distances_to(problem.target), (), tolls)
            for risk in backups.spread(backup or ()) - backups.certain:
                tolls[risk] += graph.mean_cost / 2
                links = problem.network.incident[risk] if risk < graph.size else backups.links_at(risk)
                banned.update(2 * link + back for link in links for back in (0, 1))
        rest = problem._replace(
            protect=Protection.NONE, banned=frozenset(banned), srlg=False, total=False, alternatives=0
        )
        left = Graph(problem.network, banned)
        yield
        try:
            beside = Estimate(survey(rest, left), left, budget)
        except Obstacle:
            continue
        found = Incumbent(Backups(rest, left, budget))
        yield from islice(Relaxation(found, beside, budget, _GREED).tighten(), _STEPS)
        for active in found.kept:
            incumbent.offer(active)
