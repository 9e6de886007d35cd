"""Hold an answer against what its request expects."""

from viapath.instances import Result, Status
from viapath.instances.model.expectation import SHARED, Expectation
from viapath.instances.model.question import Question
from viapath.instances.model.tolerances import cheaper, same_cost
from viapath.validate.values import Value, better, minimised, worded


def unexpected(request: Question, result: Result) -> list[str]:
    """A sentence, if the result contradicts the request's `expect`. Paths or a bound can do so without a proof."""
    if not isinstance(expect := request.expect, Expectation):
        return []
    value = minimised(request, result)
    found = f"has paths {worded(value)}" if value else None
    if expect.cost is None:
        return [f"The request expects to be infeasible, but {result.method} {found}."] if value else []
    if result.status == Status.INFEASIBLE:
        found = "calls it infeasible"
    elif not (value and _refutes(request, expect, expect.cost, result, value)):
        too_high = result.bound is not None and cheaper(expect.cost, result.bound)
        found = f"has the bound {result.bound:.15g}" if too_high else None
    stated = "".join(f", {name} {count}" for name, count in expect.counts.items())
    return [f"The request expects the cost {expect.cost:.15g}{stated}, but {result.method} {found}."] if found else []


def _refutes(request: Question, expect: Expectation, cost: float, result: Result, value: Value) -> bool:
    counts = dict(zip(SHARED, value[:-1], strict=False))
    if result.status == Status.OPTIMAL:
        return not same_cost(cost, value[-1]) or any(counts.get(name, 0) != n for name, n in expect.counts.items())
    # Cheaper paths may share more than the optimum does, so a count that is not stated is taken at its least.
    return better(value, (*(expect.counts.get(name, 0) for name in counts), cost))
