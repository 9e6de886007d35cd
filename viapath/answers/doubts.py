"""Which of the doubts about a network an answer rests on."""

from collections.abc import Iterator

from viapath.instances import Network, Result, Status
from viapath.instances.model.doubts import Doubt, DoubtKind
from viapath.instances.model.question import Question

_MOST_NAMED = 3


def notes_on_doubts(network: Network, request: Question, result: Result) -> Iterator[str]:
    """A note on each of the first few."""
    bearing = list(filter(_Answer(network, request, result).rests_on, network.doubts))
    yield from (f"This answer rests on a doubt. {doubt.sentence}" for doubt in bearing[:_MOST_NAMED])
    if len(bearing) > _MOST_NAMED:
        yield f"It rests on {len(bearing) - _MOST_NAMED} more. `info --json` lists all the network's doubts."


class _Answer:
    """What a result has taken of its network. A link goes by both of its ids."""

    def __init__(self, network: Network, request: Question, result: Result) -> None:
        paths = [path for routing in result.routings for path in routing.paths]
        links = [network.links[network.link_index[name]] for path in paths for name in path.links]
        self.nodes = {node for path in paths for node in path.nodes}
        self.links = {name for link in links for name in (link.id, link.reverse_id)}
        self.is_infeasible = result.status is Status.INFEASIBLE
        self.heeds_groups = request.srlg or any(service.avoid_groups for service in request.services)
        self.heeds_costs = bool(paths) or any(service.limits or service.backup_limits for service in request.services)

    def rests_on(self, doubt: Doubt) -> bool:
        takes_any = not (self.nodes.isdisjoint(doubt.nodes) and self.links.isdisjoint(doubt.links))
        match doubt.kind:
            case DoubtKind.ONE_SITE:
                return takes_any or self.is_infeasible
            case DoubtKind.NOT_THERE:
                return takes_any
            case DoubtKind.ONE_LINK:
                return len(self.links & doubt.links) > 1
            case DoubtKind.GROUPS:
                return self.heeds_groups
            case DoubtKind.COST:
                return self.heeds_costs
