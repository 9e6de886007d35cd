"""A request with `srlg` in a max- mode, answered as a set of two members: the active path and its backup.

Counting shared groups makes even the best backup for a given path NP-hard, which the searches for a single route take
to be a shortest path. The searches for a set assume nothing of the kind.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from viapath.instances import Protection, Reason
from viapath.instances.model.costs import grain
from viapath.instances.model.diverse_problem import DiverseProblem
from viapath.instances.model.outcome import Outcome, Solution
from viapath.instances.model.problem import PathProblem
from viapath.instances.runtime.budget import Budget

_ACTIVE, _BACKUP = 0, 1


def needs_a_set(problem: PathProblem) -> bool:
    """Whether only the methods for sets can answer it."""
    return problem.srlg and not problem.protect.strict


def solve_as_set(run: Callable[[DiverseProblem, Budget], Outcome], problem: PathProblem, budget: Budget) -> Outcome:
    """Answer it with a method for sets. Alternatives come from Lawler's partition of the unlisted active paths."""
    listed: list[Solution] = []
    candidates: list[tuple[Solution, frozenset[int], int]] = []
    parts = [(problem.banned, 0)]
    solve = partial(_solve, run, problem, budget.aside())
    budget.publish(lambda: Outcome(Reason.TIME_LIMIT, tuple(listed)))
    while True:
        for banned, fixed in parts:
            outcome = solve(banned, frozenset() if problem.total else frozenset([_BACKUP]))
            if outcome.stopped:
                return replace(outcome, solutions=tuple(listed), bound=None) if listed else outcome
            candidates += [(solution, banned, fixed) for solution in outcome.solutions]
        if not candidates:
            break
        best, banned, fixed = chosen = min(candidates, key=lambda candidate: _value(problem, candidate[0]))
        candidates.remove(chosen)
        if not problem.total:
            outcome = solve(banned | _off(problem, best.active), frozenset([_ACTIVE]))
            if outcome.stopped:
                return replace(outcome, solutions=(*listed, best), bound=None)
            best = outcome.solutions[0]
        listed.append(best)
        if len(listed) > problem.alternatives:
            break
        parts = list(_deviations(problem, best.active, banned, fixed))
    return replace(outcome, solutions=tuple(listed))


def _solve(
    run: Callable[[DiverseProblem, Budget], Outcome],
    problem: PathProblem,
    budget: Budget,
    banned: frozenset[int],
    free: frozenset[int],
) -> Outcome:
    """The best pair whose active path takes no `banned` arc."""
    alone = problem._replace(protect=Protection.NONE, srlg=False, total=False, backup_limits=(), alternatives=0)
    members = alone._replace(banned=banned), alone._replace(via=(), via_links=(), limits=problem.backup_limits)
    pair = DiverseProblem(problem.network, members, ((_ACTIVE, _BACKUP),), problem.protect, srlg=True, free=free)
    outcome = run(pair, budget)
    paths = [solution.active for solution in outcome.solutions]
    return replace(outcome, solutions=(Solution(paths[_ACTIVE], (paths[_BACKUP],)),) if paths else ())


def _deviations(
    problem: PathProblem, path: Sequence[int], banned: frozenset[int], fixed: int
) -> Iterator[tuple[frozenset[int], int]]:
    """Part the other paths by where they first leave this one. None leaves it within its first `fixed` links."""
    arcs = _arcs(problem, path)
    for length in range(fixed, len(path)):
        yield banned | _off(problem, path[:length]) | {arcs[length]}, length


def _off(problem: PathProblem, beginning: Sequence[int]) -> set[int]:
    """The arcs by which a path could leave this beginning."""
    network, arcs = problem.network, _arcs(problem, beginning)
    tails = (network.ends[arc // 2][arc % 2] for arc in arcs)
    return {network.arc_from(tail, link) for tail in tails for link in network.incident[tail]} - set(arcs)


def _arcs(problem: PathProblem, path: Sequence[int]) -> list[int]:
    network, node, arcs = problem.network, problem.source, []
    for link in path:
        arcs.append(network.arc_from(node, link))
        node = sum(network.ends[link]) - node
    return arcs


def _value(problem: PathProblem, solution: Solution) -> tuple[int, int, int, float]:
    network, paths = problem.network, (solution.active, *solution.backups)
    nodes = set.intersection(*({node for link in path for node in network.ends[link]} for path in paths))
    groups = set.intersection(*({group for link in path for group in network.links[link].srlg} for path in paths))
    costs = network.derived(grain).costs
    cost = math.fsum(costs[arc] for path in (paths if problem.total else paths[:1]) for arc in _arcs(problem, path))
    return len(nodes) if problem.protect.counts_nodes else 0, len(set(paths[0]) & set(paths[1])), len(groups), cost
