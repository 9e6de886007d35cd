"""The options that choose a method, and what it may use."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import click

from viapath.answers.progress import Progress
from viapath.cli.options.bundles import Decorator, bundle
from viapath.comparing import certifier, require_two, solvers
from viapath.instances.runtime.budget import MEMORY_LIMIT, TIME_LIMIT, check_limits
from viapath.methods.table import METHODS
from viapath.validate.crosscheck.comparison import CrossCheck


@dataclass
class Limits:
    """What each method may use for each request."""

    time_limit: float
    memory_limit: float
    solver: str | None

    def __post_init__(self) -> None:
        check_limits(self.time_limit, self.memory_limit)

    def cross_check(self, names: Sequence[str], certify: bool = False, progress: Progress | None = None) -> CrossCheck:
        """A comparison of these methods, under these limits."""
        require_two(names)
        limits = self.time_limit, self.memory_limit
        return CrossCheck(solvers(names, *limits, self.solver, progress), certifier(*limits) if certify else None)


def limit_options(time_limit: float = TIME_LIMIT, of: str = "each request") -> Decorator:
    """The options for `Limits`."""
    return bundle(
        "limits",
        Limits,
        click.option("--time-limit", default=time_limit, metavar="SECONDS", help=f"For {of}; inf for none."),
        click.option("--memory-limit", default=MEMORY_LIMIT, metavar="MB", help=f"What {of} may add to the process."),
        click.option(
            "--solver", metavar="NAME", help="A MILP solver of Pyomo's in place of HiGHS, such as cbc or glpk."
        ),
    )


method_option = click.option(
    "--method",
    default="auto",
    metavar="NAME",
    help="\b\n" + "\n".join(f"{name:<{max(map(len, METHODS))}} {method.summary}" for name, method in METHODS.items()),
)
explain_option = click.option(
    "--explain", is_flag=True, help="Also find the strongest protection, and the constraints that conflict."
)
certify_option = click.option(
    "--certify", is_flag=True, help="Also make a certificate: a proof that `viapath verify` checks without solving."
)
