"""The checks of a plan's search: every plan that fits must respect each bound, and every route must be matched."""

from collections import Counter
from functools import cache
from itertools import count

import viapath
from audit.plan_cases import plan_case
from audit.witness import Watcher, at_most
from support import exact, tuned
from viapath.instances.model.costs import grain
from viapath.planning.completion import Completion
from viapath.planning.relaxation import Relaxation
from viapath.planning.search import PlanSearch
from viapath.planning.tuning import TUNING


class PlanWitness(Watcher):
    def described(self, known):
        return str(known)

    def solve(self, method="auto"):
        """Also completes the pool at each round's prices, for gaps and contested channels of its own choice."""
        case = self.case
        self.least = {}
        for (unserved, cost), _ in case.plans():
            self.least[unserved] = min(cost, self.least.get(unserved, cost))
        self.unit = case.network.derived(grain).unit
        self._watch()
        made = viapath.plan(case.network, case.requests, method, each_way=case.each_way, time_limit=None)
        best = min(self.least.items())
        self.check(
            "answer", made.status == "optimal" and (exact(made.unserved), exact(made.cost)) == best, (made, best)
        )

    def _watch(self):
        completion = cache(lambda relaxation: Completion(relaxation._pool, relaxation._searches))

        @self.around(Relaxation, "_priced")
        def _(priced, relaxation, *arguments):
            lagrangian, pool = priced(relaxation, *arguments), relaxation._pool
            unit = pool.problem.unit
            for unserved, cost in self.least.items():
                value = cost / unit / self.unit if lagrangian.cost_counts else unserved / unit
                self.check("Lagrangian bound", at_most(lagrangian.bound(float(unserved / unit)), value))
            for place, ways in enumerate(self.case.ways):
                for way in ways:
                    self.check("pricing", at_most(lagrangian.least[place], self._weight(pool, lagrangian, way)), way)
            if self.checks["completed"] < 2:
                self._check_completion(pool, lagrangian, completion(relaxation))
            return lagrangian

        @self.around(PlanSearch, "_is_proved")
        def _(is_proved, search, of_cost):
            unit = search.problem.unit
            rivals = [cost for unserved, cost in self.least.items() if unserved <= search.pool.value[0] * unit]
            best = min(rivals, default=-1) / unit / self.unit if of_cost else min(self.least) / unit
            self.check("reported bound", at_most(search._bound(of_cost), best))
            return is_proved(search, of_cost)

    def _check_completion(self, pool, lagrangian, completion):
        channels, gap = range(len(pool.problem.room)), self.rng.choice([0, 2, 10, 1000])
        contested = {c for c in channels if lagrangian.prices[c] or self.rng.random() < 0.4}
        known = len(pool.columns)
        if not completion.complete(lagrangian, contested, gap, 1e9, 1e9):
            return
        self.checks["completed"] += 1 + (len(pool.columns) > known)
        for place, ways in enumerate(self.case.ways):
            columns, least = [pool.columns[n] for n in pool.of[place]], min(lagrangian.least[place], lagrangian.penalty)
            for way in ways:
                if pool.demands[place] * (self._weight(pool, lagrangian, way) - least) <= gap - 1e-6:
                    uses = self._uses(way)
                    cheap = (column for column in columns if at_most(column.cost * self.unit, way.cost))
                    matched = any(
                        all(n <= uses.get(c, 0) for c, n in it.uses.items() if c in contested) for it in cheap
                    )
                    self.check("completion", matched, way)

    def _uses(self, way):
        network = self.case.network
        if not self.case.each_way:
            return {network.find_link(name): count for name, count in way.uses.items()}
        return {network.arc_from(network.find_node(v), network.find_link(name)): n for (name, v), n in way.uses.items()}

    def _weight(self, pool, lagrangian, way):
        charged = sum(lagrangian.prices[channel] * count for channel, count in self._uses(way).items())
        return charged + lagrangian.cost_counts * float(way.cost) / self.unit


class Plans:
    """The audit of plans, as the soak runs a search."""

    def cases(self, first_seed):
        return map(plan_case, count(first_seed))

    def audit(self, case, **tuning):
        with tuned(TUNING, **tuning) as patch:
            PlanWitness(case, patch, checks := Counter()).solve()
        return checks
