"""Q3 as a file that any MILP solver can read."""

import os
from pathlib import Path

from pyomo.opt import ProblemFormat

from viapath.instances import InputError
from viapath.instances.formats.networks.graphs import NetworkLike
from viapath.instances.model.question import QuestionLike
from viapath.milp.families import Model
from viapath.milp.reference.building import build_q3

_FORMATS = {".lp": (ProblemFormat.cpxlp, {}), ".mps": (ProblemFormat.mps, {"skip_objective_sense": True})}


def export(network: NetworkLike, request: QuestionLike, path: str | os.PathLike[str], *, tight: bool = False) -> Model:
    """Write `build_q3`'s model as .lp or .mps, and return it.

    Nodes and links appear as their positions in the network, so no name can break the file's syntax.
    """
    path = Path(path)
    if (suffix := path.suffix.lower()) not in _FORMATS:
        raise InputError(f"{path}: a model file must end in {' or '.join(_FORMATS)}.")
    import pyomo.environ  # noqa: F401 (registers the writers)

    model, (kind, options) = build_q3(network, request, tight=tight), _FORMATS[suffix]
    model.write(str(path), format=kind, io_options={"symbolic_solver_labels": True, **options})
    return model
