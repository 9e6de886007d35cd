"""The method `milp`: the model of legs, for one allowance of sharing after another."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from viapath.instances import Reason
from viapath.instances.budget import Budget, LimitReached
from viapath.instances.problem import Outcome, Problem
from viapath.milp.branch_and_price.column_generation import Relaxation
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.proof import Proof
from viapath.milp.solutions import ANYTHING, Sharing, Solutions


def solve_milp(
    problem: Problem, budget: Budget, solver: str | None = None, start: Sequence[int] | None = None
) -> Outcome:
    """Solve the problem exactly. `start` is a known active path, as links."""
    search = Search(problem, budget, solver)
    if start:
        search.offer(start)
    return search.run(budget)


class Search:
    """A search that can be paused: each `run` goes on with the columns, rows, subproblems and paths of the last."""

    def __init__(self, problem: Problem, budget: Budget, solver: str | None = None) -> None:
        self._problem, self._solver = problem, solver
        self._solutions = Solutions(problem)
        self._offers: list[Sequence[int]] = []
        self._legs: Legs | None = None
        self._proofs: dict[Sharing, Proof] = {}
        self._stats = Counter[str]()
        budget.publish(lambda: self._outcome(LimitReached(Reason.TIME_LIMIT)))

    def offer(self, active: Sequence[int]) -> None:
        """Have the next run begin by judging this active path, given as links."""
        self._offers.append(active)

    def run(self, portion: Budget) -> Outcome:
        """Search until there is a proof, or the portion is used up."""
        try:
            while self._offers:
                self._solutions.offer(self._solutions.arcs_along(self._offers[-1]), portion)
                self._offers.pop()
            legs = self._legs = self._legs or Legs(self._solutions, portion)
            while legs.possible and (proof := self._next_proof(legs)):
                proof.step(portion)
        except LimitReached as limit:
            return self._outcome(limit)
        return self._outcome(None)

    def _next_proof(self, legs: Legs) -> Proof | None:
        """That of the first allowance which may still hold a better solution."""
        allowances = self._allowances(legs.floor)
        proof = next((proof for allowance in allowances if not (proof := self._proof(legs, allowance)).done), None)
        if proof and proof.relaxed and len(allowances) > 1:
            # While the least sharing is open, only the relaxation that allows anything bounds the optimum's cost.
            free = self._proof(legs, ANYTHING)
            return proof if free.relaxed or free.done else free
        return proof

    def _proof(self, legs: Legs, allowance: Sharing) -> Proof:
        if allowance not in self._proofs:
            self._proofs[allowance] = Proof(Relaxation(legs, self._solutions, allowance, self._stats), self._solver)
        return self._proofs[allowance]

    def _allowances(self, floor: Sharing) -> list[Sharing]:
        """Between them, these hold every solution that is better than the last one listed.

        The least conceivable sharing comes first, since it is usually attained. Then come fewer nodes, fewer links,
        and a lower cost.
        """
        nodes, links = last = self._solutions.last.sharing
        if last == floor or self._problem.protect.strict or not self._problem.protect.has_backup:
            return [floor]
        if last == ANYTHING:
            return [floor, ANYTHING]
        fewer = [Sharing(nodes - 1, math.inf), *[Sharing(nodes, links - 1)] * (links > 0)]
        return [floor, *(allowance for allowance in fewer if allowance > floor), last]

    def _outcome(self, stopped: LimitReached | None) -> Outcome:
        return self._solutions.outcome(stopped, self._bound() if stopped else 0, self._stats)

    def _bound(self) -> float:
        """No optimal solution costs less."""
        if not self._legs:
            return 0.0
        best, floor, proofs = self._solutions.best, self._legs.floor, self._proofs
        *earlier, final = [floor] if best.sharing == floor else self._allowances(floor)
        if not earlier or (best.sharing == final and all(key in proofs and proofs[key].done for key in earlier)):
            return min(proofs[final].bound, best.cost) if final in proofs else 0.0
        return min(proofs[ANYTHING].relaxed_bound, best.cost) if ANYTHING in proofs else 0.0
