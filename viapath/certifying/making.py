"""From a proved result to its certificate, or to the paths that contradict it."""

from collections.abc import Iterator, Sequence

from viapath.instances import Network, Result, Status, VerificationError
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.wording import counted, printable
from viapath.methods.table import load
from viapath.validate.certificates import VERSION, Certificate
from viapath.validate.certificates.checker import goals_of
from viapath.validate.certificates.faults import Fault
from viapath.validate.certificates.graph import Route
from viapath.validate.certificates.model import Model, Value, model_of


class Contradiction(VerificationError):
    """The search for a certificate has found paths that a method had ruled out."""


def certificate_for(network: Network, request: Question, result: Result, budget: Budget) -> Certificate:
    """Prove a result that is optimal or infeasible. Raise `Contradiction` if it is neither, or else `LimitReached`."""
    with budget.importing():
        from viapath.certifying.tree import Counterexample, prove

    cheapest = dict(_cheapest_routes(network, request, result, budget))
    try:
        goals = goals_of(model_of(network, request), result, cheapest)
        trees = [prove(goal, budget) for goal in goals]
    except Fault as fault:
        raise Contradiction(f"the answer of {result.method} cannot be certified: {fault}.") from None
    except Counterexample as found:
        claim = "the request infeasible" if result.status == Status.INFEASIBLE else "its answer optimal"
        paths = _described(found.model, found.routes, found.value)
        raise Contradiction(f"{result.method} calls {claim}, but the search for a certificate found {paths}.") from None
    return {"version": VERSION, **({"cheapest": cheapest} if cheapest else {}), "trees": trees}


def _cheapest_routes(
    network: Network, request: Question, result: Result, budget: Budget
) -> Iterator[tuple[str, list[str]]]:
    """For each member of a set that must take a cheapest route of its own, the links of one, if it has any."""
    problem = Problem.of(network, request)
    for place, path in enumerate(problem.paths):
        if path.shortest and result.paths:
            yield str(path.service), list(result.paths[place].links)
        elif path.shortest:
            outcome = load("auto")(problem.among([place]), budget)
            if outcome.stopped:
                raise LimitReached(outcome.stopped, outcome.detail)
            for (links,) in outcome.solutions:
                yield str(path.service), [network.links[link].id for link in links]


def _described(model: Model, routes: Sequence[Route], value: Value) -> str:
    nodes, graph = model.network.nodes, model.graph
    visits = [[graph.tails[route[0]], *(graph.heads[arc] for arc in route)] for route in routes]
    paths = "; ".join(" → ".join(str(nodes[node]) for node in path) for path in visits)
    shared = " and ".join(counted(count, kind) for kind, count in zip(model.kinds, value.sharing, strict=True) if count)
    return f"a solution of cost {float(value.cost):.15g}{shared and ' that shares '}{shared}: {printable(paths)}"
