"""The options that choose a method, and what it may use."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import click

from viapath.answers.progress import Progress
from viapath.cli.options.bundles import Decorator, bundle
from viapath.comparing import solvers
from viapath.instances.budget import MEMORY_LIMIT, TIME_LIMIT, check_limits
from viapath.methods import METHODS
from viapath.validate.crosscheck import Solver


@dataclass
class Limits:
    """What each method may use for each request."""

    time_limit: float
    memory_limit: float
    solver: str | None

    def __post_init__(self) -> None:
        check_limits(self.time_limit, self.memory_limit)

    def solvers(self, names: Sequence[str], progress: Progress | None = None) -> dict[str, Solver]:
        """These methods, under these limits."""
        return solvers(names, self.time_limit, self.memory_limit, self.solver, progress)


def limit_options(time_limit: float = TIME_LIMIT) -> Decorator:
    """The options for `Limits`."""
    return bundle(
        "limits",
        Limits,
        click.option("--time-limit", default=time_limit, metavar="SECONDS", help="For each request; inf for none."),
        click.option(
            "--memory-limit", default=MEMORY_LIMIT, metavar="MB", help="What a request may add to the process."
        ),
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
