"""What a result claims: that certain sets of solutions are empty."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, product
from typing import NamedTuple

from viapath.validate.certificates.embedding import PlanarEmbedding
from viapath.validate.certificates.faults import require
from viapath.validate.certificates.graph import Kind, Route, has_computed_costs, total
from viapath.validate.certificates.model import Model, Value

TIE = Fraction(1, 10**12)
"""Where costs are computed numbers, two sums tie if they differ by no more than this share of the greater."""

_TIES_BESIDE_SHORTEST = 100
"""A route that need only tie with the cheapest has some room, and a bound loses that times the route's multiplier."""


class Goal(NamedTuple):
    """To show that the model has no solution with all of these properties."""

    model: Model
    allowance: Mapping[Kind, int]
    """It shares at most so many elements of these kinds, and any number of the others."""
    cutoff: Fraction | None = None
    """It costs less than this."""
    unlisted: Sequence[Route] = ()
    """Its path 0 is none of these."""
    active: Route | None = None
    """Its path 0 is this one."""
    embedding: PlanarEmbedding | None = None
    """No property, but an aid that a proof may bring with it."""

    def closed(self) -> frozenset[int]:
        """The items that such a solution plainly does not use."""
        model, closed = self.model, []
        for path, demand in enumerate(model.demands):
            closed += model.arcs(path, demand.banned)
            closed += [model.leg(path, *leg) for leg in product(demand.stops, repeat=2) if not demand.may_follow(*leg)]
        if self.active is not None:
            closed += model.arcs(0, set(range(len(model.graph.tails))).difference(self.active))
        return frozenset(closed)


def infeasible(model: Model) -> Goal:
    """That there is no solution at all."""
    return Goal(model, dict.fromkeys(model.kinds, 0) if model.strict else {})


def optimal(model: Model, listed: Sequence[Sequence[Route]], alternatives: int = 0) -> list[Goal]:
    """That the listed solutions are the best, and then up to so many alternatives, each with its own path 0."""
    values = [value for routes in listed if (value := model.value(routes))]
    require(len(values) == len(listed), "the result's paths do not meet the request")
    require(1 <= len(listed) <= 1 + alternatives, "the result does not have the number of routes that was asked for")
    if not alternatives:
        return list(_none_better(model, values[0]))

    actives = [routes[0] for routes in listed]
    require(len(set(map(tuple, actives))) == len(actives), "the result lists a route twice")
    for worst, later in zip(accumulate(values, max), values[1:], strict=False):
        require(later >= (worst.sharing, _cutoff(model, worst.cost)), "the result's routes are out of order")
    has_room = len(listed) <= alternatives
    none_missing = [infeasible(model)] if has_room else _none_better(model, max(values))
    goals = [goal._replace(unlisted=actives) for goal in none_missing]
    for active, value in zip(actives, values, strict=True):
        goals += [goal._replace(active=active) for goal in _none_better(model, value)]
    return goals


def _none_better(model: Model, value: Value) -> Iterator[Goal]:
    """A better solution is better in one term of the objective, and no worse in those before it."""
    allowance: dict[Kind, int] = {}
    for kind, count in zip(model.kinds, value.sharing, strict=True):
        if count > 0:
            yield Goal(model, allowance | {kind: count - 1})
        allowance[kind] = count
    yield Goal(model, allowance, _cutoff(model, value.cost))


def _tie(model: Model) -> Fraction:
    return TIE if model.network.derived(has_computed_costs) else Fraction(0)


def _cutoff(model: Model, cost: Fraction) -> Fraction:
    has_shortest = any(demand.shortest is not None for demand in model.demands)
    return cost * (1 - _tie(model) * (_TIES_BESIDE_SHORTEST if has_shortest else 1))


def with_shortest(model: Model, cheapest: Mapping[int, Route]) -> tuple[Model, list[Goal]]:
    """Make some paths tie with a cheapest route of their own, and add the goals that those routes are that."""
    network, demands, goals = model.network, list(model.demands), []
    for path, route in cheapest.items():
        goals += optimal(Model(network, [demands[path]._replace(shortest=None)]), [[route]])
        limit = network.cost_name, total(network, network.cost_name, route) / (1 - _tie(model))
        demands[path] = demands[path]._replace(limits=(*demands[path].limits, limit))
    return Model(network, demands, model.apart, model.kinds, model.strict, model.alternatives), goals
