"""Several disjoint paths that are together the cheapest: a minimum-cost flow, by successive shortest paths."""

from collections import defaultdict

import numpy as np

from viapath.instances import Network
from viapath.instances.model.path_problem import PathProblem
from viapath.milp.arcs import Arcs, Digraph, Ints, Mask


def disjoint_paths(problem: PathProblem, usable: Mask) -> list[list[int]] | None:
    """The problem's number of backups over these arcs, cheapest first, if there are so many."""
    arcs, split = problem.network.derived(Arcs), problem.protect.counts_nodes
    graph, order = problem.network.derived(_residual_graph, split)
    start, goal = problem.source + arcs.size * split, problem.target
    cost = np.r_[np.where(usable, arcs.cost, np.inf), np.zeros(arcs.size * split)]
    full, potential = np.zeros(len(cost), bool), np.zeros(graph.size)
    for _ in range(problem.backups):
        residual = np.r_[np.where(full, np.inf, cost), np.where(full, -cost, np.inf)][order]
        reduced = np.maximum(residual + (potential[graph.tail] - potential[graph.head]), 0)
        if (path := graph.shortest(start, goal, reduced)) is None:
            return None
        potential += np.minimum(graph.distances_from(start, reduced), reduced[path].sum())
        full[order[path] % len(cost)] ^= True
    return sorted(_paths(problem, np.flatnonzero(full[: len(arcs)])), key=lambda path: arcs.cost[path].sum())


def _residual_graph(network: Network, split: bool) -> tuple[Digraph, Ints]:
    """The arcs and then their reverses, with the order that sorts them. A split node is an arc, for one path."""
    arcs = network.derived(Arcs)
    nodes = np.arange(arcs.size * split)
    tail, head = np.r_[arcs.tail + len(nodes), nodes], np.r_[arcs.head, nodes + len(nodes)]
    tail, head = np.r_[tail, head], np.r_[head, tail]
    order = np.lexsort((head, tail))
    return Digraph(arcs.size + len(nodes), tail[order], head[order]), order


def _paths(problem: PathProblem, flow: Ints) -> list[list[int]]:
    """The flow as paths. Its cycles, such as a link that is taken both ways, cost nothing and are dropped."""
    arcs = problem.network.derived(Arcs)
    leaving = defaultdict(list)
    for arc in flow[np.bincount(arcs.link[flow])[arcs.link[flow]] == 1].tolist():
        leaving[arcs.tail.item(arc)].append(arc)
    paths = []
    for _ in range(problem.backups):
        nodes, path = [problem.source], list[int]()
        while nodes[-1] != problem.target:
            path.append(leaving[nodes[-1]].pop())
            nodes.append(arcs.head.item(path[-1]))
            first = nodes.index(nodes[-1])
            del nodes[first + 1 :], path[first:]
        paths.append(path)
    return paths
