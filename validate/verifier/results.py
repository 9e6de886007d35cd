"""A whole result: its status and bound, the order of its alternatives, and its certificate, and how it is shown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from viapath.instances import Network, Reason, Result, Routing, Status
from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.display import spelling_of
from viapath.instances.model.question import Question
from viapath.instances.model.roles import Role
from viapath.instances.model.routes import arcs_along
from viapath.instances.model.shown import misstated, says
from viapath.instances.model.tolerances import same_cost
from viapath.instances.names import id_key
from viapath.instances.wording import abridged
from viapath.validate.certificates import check_certificate
from viapath.validate.values import minimised
from viapath.validate.verifier.findings import Findings, Unchecked
from viapath.validate.verifier.judge import Judge
from viapath.validate.verifier.paths import position_of

_ROUTED = Status.OPTIMAL, Status.FEASIBLE
_OF_THE_UNPROVED = {
    *(Reason.TIME_LIMIT, Reason.MEMORY_LIMIT, Reason.PRECISION, Reason.HEURISTIC, Reason.SOLVER),
    *(Reason.INTERRUPTED, Reason.DECLINED, Reason.PLANNED, Reason.TOO_FULL),
}
_OF_THE_INFEASIBLE = set(Reason) - _OF_THE_UNPROVED


def examine(network: Network, request: Question, result: Result) -> Findings:
    """Check a result. The request must be one that `Problem.of` accepts."""
    whole = result.whole
    faults, unchecked = _answer(network, request, whole)
    faults = [*_row(result), *faults] or list(_standing(result))
    if not faults and result.shown:
        faults = [*_ends(network, request, result), *misstated(replace(result, request=request), network)]
    if not faults and result.certificate is not None:
        faults = check_certificate(network, request, whole, result.certificate)
        unchecked -= {Unchecked.SHORTEST}
    return Findings(list(map(abridged, faults)), unchecked)


def contradictions(result: Result) -> list[str]:
    """Where a result contradicts itself, whatever the network and the request."""
    whole = result.whole
    if whole.status not in _ROUTED:
        faults = _unrouted(whole)
    elif not whole.paths:
        faults = [f"the status is {whole.status}, yet there are no paths"]
    else:
        faults = [fault for each in whole.routings for fault in _sum(each)]
    return list(map(abridged, [*_row(result), *faults] or [*_standing(result), *_bound(whole)]))


def _sum(routing: Routing) -> Iterator[str]:
    """The cost is that of the working paths, or of all."""
    sums = [rounded_sum(path.cost for path in paths) for paths in (routing.working, routing.paths)]
    if routing.cost is None or not any(same_cost(total, routing.cost) for total in sums):
        yield f"the cost is {sums[0]}, not {routing.cost}"


def stale_sums(network: Network, result: Result) -> Iterator[str]:
    """The costs and sums that the network's links do not give. Raises `InputError` if the paths are not its own."""
    name = result.cost_name
    others = network.amounts(name) if name and name in network.attribute_names else None
    costs = network.arc_costs if name == network.cost_name else others
    for each in (each for routing in result.whole.routings for each in routing.routed):
        arcs = arcs_along(network, each.path)
        if costs and not same_cost(cost := rounded_sum(costs[arc] for arc in arcs), each.path.cost):
            yield f"the {each.label} path costs {cost} on this network, not {each.path.cost}"
    yield from map(abridged, misstated(result, network) if result.shown else ())


def _unrouted(result: Result) -> list[str]:
    has_paths = result.paths or result.alternatives or result.cost is not None
    return [f"the status is {result.status}, yet there are paths or a cost"] if has_paths else []


def _standing(result: Result) -> Iterator[str]:
    """A status cannot claim a proof beside the reason why there is none, nor deny a proof of infeasibility."""
    if result.status.proved and (result.error_kind or str(result.reason) in _OF_THE_UNPROVED):
        yield f"the status is {result.status}, yet it has no proof: {result.error_kind or result.reason}"
    elif result.reason and str(result.reason) in _OF_THE_INFEASIBLE and result.status != Status.INFEASIBLE:
        yield f"the status is {result.status}, yet the reason is one for infeasibility: {result.reason}"


def _ends(network: Network, request: Question, row: Result) -> Iterator[str]:
    """The ends that a table shows must be those of the row's service."""
    services = request.services
    own = [each for each in services if len(services) == 1 or id_key(each.id) == id_key(row.id)]
    for end in ("source", "target"):
        nodes = [network.find_node(getattr(service, end)) for service in own or services]
        shown, names = getattr(row, end), [spelling_of(network.nodes[node]) for node in nodes]
        if not (shown is None or position_of(network, shown) in nodes or any(says(str(shown), it) for it in names)):
            yield f'{end.capitalize()} shows "{shown}", but the request has "{names[0]}"'


def _row(row: Result) -> Iterator[str]:
    """A row of a set must show the route that the set has for it, and nothing else."""
    if not row.membership:
        return
    named = [(str(each.service), each.path) for each in row.whole.routed]
    alike = [path for name, path in named if id_key(name) == id_key(row.id)]
    route = dict(named).get(str(row.id), alike[0] if alike else None)
    if [(each.role, each.path) for each in row.routed] != ([(Role.ACTIVE, route)] if named else []):
        yield "the row's route is not the one that its set has for it"
    elif not same_cost(row.cost or 0, route.cost if route else 0):
        yield "the row's cost is not that of its route"
    yield from _bound(row)


def _answer(network: Network, request: Question, result: Result) -> Findings:
    if result.status not in _ROUTED:
        return Findings(_unrouted(result), {Unchecked.TOO_LARGE} if result.reason == Reason.TOO_LARGE else set())
    if result.members and len(result.members) != len(result.routes) > 0:
        return Findings(["the members are not as many as the routes"], set())
    judge = Judge(
        network, request, result.status.proved, is_planned=result.reason == Reason.PLANNED and not result.status.proved
    )
    faults, routes = judge.faults(result)
    solutions = [routes]
    for rank, alternative in enumerate(result.alternatives or (), 1):
        own, routes = judge.faults(alternative)
        faults += [f"alternative {rank}: {fault}" for fault in own]
        solutions.append(routes)
    return Findings(faults or [*_ranking(judge, result, solutions), *_bound(result)], judge.unchecked)


def _ranking(judge: Judge, result: Result, solutions: Sequence[Sequence[Sequence[int]]]) -> Iterator[str]:
    if len(solutions) == 1:
        return
    if len(solutions) - 1 > (asked := judge.request.services[0].alternatives):
        yield f"there are {len(solutions) - 1} alternatives, but {asked} were asked for"
    if len({tuple(routes[0]) for routes in solutions}) < len(solutions):
        yield "an active path is listed twice"
    stated = filter(None, (minimised(judge.request, routing) for routing in result.routings))
    values = [(*value[:-1], judge.cost(routes)) for value, routes in zip(stated, solutions, strict=True)]
    if rank := judge.arcs.first_out_of_order(values):
        yield f"alternative {rank} is better than a route before it"


def _bound(result: Result) -> Iterator[str]:
    """A bound equals a proved cost, and is never above one."""
    cost, bound = result.cost, result.bound
    if cost is None or bound is None or same_cost(bound, cost):
        return
    if not (result.status == Status.FEASIBLE and bound < cost):
        yield f"the bound {bound} does not fit the {result.status} cost {cost}"
