"""Which risk groups, and which bans on links, make a request infeasible."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from viapath.answers.irreducible import irreducible
from viapath.instances import InputError, Network, Protection, Request
from viapath.instances.errors import listed
from viapath.instances.model.bans import group_members
from viapath.instances.model.constraints import Constraint, constraints_of
from viapath.instances.model.expectation import OPEN
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.model.request import changed

Solve: TypeAlias = Callable[[PathProblem], Outcome]

_BANS = "avoid_groups", "at_least"
_MOST_GROUPS = 12
"""Each group that is tried costs a search, and a longer list explains nothing."""


def shared_groups_to_blame(problem: PathProblem, solve: Solve) -> str:
    """A sentence on the groups that no two paths can keep apart on. It is empty if the paths fail without them too.

    The groups that the best pair shares are enforced, round by round, until no pair is left. Then each is dropped that
    is not needed for that.
    """
    if not (problem.srlg and (solutions := solve(problem._replace(srlg=False)).solutions)):
        return ""
    blamed = first = _shared(problem, solutions[0])
    for group in first[:_MOST_GROUPS]:
        if _is_infeasible(solve(_single_route_without(problem, group))):
            return f'The risk group "{group}" lies on every route between the two.'
    while len(blamed) <= _MOST_GROUPS and (outcome := solve(_with_only(problem, blamed))).solutions:
        blamed = blamed + _shared(problem, outcome.solutions[0])
    if len(blamed) > _MOST_GROUPS or outcome.stopped:
        return f"The best pair of paths that meets the rest of the request shares {_named(first, 'the risk groups')}."
    needed = irreducible(blamed, lambda groups: bool(groups) and _is_infeasible(solve(_with_only(problem, groups))))
    return f"Every pair of paths that meets the rest of the request shares {_named(needed, 'one of the risk groups')}."


def bans_to_blame(network: Network, request: Request, solve: Solve) -> str:
    """A sentence on the avoided groups and the `at_least` that leave no solution, or else on what is left out."""
    for end in map(network.find_node, (request.source, request.target)):
        for group in sorted(network.groups_at([end]).intersection(request.avoid_groups)):
            return f'No route can avoid the risk group "{group}", since it holds "{network.nodes[end]}".'

    def solved_with(bans: Sequence[Constraint]) -> Outcome:
        groups, least = ([value for field, value in bans if field == name] for name in _BANS)
        srlg = request.srlg and request.protect.strict
        fewer = changed(request, avoid_groups=groups, at_least=dict(least), srlg=srlg, alternatives=0, expect=OPEN)
        return solve(PathProblem.of(Problem.of(network, fewer)))

    bans = [each for each in constraints_of(request) if each.field in _BANS]
    with suppress(InputError):  # a link that they ban may lack a number that is limited
        if bans and solved_with(()).solutions:
            if len(bans) <= _MOST_GROUPS:
                bans = irreducible(bans, lambda fewer: bool(fewer) and _is_infeasible(solved_with(fewer)))
            groups = [value for field, value in bans if field == "avoid_groups"]
            causes = [f"avoiding {_named(groups, 'the risk groups')}"] if groups else []
            causes += [f"asking for {each}" for each in bans if each.field == "at_least"]
            cause = " and ".join(causes)
            return f"{cause[0].upper()}{cause[1:]} is what rules it out."
    return _left_out(request, [str(each) for each in bans if each.field == "at_least"])


def _left_out(request: Request, least: Sequence[str]) -> str:
    sentences = ["What is to be avoided was left out."] * bool(request.avoid or request.avoid_links)
    return " ".join(sentences + [f"Only links with {' and '.join(least)} are allowed."] * bool(least))


def _is_infeasible(outcome: Outcome) -> bool:
    return not (outcome.solutions or outcome.stopped)


def _shared(problem: PathProblem, solution: Solution) -> list[str]:
    active, backup = ({group for link in path for group in problem.network.link_groups[link]} for path in solution)
    return sorted((active & backup) - problem.common_groups)


def _single_route_without(problem: PathProblem, group: str) -> PathProblem:
    arcs = (2 * link + way for link in problem.network.derived(group_members)[group] for way in (0, 1))
    plain = problem._replace(via=(), via_links=(), protect=Protection.NONE, srlg=False, limits=(), backup_limits=())
    return plain._replace(banned=problem.banned.union(arcs))


def _with_only(problem: PathProblem, groups: Collection[str]) -> PathProblem:
    """The problem as if there were no other groups."""
    links = [
        link._replace(srlg=link.srlg.intersection(groups)) if link.srlg else link for link in problem.network.links
    ]
    node_groups = {node: own.intersection(groups) for node, own in problem.network.node_groups.items()}
    return problem._replace(network=replace(problem.network, links=links, node_groups=node_groups))


def _named(groups: Sequence[str], several: str) -> str:
    names = listed((f'"{group}"' for group in groups), _MOST_GROUPS)
    return f"{several if len(groups) > 1 else 'the risk group'} {names}"
