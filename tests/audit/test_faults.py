"""The audit must catch faults that are planted in the solvers. The first two are those that release 0.2.0 had."""

import __future__

import inspect
import textwrap
from types import CodeType

import pytest

from audit.searches import SEARCHES
from audit.witness import Unsound
from viapath.combinatorial import obstacles
from viapath.combinatorial.branch_and_bound.search import _Search
from viapath.combinatorial.conflict_search import bundles, walks
from viapath.combinatorial.conflict_search.risks import Risks
from viapath.combinatorial.conflict_search.routes import Router
from viapath.combinatorial.dp.branch_and_price import tree as dp_tree
from viapath.combinatorial.dp.branch_and_price.branching import Branchings
from viapath.combinatorial.dp.branch_and_price.column_generation import ColumnGeneration
from viapath.combinatorial.dp.branch_and_price.sides import SideRules, sides_bind_the_backup
from viapath.combinatorial.dp.branch_and_price.subproblem import Allowance
from viapath.combinatorial.dp.labels import LabelSearch
from viapath.combinatorial.dp.relaxations import settle_by_flow, settle_by_legs
from viapath.combinatorial.dp.sides.critical_faces import CriticalFaces
from viapath.combinatorial.dp.sides.faces import Faces, _clear_mandatory_links
from viapath.combinatorial.flows import MinimumCostFlow
from viapath.combinatorial.level_by_level.table import _Table
from viapath.combinatorial.spanning_trees import TreeBound
from viapath.instances.runtime.workers import OpenList
from viapath.milp.branch_and_price import branching
from viapath.milp.branch_and_price import tree as milp_tree
from viapath.milp.branch_and_price.cutoff import Cutoff
from viapath.milp.branch_and_price.model import LegModel
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.branch_and_price.rows import Rows
from viapath.milp.cutting_planes.model import SetModel
from viapath.milp.cutting_planes.ways import Ways
from viapath.milp.reference import cycles, inequalities
from viapath.milp.reference.model import Q3
from viapath.milp.reference.separation import Separator

FAULTS = {
    "a mandatory link counts in its last direction": (
        "labelling by trees",
        TreeBound.__init__,
        "min(self._inside[passage.bit], passage.cost)",
        "passage.cost",
    ),
    "a flow proves paths that cost more": ("dp by a flow", settle_by_flow, " and same_cost(cost, flow.cost)", ""),
    "the cheapest legs need not have the best backup": (
        "labelling",
        settle_by_legs,
        "beaten_by(sharing,",
        "beaten_by(incumbent.best[0],",
    ),
    "sides bind every backup": ("dp tree with sides", sides_bind_the_backup, "problem.backups == 1 and ", ""),
    "a crossing is closed to every backup": (
        "dp tree with crossings",
        SideRules._of_crossed,
        " and layers.problem.backups == 1",
        "",
    ),
    "a backup takes at most one of a link's crossers": (
        "dp tree with crossings",
        SideRules._of_crossed,
        "len(faces.crossers[link]) == 1 and ",
        "",
    ),
    "a crossing costs what its dearest crosser does": (
        "dp tree with crossings",
        SideRules.charge_crossings,
        ".min()",
        ".max()",
    ),
    "the fixed route crosses nothing": ("dp tree with crossings", Faces._flips, "len(others & route) % 2", "0"),
    "a mandatory link's crossings are not moved on": (
        "dp tree with crossings",
        _clear_mandatory_links,
        "^ pulled",
        "- pulled",
    ),
    "a label remembers faces over a crossing": (
        "labelling with crossings",
        CriticalFaces.step,
        "crossing[arc] >= 0",
        "crossing[arc] < -1",
    ),
    "dp's Lagrangian bound is one too high": (
        "dp tree",
        ColumnGeneration.lagrangian_bound,
        "return multipliers.constant",
        "return 1 + multipliers.constant",
    ),
    "dp's cutoff is one too low": ("dp tree", Allowance.cutoff, "cost - 1", "cost - 2"),
    "dp loses the child that shares a risk": ("dp tree", Branchings._by_risk, "if backups.strict", "if True"),
    "dominance overlooks the limits": ("labelling", LabelSearch._dominated, "not spent or", "True or"),
    "dominance overlooks where a stop was entered": (
        "labelling",
        LabelSearch._dominated,
        "(state, label.came_from) if",
        "state if",
    ),
    "links are forced at the ends too": (
        "labelling",
        obstacles._forced_links,
        " and node not in (problem.source, problem.target)",
        "",
    ),
    "sub-paths merge where links count": (
        "ibaraki, by links",
        _Table.__init__,
        "(problem.protect.strict and problem.protect.counts_nodes)",
        "problem.protect.strict",
    ),
    "the root's backup bounds one that shares more": (
        "ibaraki-bb, walled",
        _Search.steps,
        "subproblem.assignment.cost",
        "subproblem.bound[1]",
    ),
    "milp's Lagrangian bound is one too high": ("milp tree", Pricing.__init__, "self.bound = ", "self.bound = 1 + "),
    "milp's cutoff is one too low": ("milp tree", Cutoff.least_useless.fget, "cost - 1,", "cost - 2,"),
    "milp fixes by a reduced cost that is one too high": (
        "milp tree",
        Pricing._plus_bound,
        "excess + self.bound",
        "excess + self.bound + (excess > 0)",
    ),
    "milp loses the children that have one way on": ("milp tree", branching.deviations, "if ways:", "if ways[1:]:"),
    "milp holds every backup to the sides": (
        "milp tree with faces",
        branching._paths_with_sides,
        "legs.problem.backups == 1 and ",
        "",
    ),
    "milp uses faces where nodes may be shared": (
        "milp tree",
        Rows.find_faces,
        " and self.allowance == NOTHING",
        "",
    ),
    "the model takes several backups for one cycle": (
        "milp core problems",
        LegModel.__init__,
        " and legs.problem.backups == 1",
        "",
    ),
    "the model keeps a backup off every group": (
        "milp core problems",
        LegModel._add_risk_groups,
        "1 - held[group]",
        "0 * held[group]",
    ),
    "a hub ignores directions": (
        "conflict search",
        bundles._hub,
        "if first.network.derived(Graph).symmetric:",
        "if True:",
    ),
    "a bundle bans what any member does": (
        "conflict search",
        bundles.Bundle.__init__,
        "frozenset.intersection",
        "frozenset.union",
    ),
    "an earlier detour stands whatever was closed": (
        "conflict search",
        Router.detour,
        "closed_then <= closed and ",
        "",
    ),
    "a bundle takes members that may meet": ("conflict search", bundles.bundles, " and is_apart", ""),
    "a member's end shares its two links": ("conflict search", Risks.shared_with, " and known not in self._ends", ""),
    "a rival that may meet gives way too": ("conflict search", Risks.rivals, " and risk not in ends", ""),
    "a flow's node carries one though it is shared": (
        "conflict search",
        MinimumCostFlow.__init__,
        "{hub, *unlimited, ",
        "{hub, *(risk for risk in unlimited if risk >= graph.size), ",
    ),
    "walks overlook the limits in dominance": ("conflict search", walks._is_dominated, "not spent or", "True or"),
    "a set's routes may not meet at a common end": (
        "set model",
        SetModel._add_nodes_apart,
        " if node not in ends[pair]",
        "",
    ),
    "a mandatory link closes both its ends": (
        "set model",
        Ways._usable,
        "minlength=arcs.size) >= 2",
        "minlength=arcs.size) >= 2 - np.isin(np.arange(arcs.size), touched[2:])",
    ),
    "dp's worker drops the subproblem in hand": (
        "dp tree with workers",
        dp_tree.Tree.explore,
        "[self.in_hand, *",
        "[*",
    ),
    "milp's worker drops the subproblem in hand": (
        "milp tree with workers",
        milp_tree.Tree.explore,
        "[self.in_hand, *",
        "[*",
    ),
    "the open list's bound leaves out the workers' subproblems": (
        "dp tree with workers",
        OpenList.bound.fget,
        "*self._dispatched.values()",
        "",
    ),
    "a failed worker's subproblems are lost": (
        "milp tree with workers",
        OpenList.collect,
        "or (item, ())",
        "or ((), ())",
    ),
    "a worker's paths are lost": ("dp tree with workers", OpenList.collect, "found += paths", "pass"),
    "a layer beyond the origin is a cut": ("q3-tight", Separator._layers_round, "goal.origin in tails", "False"),
    "a cut forgets the goal within it": ("q3-tight", Separator._minimum_cuts, " or arc in last)", ")"),
    "nodes are reached in the order given": ("q3", inequalities.goals_of, "if flow.spec.ordered", "if True"),
    "a link is reached from the last node": ("q3", inequalities.goals_of, "Goal(source,", "Goal((source, *via)[-1],"),
    "M is too small": ("q3", cycles.lengths, "return cost, big", "return cost, big / 9"),
    "members may not have a common end": ("q3-tight for sets", Q3._add_nodes_apart, "not in pair.common_ends", ">= 0"),
}


def plant(monkeypatch, function, right, wrong):
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(right) == 1
    module = compile(source.replace(right, wrong), "<planted>", "exec", __future__.annotations.compiler_flag)
    monkeypatch.setattr(function, "__code__", next(code for code in module.co_consts if isinstance(code, CodeType)))


@pytest.mark.parametrize("name", FAULTS)
def test_the_suites_own_cases_catch_it(monkeypatch, name):
    search, *fault = FAULTS[name]
    plant(monkeypatch, *fault)
    with pytest.raises(Unsound):
        list(SEARCHES[search].suite())
