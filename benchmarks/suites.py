"""Time, memory and share proved of each method on a suite of requests."""

from collections.abc import Callable, Iterator, Mapping
from statistics import fmean, geometric_mean, median
from time import perf_counter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.markdown import duration, factor, share, table
from benchmarks.session import Race, Session
from benchmarks.timing import apart
from viapath import Network


def _both_prove(race: Race) -> Iterator[str]:
    if {"dp", "milp"} <= race.answers.keys():
        both = race.proved("dp") & race.proved("milp")
        yield f"Both `dp` and `milp` prove {share(len(both), len(race.cases))}."


def _what_auto_leaves_open(race: Race) -> Iterator[str]:
    if "auto" in race.answers and (unproved := [a for a in race.answers["auto"].values() if not a.proved]):
        with_paths = sum(bool(race.answers["auto"][i].values) for i in race.feasible)
        yield f"`auto` has paths for {share(with_paths, len(race.feasible))} requests that are known to have some."
        if gaps := [1 - (a.bound or 0) / a.values[0][-1] for a in unproved if a.values and a.values[0][-1]]:
            yield f"On the {len(gaps)} with paths but no proof, its bound is a mean {fmean(gaps):.1%} below its cost."


def _heuristic_gap(race: Race) -> Iterator[str]:
    if "heuristic" in race.answers:
        optima = {i: a.values[0][-1] for own in race.answers.values() for i, a in own.items() if a.status == "optimal"}
        found = [(a.values[0][-1], optima[i]) for i, a in race.answers["heuristic"].items() if a.values and i in optima]
        gap = fmean([max(cost / best - 1, 0) if best else 0 for cost, best in found] or [0])
        yield f"The heuristic has paths for {share(len(found), len(optima))} known optima, at a mean gap of {gap:.2%}."


def _by_mandatory_nodes(race: Race) -> Iterator[str]:
    proved = {f"`{name}`": race.proved(name) for name in ("auto", "dp", "milp") if name in race.answers}
    if {"`dp`", "`milp`"} <= proved.keys():
        proved["both"] = proved["`dp`"] & proved["`milp`"]
    sizes: dict[int, set[int]] = {}
    for i, case in enumerate(race.cases):
        sizes.setdefault(len(case.request.via), set()).add(i)
    rows = ([k, *(share(len(own & sizes[k]), len(sizes[k])) for own in proved.values())] for k in sorted(sizes))
    yield table(["mandatory nodes", *proved], rows)


def _within_two_seconds(race: Race) -> Iterator[str]:
    if "auto" in race.answers:
        quick = sum(answer.proved and answer.seconds <= 2 for answer in race.answers["auto"].values())
        yield f"`auto` proves {share(quick, len(race.cases))} within 2 s."


def _against_dijkstra(race: Race) -> Iterator[str]:
    if "auto" in race.answers:
        least = apart(_seven_dijkstras, race.cases[0].network)
        ratio = race.mean("auto", race.feasible) / least
        yield f"Seven Dijkstra runs in SciPy take {duration(least)}, and `auto` {factor(ratio)} × that."
        typical = median(answer.seconds for answer in race.answers["auto"].values()) / least
        yield f"Its median, which the first request's set-up does not move, is {factor(typical)} × that."


def _seven_dijkstras(network: Network) -> float:
    """The median time of SciPy's Dijkstra from seven nodes, on a matrix that is already built."""
    tails, heads = np.array(network.ends, np.int32).T
    costs = [link.cost for link in network.links]
    matrix, times = csr_array((costs * 2, (np.r_[tails, heads], np.r_[heads, tails]))), []
    for first in range(21):
        began = perf_counter()
        dijkstra(matrix, indices=np.arange(7) * 100 + first)
        times.append(perf_counter() - began)
    return median(times)


def _loading(race: Race) -> Iterator[str]:
    if {"auto", "cspy"} <= race.answers.keys():
        everything, answers = range(len(race.cases)), race.answers["cspy"].values()
        whole = geometric_mean(answer.seconds + answer.loading for answer in answers)
        ours, search = race.mean("auto", everything), race.mean("cspy", everything)
        yield (
            f"Over all requests `auto` takes {duration(ours)}, with its preparation of each network. cspy takes "
            f"{duration(whole)} with its own, and {duration(search)} for the search alone, which is what the table has."
        )


def _beside_cp_sat(race: Race) -> Iterator[str]:
    if {"auto", "cp-sat"} <= race.answers.keys():
        everything = race.answers["cp-sat"].keys()
        ratio = race.mean("cp-sat", everything) / race.mean("auto", everything)
        yield f"Over all requests, feasible or not, CP-SAT takes {factor(ratio)} × as long as `auto`."


class Suite(NamedTuple):
    """A table of methods, and what is said below it."""

    time_limit: float
    methods: Mapping[str, int]
    """Each with the n of "every nth request": some would take hours on all. It must not be a period of the suite."""
    remarks: Callable[[Race], Iterator[str]] | None = None


_EXACT = {"auto": 1, "dp": 1, "milp": 1}
_OURS = _EXACT | {"heuristic": 1}
SUITES = {
    "thesis": Suite(60, _OURS | {"q3": 7, "ibps-1": 1, "cp-sat": 1}),
    "d04": Suite(60, _OURS | {"q3": 7, "cp-sat": 7}),
    "hc12u": Suite(15, _OURS | {"q3": 12, "cp-sat": 12}, _against_dijkstra),
    "steinlib": Suite(60, _OURS),
    "backbones": Suite(60, _OURS),
    "many": Suite(15, _OURS | {"cp-sat": 5}),
    "frontier": Suite(10, _OURS | {"cp-sat": 5}),
    "reach": Suite(10, _EXACT | {"cp-sat": 11}, _by_mandatory_nodes),
    "tail": Suite(10, {"auto": 1, "dp": 1}, _within_two_seconds),
    "wide": Suite(10, _EXACT),
    "published-many": Suite(15, _OURS | {"ibaraki-bb": 1, "cp-sat": 2}),
    "planner": Suite(10, _EXACT),
    "planner-large": Suite(10, _EXACT | {"cp-sat": 4}),
    "rcsp": Suite(20, _EXACT | {"cspy": 1}, _loading),
    "drcr": Suite(20, _EXACT),
    "diverse": Suite(10, _EXACT),
    "diverse-chains": Suite(10, _EXACT),
    "diverse-large": Suite(10, _EXACT | {"cp-sat": 1}, _beside_cp_sat),
    "published-diverse": Suite(60, {"auto": 1}),
}


def suite(name: str, session: Session) -> Iterator[str]:
    """Times are geometric means, with a time-out counted at its limit."""
    time_limit, methods, remarks = SUITES[name]
    race = session.race(session.cases(name), methods, time_limit)
    feasible = race.feasible

    def row(method: str) -> list[object]:
        own = race.answers[method]
        times = race.mean(method, feasible), race.mean(method, own.keys() - feasible)
        ratio = times[0] / race.mean("auto", own.keys() & feasible) if "auto" in race.answers else np.nan
        proved, longest = share(len(race.proved(method)), len(own)), max(answer.seconds for answer in own.values())
        return [method, proved, *map(duration, (*times, longest)), factor(ratio), f"{race.runs[method].peak:.0f}"]

    yield f"{len(race.cases)} requests, {len(feasible)} of them known to be feasible; {race.time_limit:g} s each."
    yield table(["method", "proved", "feasible", "others", "longest", "× auto", "peak MB"], map(row, race.answers))
    yield "\n".join([*_both_prove(race), *_what_auto_leaves_open(race), *_heuristic_gap(race)])
    yield from remarks(race) if remarks else ()
