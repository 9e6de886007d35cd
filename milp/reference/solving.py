"""One model with its solver, and the rows that are added to it as answers show the need.

with `tight`: solve the relaxation and add the cuts that it violates, until there are none
solve the integer model, until its paths meet their demands
    cut off each path that does not, and give it its potentials if it has none yet
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

import pyomo.core as pyo

from viapath.instances import Reason
from viapath.instances.model.problem import Links, Solution
from viapath.instances.runtime.budget import LimitReached
from viapath.milp.families import Expression, Model
from viapath.milp.reference.cycles import add_potentials
from viapath.milp.reference.flow import Flow
from viapath.milp.reference.model import Q3
from viapath.milp.reference.paths import paths_in, shortcoming
from viapath.milp.reference.separation import Separator
from viapath.milp.solvers.choice import open_solver
from viapath.milp.solvers.highs import HighsSolver
from viapath.milp.tuning import MIP_OPTIONS, TUNING


class Solving:
    """`offer` is given each block's paths, but for those of continuous flows, and says whether they hold together."""

    def __init__(
        self,
        model: Model,
        blocks: Sequence[Q3],
        tight: bool,
        solver: str | None,
        offer: Callable[[Sequence[Solution | None]], bool],
        stats: Counter[str],
    ) -> None:
        self._model, self._blocks, self._offer, self._stats, budget = model, blocks, offer, stats, blocks[0].budget
        self._separators = {flow: Separator(flow) for q3 in blocks for flow in q3.working if tight}
        self._relaxation = HighsSolver(model, budget, MIP_OPTIONS)
        self._solver = open_solver(solver, model, budget, MIP_OPTIONS) if solver else self._relaxation

    def minimise(self, objective: Expression, note: Callable[[float], None] = lambda _: None) -> float:
        """The objective's least value, as the solver states it. `note` hears of each bound on the way."""
        self._stats["variables"], self._stats["constraints"] = self._model.nvariables(), self._model.nconstraints()
        for _ in range(TUNING.cut_rounds if self._separators else 0):
            run = self._relaxation.relax(objective)
            note(run.bound)
            if run.stopped:
                raise LimitReached(run.stopped)
            if run.found and self._separate():
                continue
            if self._solver is self._relaxation and (not run.found or (self._relaxation.is_whole and self._holds())):
                return run.bound
            break
        while True:
            run = self._solver.minimise(objective)
            self._stats["searches"] += 1
            note(run.bound)
            holds = not run.found or self._holds()
            if run.stopped:
                raise LimitReached(run.stopped)
            if holds:
                return run.bound

    def _separate(self) -> int:
        added = sum(separator.add_violated() for separator in self._separators.values())
        self._stats["cuts"] += added
        return added

    def _holds(self) -> bool:
        """Offer the solver's answer if it is a solution, and otherwise rule it out."""
        served = [pyo.value(q3.served) > 0.5 for q3 in self._blocks]
        solutions = [self._paths(q3) if is_served else None for q3, is_served in zip(self._blocks, served, strict=True)]
        return list(map(bool, solutions)) == served and self._offer(solutions)

    def _paths(self, q3: Q3) -> Solution | None:
        paths, holds = list[Links](), True
        for flow in (flow for flow in q3.flows if not flow.is_relaxed):
            used = [arc for arc, x in flow.x.items() if x.value and x.value > 0.5]
            if len(own := paths_in(used, flow.spec, flow.units)) < flow.units:
                raise LimitReached(Reason.SOLVER)
            if shortcoming(flow.network, flow.spec, own[0]):
                self._rule_out(flow, own[0], has_cycles=len(used) > len(own[0]))
                holds = False
            paths += own
        return tuple(paths) if holds else None

    def _rule_out(self, flow: Flow, path: Links, has_cycles: bool) -> None:
        flow.cut_off(f"{flow.name}_judged", path)
        if flow in self._separators:
            self._stats["cuts"] += self._separators[flow].add_violated()
            if (has_cycles or flow.spec.ordered) and flow.block.component("potential") is None:
                add_potentials(flow)
