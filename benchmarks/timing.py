"""One method on some cases, in a process of its own: OR-Tools and highspy cannot share one, and memory stays apart."""

import multiprocessing
import resource
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import viapath
from benchmarks.cases import Case, Value
from viapath.validate.values import minimised

RIVALS = {"cp-sat": "benchmarks.cpsat", "cspy": "benchmarks.labelling"}
"""Each module has `solve(network, request, time_limit)`, which returns a `Timing`."""


class Timing(NamedTuple):
    """One answer."""

    status: str
    values: tuple[Value, ...]
    """Those of the best solution found and of its alternatives."""
    seconds: float
    bound: float | None = None
    loading: float = 0.0
    """Further seconds that a rival took to load the network."""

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
    if method in RIVALS:
        timings = [import_module(RIVALS[method]).solve(case.network, case.request, time_limit) for case in cases]
    else:
        timings = [_timed(case, method, time_limit) for case in cases]
    return Series(timings, before, _peak_megabytes())


def _timed(case: Case, method: str, time_limit: float) -> Timing:
    try:
        result = viapath.solve(case.network, case.request, method, time_limit=time_limit)
    except viapath.VerificationError as error:
        return Timing(str(error), (), time_limit)
    values = (minimised(case.request, routing) for routing in (result, *(result.alternatives or ())))
    return Timing(str(result.status), tuple(filter(None, values)), result.seconds, result.bound)


def _peak_megabytes() -> float:
    with suppress(OSError):  # on Linux, getrusage would also count the parent as it was at the fork
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
