"""The walk through a certificate: one tree for each goal of the result, and a refutation at each leaf."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from viapath.instances import Network, Result, Status
from viapath.instances.model.question import Question
from viapath.validate.certificates.bound import refutes
from viapath.validate.certificates.faults import Fault, at, require
from viapath.validate.certificates.goals import Goal, infeasible, optimal, with_shortest
from viapath.validate.certificates.graph import Route
from viapath.validate.certificates.model import Model, model_of
from viapath.validate.certificates.names import Names, index
from viapath.validate.certificates.rows import Row

Certificate: TypeAlias = dict[str, Any]
VERSION = 1

_COEFFICIENTS_PER_ITEM, _COEFFICIENTS_PER_ROW = 2, 100
_MULTIPLIERS_BELOW = 2**1024


def check_certificate(network: Network, request: Question, result: Result, certificate: Any) -> list[str]:
    """Why the certificate does not prove the result optimal, or the request infeasible; nothing if it does."""
    model = model_of(network, request)
    try:
        require(isinstance(certificate, dict), "it is no JSON object")
        require(certificate.get("version") == VERSION, f"it is not of version {VERSION}, which this release reads")
        goals = goals_of(model, result, certificate.get("cheapest", {}))
        trees = certificate.get("trees")
        require(isinstance(trees, list) and len(trees) == len(goals), f"the number of its trees is not {len(goals)}")
        for number, (goal, tree) in enumerate(zip(goals, trees, strict=True)):
            with at(f"tree {number}"):
                _check_tree(goal, tree)
    except ValueError as fault:
        return [f"the certificate does not prove the result: {str(fault).rstrip('.')}"]
    return []


def goals_of(model: Model, result: Result, cheapest: Any) -> list[Goal]:
    """All that a result claims. `cheapest` has a cheapest route, as link ids, for members that must take one."""
    require(result.status.proved, f"a result that is {result.status} claims nothing")
    require(isinstance(cheapest, dict), "the cheapest routes are no JSON object")
    shortest = {path: demand.shortest for path, demand in enumerate(model.demands) if demand.shortest is not None}
    routes = {path: _route(model, path, cheapest[name]) for path, name in shortest.items() if name in cheapest}
    # Without a member's route, more counts as a solution. That does no harm to a proof that there is none.
    require(result.status == Status.INFEASIBLE or len(routes) == len(shortest), "a cheapest route is missing")
    model, goals = with_shortest(model, routes)
    return goals + _claims(model, result)


def _claims(model: Model, result: Result) -> list[Goal]:
    if result.status == Status.INFEASIBLE:
        return [infeasible(model)]
    listed = [routing.paths for routing in result.routings]
    require(all(len(paths) == len(model.demands) for paths in listed), "the result has too few paths, or too many")
    solutions = [[_route(model, number, path.links) for number, path in enumerate(paths)] for paths in listed]
    return optimal(model, solutions, model.alternatives)


def _route(model: Model, path: int, links: Any) -> Route:
    """The arcs that follow these links from a path's source. Whether they are a path is for the model to say."""
    require(isinstance(links, list | tuple) and all(isinstance(link, str) for link in links), "a route lists link ids")
    route, node = [], model.demands[path].source
    for link in links:
        route.append(model.network.arc_from(node, model.network.find_link(link)))
        node = model.graph.heads[route[-1]]
    return route


def _check_tree(goal: Goal, tree: Any) -> None:
    """The steps are a tree's nodes in depth-first order. Each deals with the subproblem on top of the stack."""
    is_tree = isinstance(tree, dict) and isinstance(tree.get("rows"), list) and isinstance(tree.get("steps"), list)
    require(is_tree, "a tree has a list of rows and a list of steps")
    if "drawing" in tree:
        with at("drawing"):
            goal = goal._replace(embedding=Names(goal).embedding(tree["drawing"]))
    names = Names(goal)
    rows, closed = _Rows(names, tree["rows"], goal.model.size), set(goal.closed())
    trail: list[int] = []
    """The items that branchings have closed, in order."""
    stack: list[tuple[int, object, int]] = [(0, None, 0)]
    """For each open subproblem, the length of its parent's trail, its branching, and which child it is."""
    for number, step in enumerate(tree["steps"]):
        with at(f"step {number}"):
            require(stack, "no subproblem is left for it")
            length, branching, child = stack.pop()
            closed.difference_update(trail[length:])
            trail[length:] = set(names.branching(branching)[child] if number else ()) - closed
            closed.update(trail[length:])
            match step:
                case {"branch": name}:
                    stack += [(len(trail), name, child) for child in reversed(range(len(names.branching(name))))]
                case {"leaf": [*terms]}:
                    is_empty = refutes(goal, closed, map(rows.multiple, terms))
                    require(is_empty, "its bound does not rule out a better solution")
                case _:
                    raise Fault("a step is a branch or a leaf")
    require(not stack, "it leaves a subproblem open")


class _Rows:
    """A tree's rows. A short name can stand for a row over the whole network, so only so many are kept built."""

    def __init__(self, names: Names, listed: Sequence[object], items: int) -> None:
        self._names, self._listed, self._kept = names, listed, dict[int, Row]()
        room = _COEFFICIENTS_PER_ITEM * items + _COEFFICIENTS_PER_ROW * len(listed)
        for number, name in enumerate(listed):
            with at(f"row {number}"):
                row = names.row(name)
            if len(row.coefficients) <= room:
                self._kept[number], room = row, room - len(row.coefficients)

    def multiple(self, term: object) -> tuple[Row, int]:
        match term:
            case [number, int(multiplier)] if 0 <= multiplier < _MULTIPLIERS_BELOW:
                number = index(number, len(self._listed), "row")
                return self._kept.get(number) or self._names.row(self._listed[number]), multiplier
        raise Fault("a leaf lists rows, each with a whole multiplier of 0 or more, and below 2 to the power of 1024")
