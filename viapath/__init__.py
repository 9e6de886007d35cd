"""Cheapest loopless paths through given nodes and links, with a disjoint backup, proved optimal."""

from importlib import import_module
from types import ModuleType

from viapath.batches.many import solve_many
from viapath.batches.reading import read_requests
from viapath.comparing import compare
from viapath.drawing import plot, to_geojson
from viapath.explaining import Explanation, explain
from viapath.failures import Failure, impact
from viapath.instances import (
    DiverseSet,
    InputError,
    Link,
    Member,
    Network,
    Path,
    Protection,
    Reason,
    Request,
    Result,
    Routing,
    Status,
    VerificationError,
    ViapathError,
    from_networkx,
    random_requests,
    read,
    read_results,
)
from viapath.instances.formats.results.table import to_dataframe
from viapath.instances.model.constraints import Constraint
from viapath.instances.model.plan import Load, Plan
from viapath.planning import plan
from viapath.solving import solve
from viapath.validate import Comparison, Verdict, verify
from viapath.version import __version__ as __version__

__all__ = [
    "Comparison",
    "Constraint",
    "DiverseSet",
    "Explanation",
    "Failure",
    "InputError",
    "Link",
    "Load",
    "Member",
    "Network",
    "Path",
    "Plan",
    "Protection",
    "Reason",
    "Request",
    "Result",
    "Routing",
    "Status",
    "Verdict",
    "VerificationError",
    "ViapathError",
    "compare",
    "explain",
    "from_networkx",
    "impact",
    "plan",
    "plot",
    "random_requests",
    "read",
    "read_requests",
    "read_results",
    "solve",
    "solve_many",
    "to_dataframe",
    "to_geojson",
    "verify",
]


def __getattr__(name: str) -> ModuleType:
    """`viapath.milp` brings Pyomo with it, so it is imported when it is first used."""
    if name == "milp":
        return import_module("viapath.milp")
    raise AttributeError(f"module 'viapath' has no attribute {name!r}")
