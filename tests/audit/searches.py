"""Each search, with the thresholds that let small networks reach it, and the rules that it must meet there."""

import math
from collections import Counter
from itertools import islice
from typing import NamedTuple

from audit.cases import FEATURES, PRINTED, cases
from audit.dp_tree_rules import BadlyDrawn, DpWitness
from audit.milp_rules import MilpWitness
from audit.q3_rules import Q3SetWitness, Q3Witness
from audit.set_cases import FEATURES as SET_FEATURES
from audit.set_cases import set_case
from audit.set_rules import ConflictWitness, ModelWitness
from audit.worker_rules import WorkerWitness
from support import tuned
from viapath.combinatorial.tuning import TUNING as COMBINATORIAL
from viapath.methods.portfolio import Pace
from viapath.methods.table import load
from viapath.milp.tuning import TUNING as MILP

LABELLING = {"head_start": math.inf, "head_start_by_trees": math.inf, "head_start_for_total": math.inf, "step": 0}
TURNS = {"head_start": 0, "head_start_by_trees": 0, "head_start_for_total": 0, "step": 0}
BRANCHING = TURNS | {
    "label_share": 1e-12,
    "label_share_by_trees": 1e-12,
    "label_share_for_total": 1e-12,
    "first_paths": 0,
    "heuristic_share": 1e-12,
}
"""Labelling has one label, and there are hardly any heuristics."""
SIDES = {"contests_before_sides": 0, "least_side_gain": -1}
CROSSINGS = {"crossings_per_link": 99}
WORKERS = "answer, reported bound, bound of the open list, worker's answer, failed worker"
SET_MODEL = (
    "bound, ways, reduced costs, answer, row flow, row visit_once, row visit_stop, row take_link, row limit, "
    "row node_apart, row link_apart, row hold_group, row group_apart"
)
Q3_ROWS = (
    "arcs, answer, row active_flow, row visit, row traverse, row node_disjoint, row link_disjoint, row limit, "
    "row group_disjoint, row active_holds, row potential_upper, row potential_lower, row order, row dead_end, "
    "row enter_once, row no_return, row no_return_written_out, row reach_flow, row reach_within, row reach_cut"
)


class Search(NamedTuple):
    method: str
    tuning: dict
    count: int
    """The cases in the test suite."""
    rules: str
    always: tuple = ()
    solver: str | None = None
    witness: type = DpWitness

    @property
    def features(self):
        return PRINTED if self.method in ("q2", "ibaraki", "ibps", "ibps-1") else FEATURES

    def cases(self, first_seed=0):
        return cases(self.features, self.always, first_seed)

    def audit(self, case):
        """Raise `Unsound` at the first step that loses a solution. Returns how often each rule was checked."""
        checks, by_milp = Counter(), self.method == "milp"
        with tuned(MILP if by_milp else COMBINATORIAL, **self.tuning) as patch:
            witness = (MilpWitness if by_milp else self.witness)(case, patch, checks)
            if self.method.startswith("ib") or (self.method == "milp" and not self.solver):
                witness.raise_cutoff()
            if self.method == "auto":
                for name in ("FOR_A_PATH", "FOR_FEW_STOPS", "FOR_FEW_STOPS_AND_LINKS"):
                    patch.setattr(f"viapath.methods.portfolio.{name}", Pace(0, 2000, 4, 1 / 50))
            witness.solve(load(self.method, self.solver))
        return checks

    def suite(self):
        """The cases of the test suite, each with its checks."""
        return ((case, self.audit(case)) for case in islice(self.cases(), self.count))


class WithoutStops(Search):
    features = tuple(feature for feature in FEATURES if feature not in ("via", "via_links", "ordered", "walled"))


class WithWorkers(Search):
    """Alternatives keep a small tree open for long enough to have work to spare."""

    def audit(self, case):
        checks = Counter()
        with tuned(MILP if self.method == "milp" else COMBINATORIAL, **self.tuning) as patch:
            WorkerWitness(case, patch, checks).solve(load(self.method))
        return checks


class ForSets(Search):
    features = SET_FEATURES

    def cases(self, first_seed=0):
        return cases(self.features, self.always, first_seed, set_case)

    def audit(self, case):
        checks, (witness, tuning) = (
            Counter(),
            (ModelWitness, MILP) if self.method == "milp" else (ConflictWitness, COMBINATORIAL),
        )
        with tuned(tuning, **self.tuning) as patch:
            witness(case, patch, checks).solve(load(self.method))
        return checks


class ByPyomo(Search):
    def audit(self, case):
        with tuned(MILP, **self.tuning) as patch:
            witness = Q3SetWitness if hasattr(case.request, "members") else Q3Witness
            witness(case, patch, checks := Counter()).solve(load(self.method))
        return checks


class SetsByPyomo(ForSets):
    audit = ByPyomo.audit


SEARCHES = {
    "labelling": Search(
        "dp",
        LABELLING,
        500,
        "labels, obstacle, forced links, stops, order of stops, best backup, offer, label cutoff, dominance, "
        "best walk, proof by the cheapest legs",
    ),
    "labelling by trees": Search(
        "dp", LABELLING | {"exact_up_to": 0, "compiled_from": 1}, 300, "labels, spanning tree"
    ),
    "labelling with faces": Search(
        "dp", LABELLING | {"walls_before_faces": 1}, 200, "labels, critical faces", ("planar", "via")
    ),
    "labelling with crossings": Search(
        "dp",
        LABELLING | CROSSINGS | {"walls_before_faces": 1},
        200,
        "answer, critical faces",
        ("via",),
        witness=BadlyDrawn,
    ),
    "dp by a flow": WithoutStops("dp", LABELLING, 150, "answer, proof by a flow", ("total",)),
    "dp tree": Search(
        "dp",
        BRANCHING | {"most_crossings": -99},
        120,
        "Lagrangian bound, layers, root, least sharing, capacity row, subtour row, Farkas, children, "
        "branching on a risk, branching on a succession, branching on a node, branching on a fork, "
        "branching on the first choice",
    ),
    "dp tree with sides": Search(
        "dp", BRANCHING | SIDES, 80, "Lagrangian bound, sides, branching on a side, backup's sides", ("planar", "node")
    ),
    "dp tree with crossings": Search(
        "dp",
        BRANCHING | SIDES | CROSSINGS,
        100,
        "sides, Lagrangian bound, branching on a crossing, cost of a crossing, backup's sides",
        ("node",),
        witness=BadlyDrawn,
    ),
    "dp by turns": Search("dp", TURNS | {"label_share": 0.02, "walls_before_faces": 1}, 80, "labels, Lagrangian bound"),
    "heuristic": Search("heuristic", {}, 80, "best backup, offer, reported bound"),
    "heuristic by local search": Search("heuristic", {"exact_up_to": 0}, 80, "best backup, offer"),
    "ibaraki-bb": Search(
        "ibaraki-bb", {"subproblems_before_heuristic": 5}, 300, "assignment bound, assignment children"
    ),
    "ibaraki-bb, walled": Search("ibaraki-bb", {}, 250, "assignment bound, reported bound", ("walled", "total")),
    "ibaraki": Search("ibaraki", {}, 150, "best backup, levels"),
    "ibaraki, by links": Search("ibaraki", {}, 300, "best backup, levels", ("link", "planar")),
    "ibps": Search("ibps", {}, 150, "offer, levels"),
    "ibps-1": Search("ibps-1", {}, 150, "offer, levels"),
    "milp tree": Search(
        "milp",
        {"first_legs": 1, "idle": 1, "fix_every": 1},
        120,
        "Lagrangian bound, obstacle, least sharing, root, pairs of passages, offer, reduced-cost fixing, children, "
        "row leave, row pass_through, row subtour, row visit_once, row node_disjoint, row link_disjoint, row limit, "
        "row group_disjoint, row allowance, branching direction, branching successor, branching fork, branching owner, "
        "branching group, branching deviation",
    ),
    "milp tree with faces": Search(
        "milp",
        {"first_gains": MILP.first_gains | {"face": 100, "turn": 100}, "strong_share": -1},
        80,
        "Lagrangian bound, row one_side, row boundary_order, branching face, branching turn",
        ("planar", "node", "via"),
    ),
    "milp core problems": Search(
        "milp", {"first_core": 1}, 120, "Lagrangian bound, model of legs, core problem", (), "highs"
    ),
    "q3": ByPyomo("q3", {}, 40, f"{Q3_ROWS}, row backup_flow, row backup_limit, row backup_holds"),
    "q3-tight": ByPyomo("q3-tight", {}, 80, f"{Q3_ROWS}, row active_judged"),
    "q3-tight for sets": SetsByPyomo("q3-tight", {}, 80, f"{Q3_ROWS}, row shortest"),
    "q2": ByPyomo("q2", {}, 30, "arcs, answer, row give_link, row receive_one"),
    "auto": Search("auto", TURNS, 80, "answer, reported bound"),
    "dp tree with workers": WithWorkers("dp", BRANCHING, 80, WORKERS, ("alternatives",)),
    "milp tree with workers": WithWorkers(
        "milp", {"dive_share": 0, "dive_share_while_poor": 0}, 80, WORKERS, ("alternatives",)
    ),
    "conflict search": ForSets("dp", {}, 300, "bound, obstacle, children, detour, flow, cut, answer"),
    "conflict search over dp": ForSets("dp", {"labels_per_node": 0}, 100, "bound, detour, answer"),
    "set model": ForSets("milp", {"first_ways": 1}, 100, SET_MODEL),
    "set model with one flow": ForSets(
        "milp", {"first_ways": 1, "most_legs": 0}, 100, f"{SET_MODEL}, row subtour", ("via",)
    ),
}
"""A search's first rule is checked in every feasible case that reaches it."""
