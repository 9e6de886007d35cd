"""The checks of milp's branch-and-price, and of the Pyomo models."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from audit.known import Known
from audit.witness import Witness, at_most
from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Arcs
from viapath.milp.branch_and_price import tree as tree_module
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.core import CoreProblems
from viapath.milp.branch_and_price.cutoff import Cutoff
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.model import LegModel
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.branch_and_price.tree import Tree
from viapath.milp.precision import Scale
from viapath.milp.solutions import Solutions
from viapath.milp.solvers.highs import HighsSolver

_PROBES = 2
"""How many subproblems of the audit's own making each tree is given."""
_IN_A_MODEL = 3
"""How many solutions are tried in each Pyomo model."""


class Placed(NamedTuple):
    """A solution as items. With faces it has one such for each backup, since each makes its own cycle."""

    known: Known
    used: np.ndarray
    items: np.ndarray
    pairs: set
    ways: set


class MilpWitness(Witness):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.arcs = self.case.network.derived(Arcs)
        self._placings = cache(self._place_all)
        self._watch_root()
        self._watch_pricing()
        self._watch_tree()
        self._watch_models()

    def wanted(self, solutions, slack=0):
        return [
            known for known in self.solutions if self.beats(known, solutions.last.sharing, solutions.last.cost + slack)
        ]

    def held(self, relaxation, closed=None):
        """The placed solutions within a relaxation's allowance that use no closed item."""
        placings = self._placings(relaxation, relaxation.rows.faces)
        return [placed for placed in placings if closed is None or not closed[placed.items].any()]

    def _place_all(self, relaxation, faces):
        legs, allowance, placings = relaxation.legs, relaxation.rows.allowance, []
        for known in self.solutions:
            if known.sharing[0] > allowance.nodes or known.sharing[1] > allowance.links:
                continue
            pairs, ways = self._legs_of(legs, known)
            items = [*self._positions(known.active), *(int(legs.pair(*pair)) for pair in pairs)]
            for backup in known.backups if relaxation.rows.has_backup else ():
                items += legs.backup_column(self._positions(backup))
            if 0 < allowance.nodes < math.inf:
                items += [legs.shared_nodes.start + node for node in known.shared_nodes]
            if 0 < allowance.links < math.inf:
                items += [legs.shared_links.start + link for link in known.shared_links]
            for sides in [self._sides(legs, faces, known, backup) for backup in known.backups] if faces else [[]]:
                used = np.bincount(items + sides, minlength=legs.size).astype(float)
                placings.append(Placed(known, used, np.flatnonzero(used), pairs, ways))
        return placings

    def _positions(self, route):
        return self.arcs.position[list(route.arcs)].tolist()

    def _legs_of(self, legs, known):
        """The pairs of passages in a row, and each free arc with the passage that it follows."""
        order, ways, arcs = [0], set(), self._positions(known.active)
        for arc, head in zip(arcs, known.active.nodes[1:], strict=True):
            if len(options := np.flatnonzero(legs.arc == arc)):
                order.append(int(options[legs.least[order[-1], options].argmin()]))
            else:
                ways.add((order[-1], arc))
            order += np.flatnonzero((legs.arc < 0) & (legs.entry == head)).tolist()
        self.check("pairs of passages", all(legs.least[pair] < math.inf for pair in pairwise(order)), known)
        return set(pairwise(order)), ways

    def _sides(self, legs, faces, known, backup):
        """Flood the inside of the two paths' cycle, which is on the active path's left and the backup's right."""
        cycle = {frozenset(edge) for route in (known.active, backup) for edge in pairwise(route.nodes)}
        inside = set()
        for route, side in ((known.active, faces.left), (backup, faces.right)):
            if len(route.arcs) > 1:
                inside.update(side[self._positions(route)].tolist())
        ends = zip(
            self.arcs.tail.tolist(), self.arcs.head.tolist(), faces.left.tolist(), faces.right.tolist(), strict=True
        )
        doors = [{left, right} for tail, head, left, right in ends if frozenset((tail, head)) not in cycle]
        while more := [door for door in doors if len(door & inside) == 1 and len(door) == 2]:
            inside.update(*more)
        return [legs.side(face, face in inside) for face in range(len(faces.boundaries))]

    def _watch_root(self):
        @self.around(Solutions, "offer")
        def _(offer, solutions, active, budget):
            sharing = offer(solutions, active, budget)
            if active is not None:
                arcs = tuple(self.arcs.number[list(active)].tolist())
                self.check("offer", sharing == (self.all[arcs].sharing if arcs in self.all else None))
                self.offered.add(arcs)
            return sharing

        @self.around(Legs, "__init__")
        def _(build, legs, *arguments):
            build(legs, *arguments)
            for known in self.solutions:
                self.check("obstacle", legs.possible, known)
                self.check("least sharing", legs.floor <= known.sharing, known)

        @self.around(ColumnGeneration, "__init__")
        def _(build, relaxation, *arguments):
            build(relaxation, *arguments)
            for placed in self.held(relaxation):
                self.check("root", not relaxation.closed[placed.items].any(), placed.known)
                self.check("root", placed.known.cost <= relaxation.cutoff.dearest + 1e-9, placed.known)
            if self.case.seed % 2:  # as if a first root had already failed to end the search
                relaxation.rows.find_faces(Budget())

    def _watch_pricing(self):
        @self.around(ColumnGeneration, "rounds")
        def _(rounds, relaxation, closed, *arguments, **named):
            checked = set()
            for pricing in rounds(relaxation, closed, *arguments, **named):
                self._check_rows(relaxation, checked)
                pricing.held = self.held(relaxation, closed)
                for placed in pricing.held:
                    self.check("Lagrangian bound", at_most(pricing.bound, placed.known.cost), placed.known)
                yield pricing

        @self.around(Pricing, "bounds")
        def _(bounds_of, pricing, cutoff, budget):
            bounds = bounds_of(pricing, cutoff, budget)
            place = {arc: i for i, arc in enumerate(bounds.arcs.tolist())}
            for placed in (placed for placed in pricing.held if placed.known.cost <= cutoff):
                ways = [bounds.of_ways[passage, place[arc]] for passage, arc in placed.ways]
                highest = max([bounds.of_items[placed.items].max(), *ways])
                self.check("reduced-cost fixing", at_most(highest, placed.known.cost), placed.known)
            return bounds

    def _check_rows(self, relaxation, checked):
        master = relaxation.master
        new = [(row, key[0]) for row, key in enumerate(master.rows.keys) if key not in checked]
        checked.update(master.rows.keys)
        for placed in self.held(relaxation) if new else ():
            excess = (master.rows.sums(placed.used) - master.most).tolist()
            for row, family in new:
                holds = excess[row] == 0 if row < master._equations else excess[row] <= 0
                self.check(f"row {family}", holds, placed.known)

    def _separate_and_branch_on_a_blend(self, relaxation):
        """Small masters are seldom fractional. So blend two solutions' active paths with two others' backups."""
        legs, rows, held = relaxation.legs, relaxation.rows, self.held(relaxation)
        blend, other = (np.average([p.used for p in self.rng.choices(held, k=2)], 0, [2, 3]) for _ in range(2))
        blend[legs.backup], blend[legs.is_backup.stop :] = other[legs.backup], 0
        boundaries = rows._boundaries.violated(blend) if rows.faces else ()
        for row in (*rows.capacities(blend), *rows._groups(blend), *boundaries):
            for placed in held:
                used = placed.used[row.items] * (1 if row.coefficients is None else row.coefficients)
                self.check(f"row {row.key[0]}", used.sum() <= row.most, placed.known)
        relaxation.used = blend
        tree_module.branchings(relaxation, relaxation.closed)

    def _watch_tree(self):
        @self.around(tree_module, "branchings")
        def _(branchings_of, relaxation, closed):
            found, held = branchings_of(relaxation, closed), self.held(relaxation, closed)
            for branching in found:
                branches = branching.branches()
                for placed in held:
                    kept = any(not placed.used[items].any() for items in branches)
                    self.check(f"branching {branching.key[0]}", kept, placed.known)
            return found

        @self.around(tree_module, "deviations")
        def _(deviations, relaxation, closed):
            path, branches = deviations(relaxation, closed)
            for placed in self.held(relaxation, closed):
                kept = any(not placed.used[items].any() and placed.used[ways].any() for items, ways in branches)
                self.check("branching deviation", kept or self._positions(placed.known.active) == path, placed.known)
            return path, branches

        @self.around(Tree, "__init__")
        def _(build, tree, relaxation, *arguments):
            """Give it subproblems that it might come to far down, on the way to some solutions."""
            build(tree, relaxation, *arguments)
            for placed in self.some(self.held(relaxation), _PROBES):
                closed = np.random.default_rng(self.rng.getrandbits(32)).random(relaxation.legs.size) < 0.1
                tree.children(replace(tree.in_hand, items=np.flatnonzero(closed & (placed.used == 0))))
                self._separate_and_branch_on_a_blend(relaxation)

        @self.around(Tree, "children")
        def _(children_of, tree, parent):
            relaxation, size = tree.relaxation, tree.relaxation.legs.size
            held, children = self.held(relaxation, parent.closed(size)), children_of(tree, parent)
            wanted = self.wanted(relaxation.solutions, self.slack)
            kept = [
                placed.known
                for child in children
                for placed in self.held(relaxation, child.closed(size))
                if at_most(child.bound, placed.known.cost) and not relaxation.cutoff.reached(child.bound)
            ]
            for placed in held:
                # Once the last on the list is within the allowance, a lesser allowance looks for what shares less.
                last = relaxation.solutions.last.sharing
                if placed.known in wanted and (last > relaxation.rows.allowance or placed.known.sharing == last):
                    self.check("children" if children else "pruning", placed.known in kept, placed.known)
            for known in (known for known in wanted if known.sharing == relaxation.solutions.last.sharing):
                self.check("cutoff", not relaxation.cutoff.reached(known.cost), known)
            self.subproblems += 1
            return children

    def raise_cutoff(self):
        cost = Cutoff.cost.fget
        self.patch.setattr(Cutoff, "cost", property(lambda cutoff: cost(cutoff) + self.slack))

    def _watch_models(self):
        @self.around(CoreProblems, "__init__")
        def _(build, cores, relaxation, pricing, binding, *arguments):
            """Model the core problem that is made of a few solutions. Each must be feasible there, at its cost."""
            build(cores, relaxation, pricing, binding, *arguments)
            if chosen := self.some(self.held(relaxation), 3 * _IN_A_MODEL):
                items, ways = (
                    sum(placed.used for placed in chosen) > 0,
                    set().union(*(placed.ways for placed in chosen)),
                )
                model, scale = LegModel(relaxation, items, sorted(ways), binding, Budget()), Scale.of(self.case.network)
            for placed in chosen[:_IN_A_MODEL]:
                taken = [(model.model.follows, placed.pairs), (model.model.leg_arc, placed.ways)]
                least = _least_with(model.model, model.cost, taken) * scale.unit
                self.check("model of legs", least <= placed.known.cost * (1 + 1e-6) + 1e-6, placed.known)

        @self.around(CoreProblems, "step")
        def _(step, cores):
            step(cores)
            relaxation = cores._relaxation
            for placed in self.held(relaxation):
                if placed.known.active.arcs not in self.offered and not at_most(
                    relaxation.cutoff.cost, placed.known.cost
                ):
                    self.check("core problem", at_most(cores.bound, placed.known.cost), placed.known)


def _least_with(model, objective, taken):
    """The optimum when, of each family of binaries, just those with these keys are 1."""
    fixed = [(variable, int(key in keys)) for family, keys in taken for key, variable in family.items()]
    for variable, value in fixed:
        variable.bounds = value, value
    least = HighsSolver(model, Budget(), {}).minimise(objective).bound
    for variable, _ in fixed:
        variable.bounds = None, None
    return least
