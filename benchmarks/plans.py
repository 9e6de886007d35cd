"""Plans: `auto` beside CP-SAT on the compact model, and beside routing one service after another."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random
from time import perf_counter
from typing import NamedTuple

import psutil

import viapath
from benchmarks.drawn import with_whole_costs
from benchmarks.markdown import duration, factor, table
from benchmarks.session import Session
from benchmarks.timing import apart
from viapath import Network, Request
from viapath.instances.model.costs import grain
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem

_DRAWN = {"polska": 3800, "nobel-germany": 250, "nobel-eu": 700, "germany50": 330, "cost266": 170_000}
"""Bundled networks with their own demands, and a capacity that is a little too small or only just enough."""


class PlanCase(NamedTuple):
    name: str
    network: Network
    requests: Sequence[Request]


class Planned(NamedTuple):
    unserved: float
    cost: float
    seconds: float
    proved: bool = False
    bounds: tuple[float, float] | None = None


def _with_capacities(network: Network, sizes: Sequence[float]) -> Network:
    links = zip(network.links, sizes, strict=True)
    return replace(
        network, links=[link._replace(attributes={**link.attributes, "capacity": size}) for link, size in links]
    )


def _drawn(name: str, size: float) -> PlanCase:
    network = with_whole_costs(f"sndlib:{name}")
    requests = list(map(Request.from_dict, network.demands))
    return PlanCase(name, _with_capacities(network, [size] * len(network.links)), requests)


def _cases(session: Session) -> Iterator[PlanCase]:
    if not session.keys:
        yield from (_drawn(*each) for each in _DRAWN.items())
        return
    for row in map(json.loads, (session.keys.parent / "plans" / "large.jsonl").read_text().splitlines()):
        network = viapath.read(session.keys.parent / row["network"])
        network = _with_capacities(network, [row["capacity"][link.id] for link in network.links])
        yield PlanCase(row["id"].removeprefix("large-"), network, list(map(Request.from_dict, row["requests"])))


def _by_auto(case: PlanCase, seconds: float) -> Planned:
    made = viapath.plan(case.network, case.requests, time_limit=seconds)
    return Planned(made.unserved, made.cost, made.seconds, made.status.proved, (made.unserved_bound, made.bound))


def _in_turn(case: PlanCase, _: float) -> Planned:
    """The largest demands first, each on the links that still have room for it."""
    room, unserved, cost = {link.id: link.attributes["capacity"] for link in case.network.links}, 0.0, 0.0
    began = perf_counter()
    for request in sorted(case.requests, key=lambda request: -request.demand):
        full = [name for name, left in room.items() if left < request.demand]
        result = viapath.solve(case.network, replace(request, avoid_links=full, minimize="total"), time_limit=1)
        unserved, cost = unserved + request.demand * (not result.paths), cost + request.demand * (result.cost or 0)
        for name in (name for path in result.paths for name in path.links):
            room[name] -= request.demand
    return Planned(unserved, cost, perf_counter() - began)


def _by_cp_sat(case: PlanCase, seconds: float) -> Planned | None:
    """Each service that is possible alone has paths, which count only if it is served."""
    from ortools.sat.python import cp_model

    from benchmarks.cpsat import Paths

    network, model, loads = case.network, cp_model.CpModel(), defaultdict(list)
    possible = [request for request in case.requests if viapath.solve(network, request).paths]
    began, (costs, unit, *_), served, cost = perf_counter(), network.derived(grain), [], []
    for request in possible:
        paths, demand = Paths(PathProblem.of(Problem.of(network, request)), model), int(request.demand)
        served.append(demand * (is_served := model.new_bool_var("")))
        for arc, taken in (*paths.active.items(), *paths.backup.items()):
            model.add_bool_or([~is_served, ~taken, counts := model.new_bool_var("")])
            loads[arc // 2].append(demand * counts)
            cost.append(demand * int(costs[arc]) * counts)
    for link, terms in loads.items():
        model.add(sum(terms) <= int(network.links[link].attributes["capacity"]))
    dearest = sum(int(link.attributes["capacity"] * link.cost / unit) for link in network.links)
    model.minimize(sum(cost) - (dearest + 1) * sum(served))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, max(seconds - (perf_counter() - began), 0)
    if (status := solver.status_name(solver.solve(model))) not in ("OPTIMAL", "FEASIBLE"):
        return None
    unserved = sum(request.demand for request in case.requests) - solver.value(sum(served))
    return Planned(unserved, unit * solver.value(sum(cost)), perf_counter() - began, status == "OPTIMAL")


def plans(session: Session) -> Iterator[str]:
    """Another method's cost is shown beside `auto`'s only where it leaves as much out."""
    seconds, rows = session.time_limit or 10, []
    for case in list(_cases(session))[:: session.every]:
        ours = apart(_by_auto, case, seconds)
        cells = [f"{ours.unserved:g} (≥ {ours.bounds[0]:g})", f"{1 - ours.bounds[1] / ours.cost:.3%}"]
        cells.append(duration(ours.seconds) if ours.proved else "no")
        for rival in (_in_turn, _by_cp_sat):
            if not (
                theirs := None if rival is _by_cp_sat and "cp-sat" in session.without else apart(rival, case, seconds)
            ):
                cells.append("no plan")
                continue
            if theirs.unserved < ours.bounds[0] or (theirs.unserved <= ours.unserved and theirs.cost < ours.bounds[1]):
                session.faults.append(f"{case.name}: {theirs} beats the bounds of {ours}")
            dearer = f", {theirs.cost / ours.cost - 1:+.2%}" if theirs.unserved == ours.unserved else ""
            cells.append(f"{theirs.unserved:g}{dearer}")
        rows.append([case.name, len(case.requests), f"{sum(it.demand for it in case.requests):g}", *cells])
    yield f"{seconds:g} s each. The last two columns have the unserved demand, and the cost if that is `auto`'s."
    yield table(["network", "services", "demand", "unserved", "gap", "proved in", "in turn", "CP-SAT"], rows)


class _Reached(Exception):
    """The plan is good enough."""


def _until_near(copies: int, gap: float) -> tuple[int, float, float]:
    """The services, seconds and megabytes until the unserved demand is proved and the cost within the gap."""
    case, rng = _drawn("cost266", _DRAWN["cost266"] * copies), Random(0)
    modes, nodes = ["node"] * 4 + ["link", "none"], case.network.nodes
    requests = [
        replace(request, id=None, protect=rng.choice(modes), via=rng.sample(nodes, rng.random() < 0.25))
        for request in case.requests * copies
    ]
    process, reached = psutil.Process(), [math.nan, math.nan]
    before = process.memory_info().rss

    def watch(made: viapath.Plan) -> None:
        if made.unserved == made.unserved_bound and made.gap <= gap:
            reached[:] = made.seconds, (process.memory_info().rss - before) / 2**20
            raise _Reached

    with suppress(_Reached):
        viapath.plan(case.network, requests, time_limit=120, progress=watch)
    return len(requests), *reached


def plans_at_scale(session: Session) -> Iterator[str]:
    """Time and memory until a progress report has a gap of 0.1%."""
    (few, *small), (many, *large) = (apart(_until_near, copies, 0.001) for copies in (1, 10))
    rows = [
        [f"{count:,}", duration(seconds), f"{size:.0f}"] for count, (seconds, size) in ((few, small), (many, large))
    ]
    yield table(
        ["services", "time", "MB added"],
        [*rows, ["ratio", *(factor(b / a) for a, b in zip(small, large, strict=True))]],
    )
