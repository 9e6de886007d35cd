"""The options that several commands have, and the objects that they are turned into."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click
from click.core import ParameterSource

from viapath.batches.journal import Journal
from viapath.batches.running import run_all
from viapath.batches.tasks import Row, Task, Work
from viapath.cli.output import notice, with_progress
from viapath.comparing import solvers
from viapath.instances import InputError, Network, Protection, Request, read
from viapath.instances.budget import MEMORY_LIMIT, TIME_LIMIT, check_limits
from viapath.instances.formats.results import Codec
from viapath.instances.formats.text import Text, load
from viapath.methods import METHODS
from viapath.validate.crosscheck import Solver

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)


def _bundle(name: str, kind: type, *options: Decorator) -> Decorator:
    """Add the options to a command, and hand it their values as one object."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def bundled(**values: Any) -> Any:
            return command(**{name: kind(**{f.name: values.pop(f.name) for f in fields(kind)})}, **values)

        decorated: Command = bundled
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def given(name: str) -> bool:
    """Whether an option was typed, and not left at its default."""
    return click.get_current_context().get_parameter_source(name) == ParameterSource.COMMANDLINE


def refuse(names: Sequence[str], why: str) -> None:
    """Raise `InputError` if one of these options was given where it would have no effect."""
    for parameter in click.get_current_context().command.params:
        if parameter.name in names and given(str(parameter.name)):
            raise InputError(f"{parameter.opts[0]} has no effect {why}.")


def protect_inputs(out: Path | None, *inputs: str | Path | None) -> None:
    """Raise `InputError` if the output would take the place of an input."""
    if out and out.exists() and any(path and Path(path).exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out} is one of the inputs. Name another file for the results.")


@dataclass
class Reading:
    """How files are read."""

    cost: str | None
    directed: bool
    encoding: str | None

    def network(self, source: str | Path) -> Network:
        """The network, with the reader's notes said aloud."""
        network = read(source, cost=self.cost, directed=self.directed, encoding=self.encoding)
        for note in network.notes:
            notice(f"note on {network.name}: {note}")
        return network

    def text(self, path: Path) -> Text:
        """A file's text, likewise."""
        text = load(path, self.encoding)
        for note in text.notes:
            notice(f"note: {note}")
        return text


reading_options = _bundle(
    "reading",
    Reading,
    click.option("--cost", metavar="ATTRIBUTE", help="The cost to minimise; `viapath info` lists those on offer."),
    click.option("--directed", is_flag=True, help="Read each link as a one-way arc."),
    click.option("--encoding", metavar="NAME", help="The code page of files that are not Unicode, such as cp1250."),
)


@dataclass
class Wanted:
    """A request without its ends."""

    via: tuple[str, ...]
    via_link: tuple[tuple[str, str], ...]
    via_link_id: tuple[str, ...]
    protect: str
    avoid: tuple[str, ...]
    avoid_link: tuple[tuple[str, str], ...]
    avoid_link_id: tuple[str, ...]
    ordered: bool
    srlg: bool
    minimize: str

    def between(self, source: str, target: str) -> Request:
        """The request."""
        return Request(
            source,
            target,
            self.via,
            (*self.via_link, *self.via_link_id),
            self.protect,
            avoid=self.avoid,
            avoid_links=(*self.avoid_link, *self.avoid_link_id),
            ordered=self.ordered,
            srlg=self.srlg,
            minimize=self.minimize,
        )


request_options = _bundle(
    "wanted",
    Wanted,
    click.option("--via", multiple=True, metavar="NODE", help="A node that the active path must visit. Repeatable."),
    click.option("--via-link", multiple=True, nargs=2, metavar="U V", help="A link that it must take. Repeatable."),
    click.option("--via-link-id", multiple=True, metavar="ID", help="The same by id, for parallel links."),
    click.option(
        "--protect",
        type=click.Choice([str(mode) for mode in Protection]),
        default=str(Protection.NODE),
        help="What the backup may not share; the max- modes share as little as they can.",
    ),
    click.option("--avoid", multiple=True, metavar="NODE", help="A node that neither path may use. Repeatable."),
    click.option(
        "--avoid-link", multiple=True, nargs=2, metavar="U V", help="A link that neither may use. Repeatable."
    ),
    click.option("--avoid-link-id", multiple=True, metavar="ID", help="The same by id."),
    click.option("--ordered", is_flag=True, help="Visit the --via nodes in the order given."),
    click.option("--srlg", is_flag=True, help="The paths also share no shared-risk link group."),
    click.option(
        "--minimize", type=click.Choice(["active", "total"]), default="active", help="One path's cost, or both paths'."
    ),
)


@dataclass
class Limits:
    """What each method may use for each request."""

    time_limit: float
    memory_limit: float
    solver: str | None

    def __post_init__(self) -> None:
        check_limits(self.time_limit, self.memory_limit)

    def solvers(self, names: Sequence[str]) -> dict[str, Solver]:
        """These methods, under these limits."""
        return solvers(names, self.time_limit, self.memory_limit, self.solver)


def limit_options(time_limit: float = TIME_LIMIT) -> Decorator:
    """The options for `Limits`."""
    return _bundle(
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
    help="\b\n" + "\n".join(f"{name:<10}{method.summary}" for name, method in METHODS.items()),
)


def listed(choices: Sequence[str] | None = None) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """A callback that splits an option's value at its commas."""

    def split(_: click.Context, __: click.Parameter, value: str) -> list[str]:
        items = list(dict.fromkeys(item.strip() for item in value.split(",")))
        for item in items:
            if choices and item not in choices:
                raise click.BadParameter(f'"{item}" is not one of {", ".join(choices)}.')
        return items

    return split


@dataclass
class Running:
    """How many requests are worked through."""

    jobs: int
    scheduler: str | None
    resume: bool
    overwrite: bool

    def __post_init__(self) -> None:
        if self.resume and self.overwrite:
            raise InputError("--resume and --overwrite exclude each other.")
        if self.scheduler:
            refuse(["jobs"], "with --scheduler, whose workers set the number of jobs")

    @contextmanager
    def rows(
        self,
        work: Work,
        networks: Sequence[Network],
        tasks: Callable[[], Iterator[Task]],
        out: Path | None,
        codec: Codec,
        inputs: str,
    ) -> Iterator[Iterator[Row]]:
        """Every task's row, in order and with progress shown, each written to `out` before it is handed on."""
        if out is None:
            refuse(["resume", "overwrite"], "without --out")
        total = sum(1 for _ in tasks())
        with ExitStack() as stack:
            journal = stack.enter_context(Journal(out, codec, inputs, self.resume, self.overwrite)) if out else None
            rows = stack.enter_context(closing(run_all(work, networks, tasks(), self.jobs, self.scheduler, journal)))
            try:
                yield stack.enter_context(closing(with_progress(rows, total, bar=bool(out) or not sys.stdout.isatty())))
            except KeyboardInterrupt:
                stack.close()
                if out:
                    notice(f"The finished rows are in {out}. The same command with --resume does the rest.")
                raise


running_options = _bundle(
    "running",
    Running,
    click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Worker processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
    click.option("--resume", is_flag=True, help="Finish what an interrupted run left in --out."),
    click.option("--overwrite", is_flag=True, help="Replace what is in --out."),
)
