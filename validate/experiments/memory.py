"""The memory that a method takes for one request."""

import ctypes
import gc
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from viapath.instances import Network, Result
from viapath.instances.model.question import Question
from viapath.validate.crosscheck.comparison import Solver


@dataclass(frozen=True)
class Measured:
    """A solver whose results have `memory_mb`: the most that the process grew, the MILP solver's share included.

    That needs the kernel's record of the peak, which only Linux lets a process reset. Elsewhere it is left out.
    """

    solver: Solver
    prepare: Callable[[], object]
    """Does the solver's imports, which are not to be counted."""

    def __call__(self, network: Network, request: Question) -> Result:
        self.prepare()
        gc.collect()
        with suppress(OSError, AttributeError, TypeError):
            ctypes.CDLL(None).malloc_trim(0)  # memory that earlier requests freed would hide what this one takes
        try:
            Path("/proc/self/clear_refs").write_text("5")
        except OSError:
            return self.solver(network, request)
        before = _peak_megabytes()
        result = self.solver(network, request)
        return replace(result, stats={**result.stats, "memory_mb": round(max(_peak_megabytes() - before, 0), 3)})


def _peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024
