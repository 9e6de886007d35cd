"""Verification, cross-checks and experiments. The solvers to run are handed in, never imported."""

from viapath.validate.crosscheck import Comparison, Verdict
from viapath.validate.verifier import verify

__all__ = ["Comparison", "Verdict", "verify"]
