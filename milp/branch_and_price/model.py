"""The model of legs as a Pyomo model: one flow from each passage, over the arcs of a core."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pyomo.core as pyo
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Ints, Mask
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.faces import Faces
from viapath.milp.branch_and_price.master import MasterRow
from viapath.milp.families import Expression, add_variables, family, impossible, linear
from viapath.milp.precision import Scale
from viapath.milp.solutions import Groups, Solutions

Terms = list[tuple[float, Expression]]


class LegModel:
    """Has variables for the `items`, and for `ways`: passages, each with an arc that its leg may take.

    Each item is a sum of variables, so each of the relaxation's rows is a constraint here too, of the same name.
    """

    def __init__(
        self,
        relaxation: ColumnGeneration,
        items: Mask,
        ways: Iterable[tuple[int, int]],
        binding: list[MasterRow],
        budget: Budget,
    ) -> None:
        self._legs = legs = relaxation.legs
        self._budget = budget
        self.model = pyo.ConcreteModel(name="viapath")
        self._variables: dict[int, list[Expression]] = defaultdict(list)
        self._add_legs(items, ways)
        rows = relaxation.rows
        if rows.has_backup:
            self._add_backups(items, relaxation.solutions)
        self._add_sides(binding)
        self._present = np.zeros(legs.size, bool)
        self._present[list(self._variables)] = True
        if legs.problem.srlg:
            self._add_risk_groups()
        if rows.faces and legs.problem.total and legs.problem.backups == 1:
            self._add_boundary(rows.faces)
        self.add_rows(rows.equations(), equal=True)
        self.add_rows([*rows.limits(), *rows.backup_limits(), *rows.capacities(self._crowded())])
        self.add_rows(binding)
        present = np.flatnonzero(self._present)
        self.cost = self._sum(present, legs.problem.network.derived(Scale.of).coefficients(legs.cost[present]))

    def add_rows(self, rows: Iterable[MasterRow], equal: bool = False) -> None:
        """Add each to the family that it names."""
        for row in rows:
            self._budget.check()
            if self.model.component(row.key[0]) is None:
                self.model.add_component(row.key[0], pyo.ConstraintList())
            present = self._present[row.items]
            body = self._sum(row.items[present], None if row.coefficients is None else row.coefficients[present])
            relation = body == row.most if equal else body <= row.most
            if relation is not True:
                self.model.component(row.key[0]).add(impossible(self.model) if relation is False else relation)

    def used(self) -> Floats:
        """How much of each item the last solution uses."""
        used = np.zeros(self._legs.size)
        for item, variables in self._variables.items():
            used[item] = sum(round(v.value or 0, 0 if v.is_binary() else 6) for v in variables)
        return used

    def _sum(self, items: Ints, coefficients: Iterable[float] | None = None) -> Expression:
        factors = [1.0] * len(items) if coefficients is None else map(float, coefficients)
        pairs = zip(items.tolist(), factors, strict=True)
        return linear([(factor, variable) for item, factor in pairs for variable in self._variables.get(item, ())])

    def _crowded(self) -> Floats:
        """The use with every variable of the paths at 1, which violates each capacity that could be violated."""
        used = np.zeros(self._legs.size)
        used[list(self._variables)] = [len(variables) for variables in self._variables.values()]
        used[self._legs.pairs.start :] = 0
        return used

    def _add_legs(self, items: Mask, ways: Iterable[tuple[int, int]]) -> None:
        legs, arcs, m, budget = self._legs, self._legs.arcs, self.model, self._budget
        pairs = np.argwhere(items[legs.pairs].reshape(len(legs.stop), -1)).tolist()
        follows = add_variables(m, "follows", ((first, second) for first, second in pairs), budget, pyo.Binary)
        leg_arc = add_variables(m, "leg_arc", ways, budget, pyo.Binary)
        surplus: dict[tuple[int, int], Terms] = defaultdict(list)
        for (first, second), variable in follows.items():
            self._variables[int(legs.pair(first, second))].append(variable)
            if legs.arc[second] >= 0:
                self._variables[legs.arc.item(second)].append(variable)
            if not legs.adjacent[first, second]:
                surplus[first, legs.exit.item(first)].append((-1, variable))
                surplus[first, legs.arrival.item(legs.entry[second])].append((1, variable))
        for (passage, arc), variable in leg_arc.items():
            self._variables[arc].append(variable)
            surplus[passage, arcs.tail.item(arc)].append((1, variable))
            surplus[passage, legs.arrival.item(arcs.head[arc])].append((-1, variable))

        @family(m, surplus, budget)
        def leg_flow(passage: int, node: int) -> Expression:
            """A unit flows from the exit of each passage that is taken to the entry of the one that follows it."""
            return linear(surplus[passage, node]) == 0

    def _add_backups(self, items: Mask, solutions: Solutions) -> None:
        """Beside a whole active path the backups are a minimum-cost flow, so only limits make them binary."""
        legs, arcs, problem, m, budget = self._legs, self._legs.arcs, self._legs.problem, self.model, self._budget
        hub, usable = np.arange(arcs.size), items[legs.backup]
        if legs.any_backup_will_do:
            hub, usable = _contracted(solutions, usable, [item for item in self._variables if item < len(arcs)])
        for name, part, wanted, domain in (
            ("backup_arc", legs.backup, usable, pyo.Binary if problem.backup_limits else pyo.UnitInterval),
            ("shared_node", legs.shared_nodes, items[legs.shared_nodes], pyo.UnitInterval),
            ("shared_link", legs.shared_links, items[legs.shared_links], pyo.UnitInterval),
        ):
            for index, variable in add_variables(m, name, np.flatnonzero(wanted).tolist(), budget, domain).items():
                self._variables[part.start + index].append(variable)
        source, target = hub.item(problem.source), hub.item(problem.target)
        surplus: dict[int, Terms] = defaultdict(list, {source: [], target: []})
        for arc, variable in m.backup_arc.items():
            surplus[hub.item(arcs.tail[arc])].append((1, variable))
            surplus[hub.item(arcs.head[arc])].append((-1, variable))

        @family(m, surplus, budget)
        def backup_flow(node: int) -> Expression:
            """A unit for each backup flows from the source to the target."""
            return linear(surplus[node]) == problem.backups * ((node == source) - (node == target))

    def _add_sides(self, rows: list[MasterRow]) -> None:
        first = self._legs.sides.start
        sides = sorted({divmod(item - first, 2) for row in rows for item in row.items[row.items >= first].tolist()})
        for (face, inside), variable in add_variables(self.model, "side", sides, self._budget, pyo.Binary).items():
            self._variables[self._legs.side(face, bool(inside))].append(variable)

    def _add_boundary(self, faces: Faces) -> None:
        """The active path and the reversed backup form a simple cycle, with its inside always on the left.

        This cuts off the half legs that cross half backups, and gives the solver a face's side to branch on.
        """
        legs, arcs, m, budget = self._legs, self._legs.arcs, self.model, self._budget
        along: dict[tuple[int, ...], list[int]] = defaultdict(list)
        sides = {}
        for item in np.flatnonzero(self._present[: legs.backup.stop]).tolist():
            way, arc = (1, item) if item < len(arcs) else (-1, item - len(arcs))
            edge = (arcs.tail.item(arc), arcs.head.item(arc))[::way]
            along[edge].append(item)
            sides[edge] = (faces.left.item(arc), faces.right.item(arc))[::way]
        inside = add_variables(
            m, "inside", sorted({face for pair in sides.values() for face in pair}), budget, pyo.Binary
        )
        flow = defaultdict(int, {edge: self._sum(np.array(items)) for edge, items in along.items()})
        # The cycle may go there and back between the ends, over parallel links, and enclose nothing.
        edges = [edge for edge in sides if set(edge) != {legs.problem.source, legs.problem.target}]

        @family(m, [(u, v) for u, v in sides if u < v or (v, u) not in sides], budget)
        def boundary(u: int, v: int) -> Expression:
            """The cycle runs between two faces just where one is inside and the other is not."""
            return flow[u, v] - flow[v, u] == inside[sides[u, v][0]] - inside[sides[u, v][1]]

        @family(m, edges, budget)
        def inside_left(u: int, v: int) -> Expression:
            """The face on its left is inside."""
            return flow[u, v] <= inside[sides[u, v][0]]

        @family(m, edges, budget)
        def outside_right(u: int, v: int) -> Expression:
            """The face on its right is not."""
            return flow[u, v] <= 1 - inside[sides[u, v][1]]

    def _add_risk_groups(self) -> None:
        legs, arcs, m, budget = self._legs, self._legs.arcs, self.model, self._budget
        groups = Groups.contested(legs.problem)
        active, backup = (arcs.link[self._present[part]] for part in (legs.active, legs.backup))
        contested = groups.of(active) & groups.of(backup)
        held = add_variables(m, "active_group", np.flatnonzero(contested).tolist(), budget, pyo.Binary)

        def memberships(links: Ints) -> Iterable[tuple[int, int]]:
            wanted = contested[groups.group] & np.isin(groups.link, links)
            return zip(groups.link[wanted].tolist(), groups.group[wanted].tolist(), strict=True)

        @family(m, memberships(active), budget)
        def hold_group(link: int, group: int) -> Expression:
            """The active path holds the groups of its links."""
            return self._sum(arcs.on([link])) <= held[group]

        @family(m, memberships(backup), budget)
        def avoid_group(link: int, group: int) -> Expression:
            """The backup takes no link of a group that is held."""
            return self._sum(legs.backup.start + arcs.on([link])) <= 1 - held[group]


def _contracted(solutions: Solutions, usable: Mask, active: list[int]) -> tuple[Ints, Mask]:
    """Merge the nodes between which a backup can go both ways clear of these active arcs. Returns what each node
    has become, and the arcs that are still needed.
    """
    arcs = solutions.arcs
    safe = usable & (solutions.exposure(arcs.head[active], arcs.link[active]) == 0)
    graph = csr_array((np.ones(safe.sum()), (arcs.tail[safe], arcs.head[safe])), shape=(arcs.size, arcs.size))
    hub = connected_components(graph, connection="strong")[1].astype(np.intp)
    return hub, usable & (hub[arcs.tail] != hub[arcs.head])
