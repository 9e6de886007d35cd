"""What the checks of both sides have in common: the debug solutions, the wrapping, and the count of checks."""

import math
import random
from functools import wraps

from viapath.instances.model.costs import grain
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget

_BEST, _OTHERS = 10, 20
LOOSE_SUBPROBLEMS = 12
"""For so many, a tree's cutoff is raised, which is always sound. Else most small trees would end at the root."""


class Unsound(AssertionError):
    """A rule has lost a solution."""


def at_most(bound, value):
    return bound <= value + 1e-9 * abs(value) + 1e-12


class Watcher:
    """Wraps a search's functions for one case, and counts its checks."""

    def __init__(self, case, patch, checks):
        self.case, self.patch, self.checks, self.rng = case, patch, checks, random.Random(case.seed)

    def check(self, rule, holds, known=None):
        self.checks[rule] += 1
        if not holds:
            raise Unsound(f"{rule}: {self.described(known) if known else ''}\n{self.case}")

    def around(self, owner, name):
        """Decorate a function to run in place of `owner.name`. It gets the original as its first argument."""

        def install(wrapper):
            original = getattr(owner, name)
            self.patch.setattr(owner, name, wraps(original)(lambda *given, **named: wrapper(original, *given, **named)))

        return install


class Witness(Watcher):
    """Watches one search on one request. Costs are in the network's common unit, as the solvers have them."""

    def __init__(self, case, patch, checks):
        super().__init__(case, patch, checks)
        self.problem = PathProblem.of(Problem.of(case.network, case.request))
        self.unit = case.network.derived(grain).unit
        self.all = {known.active.arcs: known._replace(cost=known.cost / self.unit) for known in case.solutions}
        best, others = list(self.all.values())[:_BEST], list(self.all.values())[_BEST:]
        self.solutions = best + self.some(others, _OTHERS)
        self.offered = set()
        """The active paths that the search has seen."""
        self.subproblems, self._slack = 0, self.rng.choice([0, 3, 10, 40, 1000])

    @property
    def slack(self):
        """By how much the cutoff is raised just now."""
        return self._slack if self.subproblems < LOOSE_SUBPROBLEMS else 0

    def some(self, items, count):
        return self.rng.sample(items, min(len(items), count))

    def described(self, known):
        return f"{known.active.nodes} {[backup.nodes for backup in known.backups]} {known[:2]}"

    def beats(self, known, sharing, cost):
        """Whether the search has yet to see a solution, and it is better than this by more than rounding."""
        better = known.sharing < sharing or (known.sharing == sharing and not at_most(cost, known.cost))
        return better and known.active.arcs not in self.offered

    def solve(self, method):
        """Run the method, and hold its answer, and its bound wherever it could be stopped, against enumeration."""
        budget, calls = Budget(), iter(range(10**9))

        @self.around(Budget, "check")
        def _(check, any_budget):
            check(any_budget)
            if (call := next(calls)) < 50 or call % 10 == 0:
                for outcome in budget.findings:
                    self._check_bound(outcome)

        outcome = method(Problem.of(self.case.network, self.case.request), budget)
        self._check_bound(outcome)
        if outcome.stopped != "heuristic":
            wanted = list(self.all.values())[: self.problem.alternatives + 1]
            self.check("answer", not outcome.stopped and len(outcome.solutions) == len(wanted))
            for solution, known in zip(outcome.solutions, wanted, strict=True):
                found = self._look_up(solution)
                self.check("answer", found.sharing == known.sharing and at_most(found.cost, known.cost), known)

    def _check_bound(self, outcome):
        """Any solution that shares no more than the best so far might be the optimum, for all that the search knows."""
        if outcome.stopped:
            best = self._look_up(outcome.solutions[0]) if outcome.solutions else None
            bound = min((outcome.bound or 0) / self.unit, best.cost if best else math.inf)
            rivals = (known for known in self.all.values() if not best or known.sharing <= best.sharing)
            if cheapest := min(rivals, key=lambda known: known.cost, default=None):
                self.check("reported bound", at_most(bound, cheapest.cost), cheapest)

    def _look_up(self, solution):
        node, arcs = self.problem.source, []
        for link in solution[0]:
            arcs.append(self.case.network.arc_from(node, link))
            node = sum(self.case.network.ends[link]) - node
        self.check("answer", tuple(arcs) in self.all)
        return self.all[tuple(arcs)]
