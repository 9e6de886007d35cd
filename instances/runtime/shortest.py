"""A member that must take a cheapest route, restated as a limit on its cost."""

from collections.abc import Callable

from viapath.instances.model.costs import grain, rounded_sum
from viapath.instances.model.limits import Limit
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import Problem
from viapath.instances.model.tolerances import TIE
from viapath.instances.runtime.budget import LimitReached


def with_shortest(problem: Problem, solve: Callable[[Problem], Outcome]) -> Problem:
    """Give each path that must be a cheapest one a last limit: the least that it can cost alone."""
    network, paths = problem.network, list(problem.paths)
    for place, path in enumerate(paths):
        if not path.shortest:
            continue
        alone = solve(problem._replace(paths=(path._replace(shortest=False),), apart=()))
        if alone.stopped:
            raise LimitReached(alone.stopped, alone.detail)
        arcs = network.arcs_from(path.source, alone.solutions[0][0]) if alone.solutions else ()
        least = rounded_sum(network.arc_costs[arc] for arc in arcs) / (1 if network.derived(grain).whole else 1 - TIE)
        paths[place] = path._replace(limits=(*path.limits, Limit.of(network, network.cost_name, least)))
    return problem._replace(paths=tuple(paths))
