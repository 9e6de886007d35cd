"""A whole plan: its paths, its loads and its sums."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from viapath.instances import Result
from viapath.instances.model.capacities import Capacities
from viapath.instances.model.plan import Plan
from viapath.instances.model.question import Question
from viapath.instances.model.tolerances import same_cost
from viapath.validate.verifier.ledger import Ledger
from viapath.validate.verifier.results import examine


def plan_faults(capacities: Capacities, plan: Plan, others: Iterable[tuple[Result, float]]) -> list[str]:
    """What is wrong with a plan whose results have their requests. `others` take capacity too, each with its demand."""
    answered = [(result.request, result) for result in plan.results if result.request]
    faults = [f"{it.id}: {fault}" for asked, it in answered for fault in examine(capacities.network, asked, it).faults]
    stated = {name: getattr(plan, name) for name in ("status", "unserved", "unserved_bound", "cost", "bound")}
    stated["loads"] = [load.to_dict() for load in plan.loads]
    return faults or list(sum_faults(capacities, answered, others, stated))


def sum_faults(
    capacities: Capacities,
    answered: Sequence[tuple[Question, Result]],
    others: Iterable[tuple[Result, float]],
    stated: Mapping[str, Any] | None,
) -> Iterator[str]:
    """The overloads of valid paths; and with a plan's JSON object, each sum that it states wrongly."""
    ledger = Ledger(capacities)
    for result, demand in (*((result, asked.demand) for asked, result in answered), *others):
        ledger.add_paths(result.id, result.paths, demand)
    yield from ledger.overloads()
    if stated is None:
        return
    firsts = [(asked, it) for asked, it in answered if not it.membership or str(it.membership.members[0]) == str(it.id)]
    sums = {
        "unserved": math.fsum(asked.demand for asked, result in firsts if not result.paths),
        "cost": math.fsum(asked.demand * path.cost for asked, result in answered for path in result.paths),
    }
    demand = math.fsum(asked.demand for asked, _ in firsts)
    if not _is_same(demand, stated.get("demand", demand)):
        yield f"the plan's demand is {demand:.15g}, not {stated['demand']}"
    for (name, total), bound in zip(sums.items(), ("unserved_bound", "bound"), strict=True):
        is_below = isinstance(least := stated.get(bound), int | float) and least < total
        if not _is_same(total, stated.get(name)):
            yield f"the plan's {name} is {total:.15g}, not {stated.get(name)}"
        elif not (_is_same(total, least) or (is_below and stated.get("status") != "optimal")):
            yield f"the plan's {bound} of {least} does not fit its {name} and its status"
    if "loads" not in stated:
        return
    loads, channels = stated.get("loads"), list(capacities.channels)
    if not isinstance(loads, list) or len(loads) != len(channels):
        yield "the plan's loads are not one for each link, or with --each-way for each direction"
        return
    for channel, row in zip(channels, loads, strict=True):
        if not _is_same(
            load := float(ledger.load(channel)), claimed := row.get("load") if isinstance(row, dict) else None
        ):
            yield f"{capacities.described(channel)} carries {load:.15g}, not {claimed}"


def _is_same(total: float, stated: object) -> bool:
    return isinstance(stated, int | float) and (same_cost(total, stated) or math.isclose(total, stated, rel_tol=1e-14))
