"""What is known of each outside solver: how Pyomo reaches it, its options, and how far its word can be taken."""

from collections.abc import Mapping
from typing import NamedTuple


class Dialect(NamedTuple):
    """One solver. The tolerances are the defaults that its manual states; docs/researchers/solvers.md names each."""

    interfaces: tuple[str, ...]
    """Pyomo's names for it, the best first."""
    zero_gap: Mapping[str, float]
    time_limit: str | None
    """The name of that option, or None to leave it to Pyomo."""
    largest: float
    """The largest objective coefficient beside which its tolerances still let it see a difference of 1."""
    relative: float = 0.0
    """The share of the objective by which it may overlook a better solution."""
    absolute: float = 1e-6
    """The amount by which it may."""
    whole_seconds: bool = False


_ABSOLUTE_ONLY = 1e8
"""Beyond this, the rounding of a coefficient comes close to an absolute tolerance of 10⁻⁷."""

DIALECTS = {
    "cbc": Dialect(("cbc", "appsi_cbc"), {"ratioGap": 0, "allowableGap": 0}, None, _ABSOLUTE_ONLY, absolute=1e-5),
    "cplex": Dialect(
        ("cplex_direct", "cplex"),
        {"mip_tolerances_mipgap": 0, "mip_tolerances_absmipgap": 0},
        "timelimit",
        _ABSOLUTE_ONLY,
    ),
    "glpk": Dialect(("glpk",), {"mipgap": 0}, "tmlim", 2.5e6, relative=1e-7, whole_seconds=True),
    "gurobi": Dialect(("gurobi_direct", "gurobi"), {"MIPGap": 0, "MIPGapAbs": 0}, "TimeLimit", _ABSOLUTE_ONLY),
    "scip": Dialect(("scip_direct", "scip"), {"limits/gap": 0, "limits/absgap": 0}, "limits/time", 2.5e5, 1e-6),
}

UNKNOWN = Dialect(
    interfaces=(),
    zero_gap={},
    time_limit=None,
    largest=min(dialect.largest for dialect in DIALECTS.values()),
    relative=1e-4,  # its gap cannot be closed, and this is where CPLEX and Gurobi stop by default
    absolute=max(dialect.absolute for dialect in DIALECTS.values()),
)


def dialect_of(name: str) -> Dialect:
    """The dialect behind any of Pyomo's names, such as `appsi_gurobi` or `cplex_persistent`."""
    return DIALECTS.get(name.removeprefix("appsi_").partition("_")[0], UNKNOWN)
