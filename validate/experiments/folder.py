"""An experiment's folder: its description, its rows, and those rows as one trial for each method."""

from __future__ import annotations

import json
import os
import platform
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from viapath.instances import Reason, Status

FORMAT = 1
DESCRIPTION, ROWS, TRIALS, REPORT, CHARTS = "experiment.json", "rows.jsonl", "trials.csv", "report.html", "charts"


class Trial(NamedTuple):
    """One method on one instance."""

    id: str
    network: str
    nodes: int
    links: int
    elements: int
    mix: str
    number: int
    mode: str
    verdict: str
    answer: str
    """Feasible if any method found paths, infeasible if any proved that there are none, and otherwise open."""
    method: str
    status: str
    reason: str | None
    cost: float | None
    seconds: float
    table_size: float | None
    memory_mb: float | None
    certificate_bytes: int | None
    certifying_seconds: float | None
    checking_seconds: float | None

    @property
    def proved(self) -> bool:
        """Whether this method settled the instance."""
        return Status(self.status).proved

    @property
    def cut_off(self) -> bool:
        """Whether a limit ended it."""
        return self.reason in (Reason.TIME_LIMIT, Reason.MEMORY_LIMIT)


class Record(NamedTuple):
    """What a folder holds."""

    description: dict[str, Any]
    rows: list[dict[str, Any]]
    trials: list[Trial]

    @classmethod
    def read(cls, folder: Path) -> Record:
        """The record in a folder."""
        description = json.loads((folder / DESCRIPTION).read_text(encoding="utf-8"))
        rows = [json.loads(line) for line in (folder / ROWS).read_bytes().splitlines()]
        return cls(description, rows, [trial for row in rows for trial in _trials(row)])


def _trials(row: dict[str, Any]) -> list[Trial]:
    results = row["results"].values()
    infeasible = any(result["status"] == Status.INFEASIBLE for result in results)
    answer = "feasible" if any(result["active"] for result in results) else "infeasible" if infeasible else "open"
    merged = (
        {**row, **result, **result["stats"], "method": name, "answer": answer}
        for name, result in row["results"].items()
        if result["reason"] != Reason.DECLINED
    )
    return [Trial._make(values.get(field) for field in Trial._fields) for values in merged]


def describe(folder: Path, settings: Mapping[str, object], inputs: str, workers: str) -> None:
    """Write down what is run and where. A resumed run adds its machine to those of the runs before it."""
    runs: list[object] = []
    with suppress(OSError, ValueError, KeyError):
        earlier = json.loads((folder / DESCRIPTION).read_text(encoding="utf-8"))
        runs = earlier["runs"] if earlier["inputs"] == inputs and (folder / ROWS).stat().st_size else []
    runs.append({"started": datetime.now(UTC).isoformat(timespec="seconds"), "workers": workers, **machine()})
    plain = {name: None if value == float("inf") else value for name, value in settings.items()}
    description = {"format": FORMAT, "inputs": inputs, "settings": plain, "runs": runs}
    (partial := folder / f"{DESCRIPTION}.part").write_text(json.dumps(description, indent=2) + "\n", encoding="utf-8")
    partial.replace(folder / DESCRIPTION)


def settings_of(folder: Path) -> dict[str, Any]:
    """The settings with which a scaling study in this folder was begun, if any was."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        settings = dict(json.loads((folder / DESCRIPTION).read_text(encoding="utf-8"))["settings"])
        return settings | {
            "elements": list(map(int, settings["elements"])),
            "methods": list(map(str, settings["methods"])),
        }
    return {}


def machine() -> dict[str, Any]:
    """The hardware, and the versions that bear on speed."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = f"{psutil.virtual_memory().total / 2**30:.0f} GB"
    packages = {
        name: version(name) for name in ("viapath", "pyomo", "highspy", "scipy", "numpy", "networkx", "topohub")
    }
    return {
        "hardware": f"{processor}, {os.cpu_count()} cores, {memory}, {platform.system()}",
        "versions": {"python": platform.python_version(), **packages},
    }
