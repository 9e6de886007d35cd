"""Plans: many services routed together, within the links' capacities. docs/planners/plans.md has the rules."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable

from viapath.batches.many import entries_of
from viapath.instances import InputError, Result, read_results
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.formats.requests.entries import own_demands
from viapath.instances.formats.tables.cells import Frame
from viapath.instances.model.capacities import CAPACITY, Capacities
from viapath.instances.model.fields import as_flag
from viapath.instances.model.plan import Plan
from viapath.instances.model.question import QuestionLike
from viapath.instances.runtime.budget import MEMORY_LIMIT, TIME_LIMIT


def plan(
    network: NetworkLike,
    requests: Iterable[QuestionLike] | Frame | str | os.PathLike[str] | None = None,
    method: str = "auto",
    *,
    capacity: str | float = CAPACITY,
    each_way: bool = False,
    keep: Plan | Iterable[Result] | str | os.PathLike[str] = (),
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    progress: Callable[[Plan], None] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Plan:
    """Route the requests together: serve as much of their demand as can be, and then at the least cost.

    `requests` is as for `solve_many`; without it, an SNDlib network's own demands are planned. `capacity` is an
    attribute of the links, or one number for all. Both directions draw on it, unless `each_way`. The routes in `keep`
    stay as they are, and take their capacity. `method` is "auto" or "q3". The limits hold for the whole plan, and
    `progress` is called with the best plan so far, as in `solve`.

    >>> import viapath
    >>> services = [{"source": "Gdansk", "target": "Krakow", "protect": "none", "demand": 80}] * 3
    >>> made = plan(viapath.read("sndlib:polska"), services, capacity=100)
    >>> print(made.status, made.unserved, len({result.active for result in made.results}))
    optimal 0.0 3
    """
    from viapath.planning.orders import Orders
    from viapath.planning.running import Planner

    capacities = Capacities.of(graph := as_network(network), capacity, as_flag("each_way", each_way))
    kept = _kept(keep)
    planner = Planner(method, time_limit, memory_limit, solver, jobs, scheduler, warnings.warn)
    rows = own_demands(graph) if requests is None else list(entries_of(requests))
    return planner.plan(Orders.of(capacities, rows, kept, warnings.warn), progress)


def _kept(keep: object) -> list[Result]:
    if isinstance(keep, str | os.PathLike):
        return list(read_results(keep))
    results = list(keep.results if isinstance(keep, Plan) else keep if isinstance(keep, Iterable) else [keep])
    if not all(isinstance(each, Result) for each in results):
        raise InputError(f"keep must be a Plan, a list of results or a file's name, not {keep!r:.40}.")
    return results
