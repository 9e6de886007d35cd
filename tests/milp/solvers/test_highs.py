"""The call to HiGHS."""

import pyomo.environ as pyo
import pytest

from support import TRAPS, trap
from viapath.instances.runtime.budget import Budget
from viapath.milp.solvers.highs import HighsSolver

WORKED = {case["protect"]: trap(case) for case in TRAPS if case["id"].startswith("worked-example")}


def test_an_option_that_highs_does_not_know_is_not_ignored():
    with pytest.raises(RuntimeError, match="mip_rel_gpa"):
        HighsSolver(pyo.ConcreteModel(), Budget(), {"output_flag": False, "mip_rel_gpa": 0.0})
