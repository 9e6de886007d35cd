"""Branch-and-price for one goal. The cost to beat is known from the start, so depth first is as good as any order.

while a subproblem is open:
    solve its relaxation
    if the checker accepts the duals, write a leaf
    else if the solution is whole, and one that the goal rules out, the claim is false
    else write a branching, and open its children
"""

from collections.abc import Sequence
from typing import Any

from viapath.certifying.branching import candidates, next_fork
from viapath.certifying.choosing import Chooser, Subproblem
from viapath.certifying.embedding import embedding_for
from viapath.certifying.flows import Flows
from viapath.certifying.leaves import Leaf
from viapath.certifying.naming import Name
from viapath.certifying.relaxation import Relaxation
from viapath.certifying.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.model.request import plain
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import Route
from viapath.validate.certificates.model import Model, Value
from viapath.validate.certificates.names import Names


class Counterexample(Exception):
    """A solution that a goal says there is not."""

    def __init__(self, model: Model, routes: Sequence[Route], value: Value) -> None:
        self.model, self.routes, self.value = model, routes, value


def prove(goal: Goal, budget: Budget) -> dict[str, Any]:
    """The goal's tree as a certificate has it. Raise `Counterexample` if there is none, or else `LimitReached`."""
    relaxation, closed = Relaxation(goal, budget), goal.closed()
    chooser, tree = Chooser(relaxation), _Tree()
    stack = [Subproblem(closed, leaf=relaxation.start(closed))]
    while stack:
        subproblem = stack.pop()
        closed, leaf = subproblem.closed, subproblem.leaf
        if leaf is None:
            bound, leaf = relaxation.bound(closed)
            chooser.record(subproblem, bound)
        if leaf is not None:
            tree.add_leaf(leaf)
        elif options := candidates(goal, relaxation.flows):
            if (
                relaxation.solves > TUNING.solves_before_embedding
                and not goal.embedding
                and (lists := embedding_for(goal))
            ):
                return {"drawing": lists} | prove(goal._replace(embedding=Names(goal).embedding(lists)), budget)
            chosen, children = chooser.choose(options, closed, bound)
            tree.add_branching(chosen.name)
            stack += reversed(children)
        else:
            _raise_if_counterexample(goal, relaxation.flows)
            stack += reversed(_without_duals(relaxation, closed, tree))
    return {"rows": plain(list(tree.rows)), "steps": tree.steps}


class _Tree:
    """The steps so far, and the number of each row that they use."""

    def __init__(self) -> None:
        self.rows: dict[Name, int] = {}
        self.steps: list[dict[str, Any]] = []

    def add_leaf(self, leaf: Leaf) -> None:
        terms = [[self.rows.setdefault(name, len(self.rows)), multiplier] for name, multiplier in leaf.items()]
        self.steps.append({"leaf": terms})

    def add_branching(self, name: Name) -> None:
        self.steps.append({"branch": plain(name)})


def _raise_if_counterexample(goal: Goal, flows: Flows) -> None:
    model = goal.model
    routes = [flows.route(path) for path in range(len(model.demands))]
    value = model.value(routes)
    if value is None or routes[0] in goal.unlisted or (goal.cutoff is not None and value.cost >= goal.cutoff):
        return
    if all(count <= goal.allowance.get(kind, count) for kind, count in zip(model.kinds, value.sharing, strict=True)):
        raise Counterexample(model, routes, value)


def _without_duals(relaxation: Relaxation, closed: frozenset[int], tree: _Tree) -> list[Subproblem]:
    """Go on where floating point is too coarse to tell a whole solution from a better one. Returns the children."""
    if (leaf := relaxation.plain_leaf(closed)) is not None:
        tree.add_leaf(leaf)
        return []
    if (name := next_fork(relaxation.flows, closed)) is None:
        raise LimitReached(Reason.PRECISION)
    tree.add_branching(name)
    return [Subproblem(closed.union(items)) for items in relaxation.leaves.branching(name)]
