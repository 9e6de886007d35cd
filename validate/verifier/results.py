"""Check a result against the network and the request, with no logic in common with the solvers."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from viapath.instances import Network, Request, Result, Routing, Status
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.formats.requests.sets import id_key
from viapath.instances.model.diverse_set import DiverseSet
from viapath.instances.model.question import QuestionLike, as_question
from viapath.instances.model.tolerances import same_cost
from viapath.validate.certificates import check_certificate
from viapath.validate.values import better, minimised
from viapath.validate.verifier.diverse import verify_set
from viapath.validate.verifier.judge import Judge, bound_faults


def verify(network: NetworkLike, request: QuestionLike, result: Result) -> list[str]:
    """Everything that is wrong with a result, as sentences; nothing if it holds.

    The paths must be loopless, meet the request and cost what is claimed, and the backups must be the best ones for
    their active path. That no better active path exists, or none at all, is checked only if the result has a
    certificate.
    """
    network, request = as_network(network), as_question(request)
    if isinstance(request, DiverseSet):
        faults = [*_own_route(result), *verify_set(network, request, result.whole)]
    else:
        faults = _verify_paths(network, request, result)
    if faults or result.certificate is None:
        return faults
    return check_certificate(network, request, result.whole, result.certificate)


def _own_route(result: Result) -> Iterator[str]:
    """A row of a set must show the route that the set has for it."""
    if whole := result.membership:
        named = list(zip(map(str, whole.members), whole.routes, strict=False))
        alike = [route for name, route in named if id_key(name) == id_key(result.id)]
        route = dict(named).get(str(result.id), alike[0] if alike else None)
        if result.paths != ((route,) if route else ()) or (whole.routes and not route):
            yield "the row's route is not the one that its set has for it"
        elif not same_cost(result.cost or 0, route.cost if route else 0):
            yield "the row's cost is not that of its route"


def _verify_paths(network: Network, request: Request, result: Result) -> list[str]:
    if result.routes or result.membership:
        return ["it is the result of a diverse set, but the request is none"]
    if result.status not in (Status.OPTIMAL, Status.FEASIBLE):
        has_paths = result.active or result.backups or result.alternatives or result.cost is not None
        return [f"the status is {result.status}, yet there are paths or a cost"] if has_paths else []
    if result.active is None:
        return [f"the status is {result.status}, yet there is no active path"]
    judge = Judge(network, request, result.status.proved)
    faults = judge.routing(result)
    for rank, alternative in enumerate(result.alternatives or (), 1):
        faults += [f"alternative {rank}: {fault}" for fault in judge.routing(alternative)]
    return faults or [*_ranking(network, request, result.routings), *bound_faults(result)]


def _ranking(network: Network, request: Request, routings: Sequence[Routing]) -> Iterator[str]:
    if len(routings) == 1:
        return
    if len(routings) - 1 > request.alternatives:
        yield f"there are {len(routings) - 1} alternatives, but {request.alternatives} were asked for"
    position = network.link_index.get
    if len({tuple(map(position, each.active.links)) for each in routings if each.active}) < len(routings):
        yield "an active path is listed twice"
    values = [value for routing in routings if (value := minimised(request, routing))]
    for rank, (earlier, later) in enumerate(pairwise(values), 1):
        if better(later, earlier):
            yield f"alternative {rank} is better than the route before it"
