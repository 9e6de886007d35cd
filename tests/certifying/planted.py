"""Goals that are false, because a solution has been planted in each. No step of a proof may lose that solution."""

from contextlib import suppress
from fractions import Fraction
from itertools import chain, combinations, product
from typing import NamedTuple

from hypothesis import assume
from hypothesis import strategies as st

from support import exact, networks, steps_of
from viapath import DiverseSet, Member
from viapath.validate.certificates.faults import Fault
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import KINDS, Element
from viapath.validate.certificates.model import model_of

UNITS = [1, 0.1, 0.3, 2, 1e-9]


class Planted(NamedTuple):
    goal: Goal
    items: set
    """Those that the solution uses."""


class Walk(NamedTuple):
    nodes: list
    links: list
    numbers: list

    def sum(self, attribute):
        return sum(exact(numbers[attribute]) for numbers in self.numbers)

    def arcs(self, network):
        return [
            network.arc_from(node, network.link_index[k.id]) for node, k in zip(self.nodes, self.links, strict=False)
        ]

    def has(self, network):
        groups = sorted({group for link in network.links for group in link.srlg})
        return {
            *(Element("node", node) for node in self.nodes),
            *(Element("link", network.link_index[link.id]) for link in self.links),
            *(Element("group", groups.index(group)) for link in self.links for group in link.srlg),
        }


def walk(rng, steps, source):
    """A random loopless path, in a network whose nodes are their own positions."""
    found = Walk([source], [], [])
    while not found.links or rng.random() < 0.85:
        ways = [step for step in steps if step[1] == found.nodes[-1] and step[2] not in found.nodes]
        if not ways:
            break
        link, _, head, numbers = rng.choice(ways)
        found = Walk([*found.nodes, head], [*found.links, link], [*found.numbers, numbers])
    return found


def member_along(rng, route):
    """A member that the route just fits."""
    via, ordered = [node for node in route.nodes if rng.random() < 0.6], rng.random() < 0.5
    return Member(
        route.nodes[0],
        route.nodes[-1],
        via if ordered else rng.sample(via, len(via)),
        [link.id for link in route.links if rng.random() < 0.3],
        ordered=ordered,
        limits={name: float(route.sum(name)) for name in ("delay", "hops", "cost") if rng.random() < 0.4},
    )


def items_of(model, path, route, crossings=()):
    """Those that a path uses."""
    demand, side = model.demands[path], 0
    start = demand.source
    yield model.departs(path, start, side)
    for arc in route:
        node, side = model.graph.heads[arc], (side + (arc in crossings)) % 2
        yield from (model.arc(path, arc), model.arrives(path, node, side))
        if node in demand.stops:
            yield model.leg(path, start, node)
            start = node
            if node != demand.target:
                yield model.departs(path, node, side)


@st.composite
def planted(draw):
    network, rng = draw(networks()), draw(st.randoms(use_true_random=True))
    steps = list(steps_of(network))
    sources = [tail for _, tail, head, _ in steps if tail != head]
    assume(sources)
    routes = [walk(rng, steps, rng.choice(sources)) for _ in range(rng.randint(2, 3))]
    pairs = list(combinations(range(len(routes)), 2))
    pairs = rng.sample(pairs, rng.randint(1, len(pairs)))
    request = DiverseSet([member_along(rng, route) for route in routes], apart=[(i + 1, j + 1) for i, j in pairs])
    model = model_of(network, request)

    shared = set()
    for one, other in ((routes[i], routes[j]) for i, j in pairs):
        ends = {one.nodes[0], one.nodes[-1]} & {other.nodes[0], other.nodes[-1]}
        shared |= (one.has(network) & other.has(network)) - {Element("node", end) for end in ends}
    items = set(map(model.shared, shared))
    for path, route in enumerate(routes):
        items.update(items_of(model, path, route.arcs(network)))

    first = routes[0]
    others = [walk(rng, steps, first.nodes[0]) for _ in range(5)]
    goal = Goal(
        model,
        {kind: sum(element.kind == kind for element in shared) for kind in KINDS if rng.random() < 0.8},
        sum(route.sum("cost") for route in routes) + Fraction(1, 10**30) if rng.random() < 0.8 else None,
        [other.arcs(network) for other in others if other.nodes[-1] == first.nodes[-1] and other != first],
        first.arcs(network) if rng.random() < 0.2 else None,
    )
    return Planted(goal, items)


def subsets(things, most=7):
    return [list(some) for size in range(most + 1) for some in combinations(things, size)]


def places(model):
    """The names of the elements of each kind."""
    network = model.network
    return {"node": network.nodes, "link": [link.id for link in network.links], "group": model.graph.groups}


def teams(model):
    """Lists of paths, some with one of them twice."""
    return [*subsets(range(len(model.demands))), [0, 0], [0, 1, 1]]


def row_names(model):
    """Nearly every row that a certificate could name, whether or not its conditions hold."""
    nodes, links, groups = places(model).values()
    paths = range(len(model.demands))
    return chain(
        product(["cost"], UNITS),
        product(["limit"], paths, ["delay", "hops", "cost", "capacity"], UNITS),
        product(["visit_once", "arrive_once"], paths, nodes),
        product(["via_link"], paths, links),
        product(["subtour", "order"], paths, subsets(nodes)),
        product(["same_side"], paths, nodes, [0, 1, 2]),
        product(["node_disjoint"], nodes, teams(model)),
        product(["link_disjoint"], links, teams(model)),
        product(["group_disjoint"], groups[:2], [[0, 1], [0, 0]], product(links[:9], repeat=2)),
        product(["allowance"], KINDS),
        product(["unlisted"], range(5)),
    )


def branching_names(model):
    """The same for branchings."""
    nodes, links, _ = places(model).values()
    paths = range(len(model.demands))
    return chain(
        product(["fork"], paths, nodes, subsets(links[:5], 2)),
        product(["successor"], paths, nodes, nodes),
        *(product(["owner"], [kind], names, paths, teams(model)) for kind, names in places(model).items()),
    )


def accepted(build, names):
    """Each name that the checker does not refuse, with what it builds from it."""
    for name in names:
        with suppress(Fault):
            yield name, build(name)
