"""Verification, cross-checks and experiments. The solvers to run are handed in, never imported."""

from viapath.validate.crosscheck.comparison import Comparison, Verdict
from viapath.validate.verifying import verify

__all__ = ["Comparison", "Verdict", "verify"]
