"""The method `milp` for a diverse set: cutting planes on the relaxation, then the integer model on a growing core.

    for each term of the value in turn (shared nodes, links and groups in the max- modes, and last the cost)
        solve the relaxation, and add the subtour cuts that it violates, until there are none
        solve the integer model on the ways that the reduced costs favour, and add the cuts that its solutions violate
        widen that core until no way outside it can be in a better solution
        allow no more of the term than its minimum

The relaxation's bound on what is shared can mostly be met. So a first pass allows just that, and minimises the cost.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Generator, Sequence

import numpy as np

from viapath.instances import Reason
from viapath.instances.model.costs import grain
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import Steps, log, run
from viapath.milp.arcs import Floats, Ints
from viapath.milp.branch_and_price.search import solve_milp
from viapath.milp.cutting_planes.incumbent import Incumbent
from viapath.milp.cutting_planes.model import SetModel
from viapath.milp.cutting_planes.objectives import Cost, Objective, Sharing
from viapath.milp.cutting_planes.relaxation import Relaxation
from viapath.milp.cutting_planes.subtours import Cut, subtour_cuts
from viapath.milp.cutting_planes.ways import Ways
from viapath.milp.solvers.choice import open_solver
from viapath.milp.tuning import MIP_OPTIONS, TUNING


def solve_by_cuts(problem: Problem, budget: Budget, solver: str | None = None) -> Outcome:
    """Solve the set exactly."""
    return run(CoreSearch(problem, budget, solver), budget)


class CoreSearch:
    """The search for one set. An *allowance* is how many may be shared of each of the first few kinds."""

    def __init__(self, problem: Problem, budget: Budget, solver: str | None = None) -> None:
        self.problem, self.budget, self.solver = problem, budget, solver
        self.incumbent = Incumbent(problem)
        self._terms = [*(f"shared {kind}s" for kind in self.incumbent.kinds), "the cost"]
        self.members: list[Ways] = []
        self.cuts: list[Cut] = []
        self.stats = Counter[str]()
        self._least_cost: dict[tuple[int, ...], float] = {}
        """For a whole allowance, a bound on the cost within it."""

    def steps(self) -> Steps:
        """Do the search."""
        if not self._prepare():
            return Proof.OBSTACLE
        self.budget.spend(TUNING.ticks_per_way_relaxed * sum(len(ways.arc) for ways in self.members))
        yield
        if self.problem.protect.strict:
            nothing = [0] * len(self.incumbent.kinds)
            yield from self._minimise(self._relaxation(), Cost(self.problem, self.members), nothing)
        elif not (yield from self._pass(hopeful=True)):
            yield from self._pass(hopeful=False)
        return Proof.BOUND

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The best routes so far, and a bound on the cost if it is known how much an optimum shares."""
        incumbent = self.incumbent
        sharing = (0,) * len(incumbent.kinds) if self.problem.protect.strict else incumbent.value[:-1]
        least = next((cost for allowed, cost in self._least_cost.items() if allowed == sharing), 0.0)
        bound = min(least, incumbent.value[-1]) * self.problem.network.derived(grain).unit
        return Outcome(ending, incumbent.solutions, bound if bound < math.inf else None, dict(self.stats))

    def offer(self, solution: Solution) -> None:
        """Take up a solution that was found elsewhere."""
        sources = (path.source for path in self.problem.paths)
        self.incumbent.offer(list(map(self.incumbent.arcs.taken, sources, solution)))

    def _prepare(self) -> bool:
        """Returns whether each member may have a route."""
        arcs = self.incumbent.arcs
        for path, problem in zip(self.problem.paths, PathProblem.each_of(self.problem), strict=True):
            cheapest = None
            if path.shortest:
                alone = solve_milp(problem, self.budget.aside(), self.solver)
                if alone.stopped:
                    raise LimitReached(alone.stopped, alone.detail)
                if not alone.solutions:
                    return False
                cheapest = math.fsum(arcs.cost[arcs.taken(path.source, alone.solutions[0][0])])
            self.members.append(Ways(problem, cheapest, self.budget))
        return all(len(ways) for ways in self._all_ways())

    def _all_ways(self) -> list[Ints]:
        return [np.flatnonzero(ways.through(np.zeros(len(ways.arc))) < np.inf) for ways in self.members]

    def _pass(self, hopeful: bool) -> Generator[None, None, bool]:
        """Settle the allowance kind by kind, and then the cost. Returns whether that has settled the problem."""
        relaxation, allowance = self._relaxation(), list[int]()
        for kind in self.incumbent.kinds:
            objective = Sharing(kind, self.members)
            if self.incumbent.to_beat(allowance) == 0:
                least = 0.0
            elif hopeful:
                least = objective.bound(self._tighten(relaxation, objective))
            else:
                least = yield from self._minimise(relaxation, objective, allowance)
            if least == math.inf:
                return not allowance
            allowance.append(int(least))
            relaxation.relaxed.allow(kind, int(least))
        cost = yield from self._minimise(relaxation, Cost(self.problem, self.members), allowance)
        return cost < math.inf

    def _relaxation(self) -> Relaxation:
        return Relaxation(self._model(self._all_ways(), (), relaxed=True), self.budget)

    def _model(self, kept: Sequence[Ints], allowance: Sequence[int], relaxed: bool) -> SetModel:
        model = SetModel(self.problem, self.members, kept, relaxed, self.budget)
        model.add_cuts(self.cuts)
        for kind, most in zip(self.incumbent.kinds, allowance, strict=False):
            model.allow(kind, most)
        return model

    def _minimise(
        self, relaxation: Relaxation, objective: Objective, allowance: Sequence[int]
    ) -> Generator[None, None, float]:
        """The least value of the next term within the allowance, which the incumbent then has; infinity if none."""
        floor = self._tighten(relaxation, objective)
        bound = self._note(allowance, objective.bound(floor))
        floors = [floor + rise for rise in relaxation.rises()] if floor < math.inf else []
        size = TUNING.first_ways + sum(int((least <= floor + 1e-6).sum()) for least in floors)
        while not objective.proves(bound, best := self.incumbent.to_beat(allowance)):
            ranked = np.sort(np.concatenate(floors))
            threshold = min(ranked[min(size, len(ranked) - 1)], objective.cutoff(best))
            kept = [np.flatnonzero((least <= threshold) & (least < np.inf)) for least in floors]
            beyond = float(ranked[ranked > threshold].min(initial=np.inf))
            count = sum(map(len, kept))
            log.info("set model: minimising %s on a core of %d ways", self._terms[len(allowance)], count)
            self.budget.spend(TUNING.ticks_per_way_in_core * count)
            yield
            inside = self._solve_core(kept, objective, allowance) if all(map(len, kept)) else math.inf
            bound = self._note(allowance, max(bound, min(inside, objective.bound(beyond))))
            is_whole = beyond == math.inf or threshold >= objective.cutoff(best)
            if is_whole and not objective.proves(bound, self.incumbent.to_beat(allowance)):
                raise LimitReached(Reason.PRECISION)
            size = TUNING.core_growth * max(size, count)
        return best

    def _note(self, allowance: Sequence[int], bound: float) -> float:
        if len(allowance) == len(self.incumbent.kinds):
            self._least_cost[tuple(allowance)] = bound
        return bound

    def _tighten(self, relaxation: Relaxation, objective: Objective) -> float:
        """Add subtour cuts while the relaxation violates any. Returns its bound."""
        expression = objective.expression(relaxation.relaxed)
        while (floor := relaxation.lower_bound(expression)) < math.inf:
            self.stats["relaxations"] += 1
            if not (cuts := self._examine(relaxation.relaxed.amounts())):
                break
            relaxation.relaxed.add_cuts(cuts)
        return floor

    def _solve_core(self, kept: Sequence[Ints], objective: Objective, allowance: Sequence[int]) -> float:
        """A bound on the term over these ways, which is the incumbent's unless precision is lacking."""
        model = self._model(kept, allowance, relaxed=False)
        solver, expression = (
            open_solver(self.solver, model.model, self.budget, MIP_OPTIONS),
            objective.expression(model),
        )
        self.stats["cores"] += 1
        while True:
            answer = solver.minimise(expression, cutoff=objective.cutoff(self.incumbent.to_beat(allowance)))
            self.stats["searches"] += 1
            cuts = self._examine([amounts.round() for amounts in model.amounts()]) if answer.found else []
            if answer.stopped:
                raise LimitReached(answer.stopped)
            bound = objective.bound(answer.bound)
            if not cuts or objective.proves(bound, self.incumbent.to_beat(allowance)):
                return bound
            model.add_cuts(cuts)

    def _examine(self, amounts: Sequence[Floats]) -> list[Cut]:
        """Offer a solution's routes, if it has one for each member. Returns the cuts that it violates."""
        cuts, paths = list[Cut](), []
        for member, (ways, own) in enumerate(zip(self.members, amounts, strict=True)):
            cuts += subtour_cuts(member, ways, own, self.budget)
            path = ways.follow(np.flatnonzero(own > 0.5))
            if ways.is_complete(path) and ways.is_within_limits(path):
                paths.append(path)
            elif ways.is_complete(path) and own[leaving := ways.leaving(path)].sum() < 0.5:
                cuts.append(Cut(member, leaving))
        if len(paths) == len(self.members):
            self.incumbent.offer(paths)
        self.cuts += cuts
        self.stats["cuts"] += len(cuts)
        return cuts
