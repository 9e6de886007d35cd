"""One method on some cases, in a process of its own: OR-Tools and highspy cannot share one, and memory stays apart."""

import multiprocessing
import resource
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import psutil
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import viapath
from benchmarks.cases import Case


class Timing(NamedTuple):
    """One answer."""

    status: str
    cost: float | None
    seconds: float

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")


class Series(NamedTuple):
    """A method's answers, with its process's memory in MB before the first and at the peak."""

    timings: list[Timing]
    before: float
    peak: float


def apart(function: Callable[..., Any], *arguments: object) -> Any:
    """Call a function in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def series(method: str, cases: Sequence[Case], time_limit: float) -> Series:
    """Solve the cases in turn. The first on each network pays for what is worked out once per network."""
    before = psutil.Process().memory_info().rss / 2**20
    if method == "cp-sat":
        from benchmarks import cpsat

        timings = [Timing(*cpsat.solve(*case, time_limit)) for case in cases]
    else:
        results = (viapath.solve(*case, method, time_limit=time_limit) for case in cases)
        timings = [Timing(str(result.status), result.cost, result.seconds) for result in results]
    return Series(timings, before, _peak_megabytes())


def _peak_megabytes() -> float:
    with suppress(OSError):  # on Linux, getrusage would also count the parent as it was at the fork
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def seven_dijkstras(network: viapath.Network) -> float:
    """The median time of SciPy's Dijkstra from seven nodes, on a matrix that is already built."""
    tails, heads = np.array(network.ends, np.int32).T
    costs = [link.cost for link in network.links]
    matrix, times = csr_array((costs * 2, (np.r_[tails, heads], np.r_[heads, tails]))), []
    for first in range(21):
        began = perf_counter()
        dijkstra(matrix, indices=np.arange(7) * 100 + first)
        times.append(perf_counter() - began)
    return float(np.median(times))
