"""Reading large link lists, each in a process of its own."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from math import isqrt
from pathlib import Path
from random import Random
from statistics import median_low

from benchmarks.markdown import duration, table
from benchmarks.session import Session

_LINKS = (50_000, 500_000, 5_000_000)
_MOST_REPEATED = 500_000
_REPEATS = 3
_READ = """
import sys, time, psutil, viapath
before, began = psutil.Process().memory_info().rss, time.process_time()
network = viapath.read(sys.argv[1])
print(len(network.links), time.process_time() - began, psutil.Process().memory_info().rss - before)
"""


def reading(session: Session) -> Iterator[str]:
    """The processor time for square grids, and the memory that they keep."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for size in _LINKS:
            path = _grid(Path(folder, "grid.csv"), isqrt(size // session.every // 2) + 1)
            links, seconds, memory = median_low(_read(path) for _ in range(_REPEATS if size <= _MOST_REPEATED else 1))
            rows.append([f"{links:,.0f}", duration(seconds), f"{seconds / links * 1e6:.1f}", f"{memory / 2**20:,.0f}"])
    yield table(["links", "time", "µs a link", "MB kept"], rows)


def _grid(path: Path, side: int) -> Path:
    random = Random(side)
    with path.open("w", encoding="utf-8") as file:
        file.write("source,target,cost\n")
        for x in range(side):
            for y in range(side):
                for u, v in ((x + 1, y), (x, y + 1)):
                    if max(u, v) < side:
                        file.write(f"n{x}_{y},n{u}_{v},{random.randint(1, 100)}\n")
    return path


def _read(path: Path) -> tuple[float, ...]:
    """The links, the seconds, and the bytes that the process has grown by."""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parent.parent)}
    output = subprocess.check_output([sys.executable, "-P", "-c", _READ, path], env=environment, text=True)
    return tuple(map(float, output.split()))
