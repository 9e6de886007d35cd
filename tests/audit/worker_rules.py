"""The checks of a tree that has workers. They are simulated in this process, and answer late, or fail."""

import pickle
from concurrent.futures import Future

from audit.witness import Witness
from viapath.combinatorial.dp.branch_and_price import tree as dp_tree
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.workers import OpenList, Workers
from viapath.milp.branch_and_price import tree as milp_tree


def sent(value):
    return pickle.loads(pickle.dumps(value))


class WorkerWitness(Witness):
    """It keeps its own list of what is with the workers, to hold the open list against."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.away, self.copies, self.in_worker = {}, {}, False
        """For each answer that is awaited, what was asked."""
        for tree in (dp_tree, milp_tree):
            self.patch.setattr(tree, "ITEM_TICKS", self.rng.choice([1, 1, 3000]))
        self.patch.setattr(Workers, "have_room", lambda *_: not self.in_worker and len(self.away) < 3)
        self.patch.setattr(Workers, "dispatch", lambda _, *asked: self._accept(*asked))

        @self.around(OpenList, "collect")
        def _(collect, open_list, idle):
            if self.in_worker:
                return collect(open_list, idle)
            self._let_some_answer()
            paths = collect(open_list, idle)
            self.away = {answer: asked for answer, asked in self.away.items() if not answer.done()}
            held = [each for recipe, some, _ in self.away.values() if recipe is open_list._recipe for each in some]
            if held:
                least = min(subproblem.bound for subproblem in held)
                self.check("bound of the open list", len(open_list) >= len(held) and open_list.bound <= least)
            return paths

    def _accept(self, recipe, subproblems, paths):
        self.away[answer := Future()] = recipe, subproblems, paths
        return answer

    def _let_some_answer(self):
        for answer, (recipe, *question) in self.away.items():
            if answer.done() or (fate := self.rng.random()) < 0.3:
                continue
            self.in_worker = True
            if fate < 0.4:
                self.checks["failed worker"] += 1
                answer.set_result(None)
            else:
                self.checks["worker's answer"] += 1
                if recipe not in self.copies:
                    self.copies[recipe] = recipe(Budget())
                answer.set_result(sent(self.copies[recipe](*sent(question))))
            self.in_worker = False
