"""The checks of dp's branch-and-price."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import islice
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from audit.combinatorial_rules import CombinatorialWitness
from audit.known import Known
from audit.witness import at_most
from viapath.combinatorial.dp.branch_and_price.branching import Branchings
from viapath.combinatorial.dp.branch_and_price.column_generation import ColumnGeneration
from viapath.combinatorial.dp.branch_and_price.columns import Pool
from viapath.combinatorial.dp.branch_and_price.layers import ROOT
from viapath.combinatorial.dp.branch_and_price.master import Fractional, RestrictedMaster
from viapath.combinatorial.dp.branch_and_price.separation import Use
from viapath.combinatorial.dp.branch_and_price.sides import SideRules
from viapath.combinatorial.dp.branch_and_price.subproblem import Allowance
from viapath.combinatorial.dp.branch_and_price.tree import Tree
from viapath.combinatorial.dp.sides.critical_faces import CriticalFaces
from viapath.combinatorial.dp.sides.planarisation import _Planarisation
from viapath.combinatorial.dp.state_space import StateSpaceRelaxation
from viapath.combinatorial.graph import Graph

_PROBES = 2
"""How many subproblems of the audit's own making each tree is given."""
_CANDIDATES = 4
"""How many of each rule's branchings are checked in a subproblem, whether or not they are taken."""


class Placed(NamedTuple):
    """A solution in the layers. With faces it has one such for each backup, since each gives them other sides."""

    known: Known
    edges: np.ndarray
    successions: list
    sides: int
    shared: set


class DpWitness(CombinatorialWitness):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.placings = cache(self._placings)
        self.held = []
        """The placed solutions in the subproblem in hand."""
        self.allowance = None
        self._watch_subproblems()
        self._watch_rows()
        self._watch_branchings()

    def _placings(self, layers, allowance):
        edge_of = defaultdict(list)
        for edge, pair in enumerate(zip(layers.tail.tolist(), layers.item.tolist(), strict=True)):
            edge_of[pair].append(edge)
        starts = [owner for owner, visit in enumerate(layers.before) if visit.passage is layers.stops.start]
        faces, everything = _all_sides(layers), np.arange(len(layers.item))
        against = {(face, side): layers.against(face, side, everything) for face in faces for side in (0, 1)}
        placings = []
        for known in self.solutions:
            if known.sharing[0] > allowance.nodes or known.sharing[1] > allowance.links:
                continue
            shared = {*known.shared_nodes, *(self.graph.size + link for link in known.shared_links)}
            for sides in [layers.faces.sides_beside(backup.arcs) for backup in known.backups] if faces else [0]:
                ways = [self._edges(layers, edge_of, known, start, sides) for start in starts]
                fitting = [way for way in ways if not any(against[f, sides >> f & 1][way[0]].any() for f in faces)]
                self.check("sides" if faces else "layers", fitting, known)
                placings.append(Placed(known, *fitting[0], sides, shared))
        return placings

    def _edges(self, layers, edge_of, known, owner, sides):
        edges, successions = [], []

        def take(item, place=None):
            place = layers.head[edges[-1]] if place is None else place
            self.check("layers", (place, item) in edge_of, known)
            edge, *crossing = edge_of[place, item]
            link = layers.faces.crossing[item] if crossing else -1
            edges.append(crossing[0] if crossing and sides >> link & 1 else edge)
            if (layers.head[edges[-1]], layers.nothing) in edge_of:
                take(layers.nothing)

        def close(passage):
            side = (layers.head[edges[-1]] - 1) % layers.width // layers.nodes
            after = next(i for i, visit in enumerate(layers.after) if visit.passage is passage and visit.side == side)
            take(layers.successions.start + owner * layers.owners + after)
            successions.append((owner, after))
            return after

        take(layers.openings.start + owner, ROOT)
        for arc, passage, _, _ in self.moves(layers.stops, known):
            take(arc)
            if passage and passage is not layers.stops.finish:
                owner = close(passage)
                take(layers.openings.start + owner, ROOT)
        close(layers.stops.finish)
        for backup in known.backups:
            take(layers.openings.start + layers.backup, ROOT)
            for arc in backup.arcs:
                take(layers.arcs + arc)
            take(layers.successions.start + layers.backup * layers.owners + layers.backup)
        return np.array(edges), successions

    def _within(self, tree, subproblem, placings):
        alive = np.unpackbits(subproblem.edges, count=len(tree.layers.item)).view(bool)
        return [
            placed
            for placed in placings
            if alive[placed.edges].all() and subproblem.conceded <= placed.shared
            if _has_sides(placed.sides, subproblem.sides.items())
        ]

    def _deep_subproblem(self, tree, placed):
        """One that the search might come to far down, on the way to this solution: with few edges and some sides."""
        layers, root = tree.layers, tree.in_hand
        alive = np.unpackbits(root.edges, count=len(layers.item)).view(bool)
        alive &= np.random.default_rng(self.rng.getrandbits(32)).random(len(alive)) < 0.85
        alive[placed.edges], sides = True, dict(root.sides)
        for face in self.some(_all_sides(layers), 4):
            sides[face] = placed.sides >> face & 1
            alive &= ~layers.against(face, sides[face], np.arange(len(alive)))
        return replace(root, edges=np.packbits(alive), sides=sides)

    def _separate_and_branch_on_a_blend(self, tree, placings):
        """Small masters are seldom fractional. So blend two solutions' active paths with two others' backups."""
        layers, legs = tree.layers, {}
        for wants_backups in (False, True):
            for placed, amount in zip(self.rng.choices(placings, k=2), (0.4, 0.6), strict=True):
                for edges in np.split(placed.edges, np.flatnonzero(layers.tail[placed.edges] == ROOT)[1:]):
                    leg = Pool(layers).add(edges)
                    if (leg.owner == layers.backup) == wants_backups:
                        legs[edges.tobytes()] = leg, amount + legs.get(edges.tobytes(), (leg, 0))[1]
        use, self.held = Use(layers, Fractional(0, list(legs.values()), 0, None)), placings
        tree.relaxation.separation.add_violated(use)
        Branchings(tree.relaxation.separation, np.arange(len(layers.item)), use)
        if tree.sides:
            tree.sides.branches((), np.arange(len(layers.item)), use)
            for link in layers.faces.crossers:
                tree.sides._of_crossed(link, np.arange(len(layers.item)))

    def _watch_subproblems(self):
        @self.around(Allowance, "cutoff")
        def _(cutoff, allowance, incumbent):
            sharing, cost = incumbent.value
            return cutoff(allowance, SimpleNamespace(value=(sharing, cost + self.slack), backups=incumbent.backups))

        @self.around(Tree, "__init__")
        def _(build, tree, incumbent, estimate, allowance, *others):
            self.allowance = allowance
            build(tree, incumbent, estimate, allowance, *others)
            placings = self.placings(tree.layers, allowance)
            at_root = [placed.known for placed in self._within(tree, tree.in_hand, placings)]
            for placed in placings:
                self.check("root", placed.known in at_root, placed.known)
            for known in self.wanted(incumbent) if allowance.exact else ():
                self.check("least sharing", known.sharing >= self.counts(allowance.sharing), known)
            for placed in self.some(self._within(tree, tree.in_hand, placings), _PROBES):
                list(tree.children(self._deep_subproblem(tree, placed)))
                self._separate_and_branch_on_a_blend(tree, placings)

        @self.around(Tree, "children")
        def _(children_of, tree, parent):
            self.held = self._within(tree, parent, self.placings(tree.layers, tree.allowance))
            children = yield from children_of(tree, parent)
            kept = [placed.known for child in children for placed in self._within(tree, child, self.held)]
            searching = tree.allowance.exact or tree.incumbent.value[0] > tree.allowance.sharing
            wanted = self.wanted(tree.incumbent, self.slack) if searching else ()
            for placed in self.held:
                if placed.known in wanted:
                    self.check("children" if children else "pruning", placed.known in kept, placed.known)
            for known in wanted:
                self.check(
                    "cutoff", known.sharing != self.counts(tree.allowance.sharing) or known.cost <= tree.cutoff, known
                )
            self.subproblems += 1
            return children

        @self.around(ColumnGeneration, "solve")
        def _(solve, relaxation, subproblem, alive, sides):
            for known in (placed.known for placed in self.held if sides):
                given = (relaxation.layers.faces.sides_beside(backup.arcs) for backup in known.backups)
                self.check("backup's sides", all(_has_sides(some, sides.items()) for some in given), known)
            return solve(relaxation, subproblem, alive, sides)

        @self.around(ColumnGeneration, "lagrangian_bound")
        def _(bound_of, relaxation, *arguments):
            bound = bound_of(relaxation, *arguments)
            for placed in self.held:
                self.check("Lagrangian bound", at_most(bound, placed.known.cost), placed.known)
            return bound

        @self.around(ColumnGeneration, "_is_infeasible")
        def _(is_infeasible, *arguments):
            found = is_infeasible(*arguments)
            self.check("Farkas", not (found and self.held))
            return found

    def _watch_rows(self):
        @self.around(RestrictedMaster, "add_capacity")
        def _(add, master, name, amounts, most, shared_as):
            for placed in self.placings(master.layers, self.allowance):
                known = placed.known
                backups = [master.layers.arcs + arc for backup in known.backups for arc in backup.arcs]
                lifted = shared_as is not None and name[0] in placed.shared
                used = sum(amounts.get(item, 0) for item in (*known.active.arcs, *backups))
                self.check("capacity row", used <= most + lifted, known)
            add(master, name, amounts, most, shared_as)

        @self.around(RestrictedMaster, "add_set")
        def _(add, master, visits):
            for placed in self.placings(master.layers, self.allowance):
                enters = any(after in visits and owner not in visits for owner, after in placed.successions)
                self.check("subtour row", enters, placed.known)
            add(master, visits)

    def _watch_branchings(self):
        def check(rule, layers, edges, branches):
            alive = np.zeros(len(layers.item), bool)
            alive[edges] = True
            held, left = [placed for placed in self.held if alive[placed.edges].all()], [b.of(alive) for b in branches]
            kept = [
                placed.known
                for placed in held
                for branch, edges in zip(branches, left, strict=True)
                if edges[placed.edges].all() and placed.shared.issuperset(branch.concedes)
                if _has_sides(placed.sides, branch.sides)
            ]
            for placed in held:
                self.check(f"branching on {rule}", placed.known in kept, placed.known)

        @self.around(Branchings, "__init__")
        def _(build, branchings, *arguments):
            build(branchings, *arguments)
            rules = {
                "a succession": branchings.successions(),
                "a risk": branchings.risks(()),
                "a node": branchings.contested_nodes(),
                "a fork": branchings.forks(),
            }
            for rule, candidates in rules.items():
                for candidate in islice(candidates, _CANDIDATES):
                    check(rule, branchings.layers, branchings.edges, candidate.branches())
            if branches := branchings.first_choice()[0]:
                check("the first choice", branchings.layers, branchings.edges, branches)

        for name, rule in (("_of_face", "a side"), ("_of_crossed", "a crossing")):

            @self.around(SideRules, name)
            def _(branch, rules, subject, edges, *use, rule=rule):
                if branches := branch(rules, subject, edges, *use):
                    check(rule, rules._layers, edges, branches)
                return branches

        @self.around(SideRules, "charge_crossings")
        def _(charge, rules, least):
            """No edge of a solution is charged more than its own leg and a backup's edge are known to cost together."""
            before, layers = least.copy(), rules._layers
            charge(rules, least)
            for placed in self.held if (least > before).any() else ():
                is_backup = layers.owner[placed.edges] == layers.backup
                active, most = placed.edges[~is_backup], max(before[placed.edges[is_backup]].max(), 0)
                self.check("cost of a crossing", (least[active] <= before[active] + most).all(), placed.known)


class BadlyDrawn(DpWitness):
    """Any drawing must do. So some vertices are moved to faces that are drawn by lot, which makes links cross.

    Labelling has some critical faces from the start.
    """

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.graph.network.derived(Graph).embeddings.clear()

        @self.around(_Planarisation, "improve")
        def _(_, drawing):
            plane = drawing.plane
            for vertex in self.some(list(drawing._steps), 2) if len(drawing._steps) > 2 else ():
                first, *others = drawing._steps[vertex]
                for step in (first, *others):
                    plane.remove(drawing.leaving_by(step.edge, vertex))
                face = self.rng.choice(list(plane.bounding))
                plane.attach(first.edge, plane.lead(first.edge, first.head, {face}), vertex)
                for step in others:
                    plane.insert(*step)

        @self.around(StateSpaceRelaxation, "__init__")
        def _(build, labelling, *others):
            build(labelling, *others)
            if labelling.bound[0] < labelling.backups.node_weight:
                labelling._start_with_faces()

        @self.around(CriticalFaces, "__init__")
        def _(build, critical, faces, *others):
            build(critical, faces, *others)
            for face in self.some(range(len(faces.boundaries)), 2):
                critical.remember(face)

    def solve(self, method):
        try:
            return super().solve(method)
        finally:
            self.graph.network.derived(Graph).embeddings.clear()


def _all_sides(layers):
    return range(len(layers.faces.boundaries) + len(layers.faces.crossers) if layers.faces else 0)


def _has_sides(given, wanted):
    return all(given >> face & 1 == side for face, side in wanted)
