"""Run the benchmark, and print its tables as Markdown."""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from statistics import fmean, geometric_mean, median
from time import perf_counter, sleep

import psutil

import viapath
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.timing import Series, apart, series, seven_dijkstras
from viapath.instances import hypercube, sparse_graph
from viapath.instances.result import format_seconds
from viapath.validate.experiments.folder import machine

OURS = ("auto", "dp", "milp", "heuristic")
SUITES = {  # the time limit, and each rival with the n of "every nth request": they would take hours on some
    "thesis": (60, {"q3": 3, "ibps-1": 1, "cp-sat": 1}),
    "d04": (60, {"q3": 1, "cp-sat": 1}),
    "hc12u": (60, {"q3": 12, "cp-sat": 12}),
    "steinlib": (60, {}),
    "backbones": (60, {}),
    "many": (15, {"cp-sat": 1}),
    "frontier": (10, {"cp-sat": 3}),
}
VIAPATH = [sys.executable, "-m", "viapath"]


def table(title: str, titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(titles)} |\n|{'---|' + '--:|' * (len(titles) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def suite(name: str, chosen: list[Case]) -> None:
    """Times are geometric means, with a time-out counted at its limit."""
    limit, rivals = SUITES[name]
    steps = dict.fromkeys(OURS, 1) | rivals
    runs: dict[str, Series] = {method: apart(series, method, chosen[::step], limit) for method, step in steps.items()}
    timings = {
        method: dict(zip(range(0, len(chosen), steps[method]), run.timings, strict=True))
        for method, run in runs.items()
    }
    proofs = [{own[i].cost for own in timings.values() if i in own and own[i].proved} for i in range(len(chosen))]
    if clashes := [chosen[i].request.id for i, costs in enumerate(proofs) if len(costs) > 1]:
        sys.exit(f"the methods disagree on {clashes}")
    feasible = [i for i in range(len(chosen)) if any(i in own and own[i].cost is not None for own in timings.values())]

    def mean(method: str, among: Iterable[int]) -> float:
        times = [timings[method][i].seconds for i in among if i in timings[method]]
        return geometric_mean(times) if times else math.nan

    def row(method: str) -> list[object]:
        own = timings[method]
        times = mean(method, feasible), mean(method, own.keys() - feasible), max(t.seconds for t in own.values())
        shown = ["–" if math.isnan(seconds) else format_seconds(seconds) for seconds in times]
        ratio = mean(method, feasible) / mean("auto", own.keys() & feasible)
        proved = f"{sum(timing.proved for timing in own.values())} of {len(own)}"
        return [method, proved, *shown, f"{ratio:,.{int(ratio < 100)}f}", f"{runs[method].peak:.0f}"]

    titles = ["method", "proved", "feasible", "infeasible", "longest", "× auto", "peak MB"]
    table(f"{name}: {len(chosen)} requests, {len(feasible)} feasible, {limit} s each", titles, map(row, runs))
    found = [(timings["heuristic"][i].cost, min(proofs[i])) for i in feasible if proofs[i]]
    gaps = [max(cost / best - 1, 0) if best else 0 for cost, best in found if cost is not None]
    print(f"\nThe heuristic has paths for {len(gaps)} of {len(found)} known optima; mean gap {fmean(gaps or [0]):.2%}.")
    if name == "d04":
        print(f"q3 takes {mean('q3', feasible) / mean('milp', feasible):.0f} × the time of milp.")
    if name == "hc12u":
        least = apart(seven_dijkstras, chosen[0].network)
        print(
            f"Seven Dijkstra runs take {format_seconds(least)}, and auto {mean('auto', feasible) / least:.1f} × that."
        )


def operators(networks: Iterable[viapath.Network]) -> None:
    rows, names = [], []
    for network in networks:
        variants = cases.with_operators(network)
        names, count = list(variants), len(variants["plain"])
        for method in ("auto", "dp", "milp"):
            timings = apart(series, method, [case for some in variants.values() for case in some], 10).timings
            plain, *others = (median(t.seconds for t in timings[i : i + count]) for i in range(0, len(timings), count))
            proved = f"{sum(timing.proved for timing in timings)} of {len(timings)}"
            rows.append(
                [f"{network.name}, {method}", proved, format_seconds(plain), *(f"{t / plain:.1f} ×" for t in others)]
            )
    table("Further constraints: median time, 10 s each", ["network, method", "proved", *names], rows)


def scale() -> None:
    rows = []
    for network in (hypercube(12), hypercube(15), sparse_graph(5_000, 10_000), sparse_graph(50_000, 100_000)):
        chosen = [Case(network, request) for request in viapath.random_requests(network, 13, within_block=True)]
        (first, *rest), before, peak = apart(series, "dp", chosen, 60)
        times = map(format_seconds, (first.seconds, geometric_mean(timing.seconds for timing in rest)))
        proved = sum(timing.proved for timing in (first, *rest))
        rows.append([network.name, len(network.links), f"{proved} of {len(chosen)}", *times, f"{peak - before:.0f}"])
    table("dp at ten times the size", ["network", "links", "proved", "first request", "later ones", "MB added"], rows)


def processes() -> None:
    def timed(*arguments: object) -> tuple[float, float]:
        began, peak = perf_counter(), 0
        process = psutil.Popen([*VIAPATH, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            sleep(0.02)
        if process.returncode:
            sys.exit(f"viapath {arguments} ended with {process.returncode}")
        return perf_counter() - began, peak / 2**20

    start, _ = median(timed("solve", "sndlib:polska", "Gdansk", "Krakow", "--via", "Poznan") for _ in range(5))
    rows, network = [], viapath.read("sndlib:germany50")
    with tempfile.TemporaryDirectory() as folder:
        for method, count in (("auto", 1_000), ("auto", 10_000)):
            requests = Path(folder, "requests.jsonl")
            requests.write_text(
                "".join(json.dumps(r.to_dict()) + "\n" for r in viapath.random_requests(network, count))
            )
            command = (
                "batch",
                network.name,
                requests,
                "--method",
                method,
                "--out",
                Path(folder, "out.jsonl"),
                "--overwrite",
            )
            (one, peak), (two, _) = (timed(*command, "--jobs", jobs) for jobs in (1, 2))
            rows.append(
                [f"{count:,} by {method}", format_seconds(one), f"{peak:.0f}", format_seconds(two), f"{one / two:.2f}"]
            )
    table("Whole processes: batch on germany50", ["requests", "1 job", "peak MB", "2 jobs", "speed-up"], rows)
    print(f"\n`viapath solve` on polska takes {format_seconds(start)}, as the median of five processes.")


def main() -> None:
    parts = [*SUITES, "operators", "scale", "processes"]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--cases", type=Path, help="a folder of answer keys, in place of drawn requests")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {min(unknown)}")

    def chosen(name: str) -> list[Case]:
        return cases.from_keys(options.cases, name) if options.cases else cases.drawn(name)

    facts = machine()
    versions = facts["versions"] | {"ortools": version("ortools")}
    print(f"{facts['hardware']}; {', '.join(f'{name} {number}' for name, number in versions.items())}.")
    for part in options.parts or parts:
        if part in SUITES:
            suite(part, chosen(part))
        elif part == "operators":
            operators([viapath.read("sndlib:germany50"), chosen("d04")[0].network])
        else:
            {"scale": scale, "processes": processes}[part]()


if __name__ == "__main__":
    main()
