"""The choice of solver. What outside solvers need is loaded only if one is named."""

from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.highs import Options
from viapath.milp.families import Model
from viapath.milp.solvers.highs import HighsSolver
from viapath.milp.solvers.runs import Solver

_HIGHS = (None, "highs", "appsi_highs")


def require_solver(name: str) -> None:
    """Raise `InputError` unless this solver can be run here."""
    if name not in _HIGHS:
        from viapath.milp.solvers import external

        external.locate(name)


def open_solver(name: str | None, model: Model, budget: Budget, highs_options: Options) -> Solver:
    """The named solver, or HiGHS, tied to a model."""
    if name is None or name in _HIGHS:
        return HighsSolver(model, budget, highs_options)
    from viapath.milp.solvers.external import External

    return External(name, model, budget)
