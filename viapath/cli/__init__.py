"""The command line. Results go to standard output; progress, notices and errors go to standard error."""

import gc
import os
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import NoReturn

import click

import viapath
from viapath.cli import (
    batch,
    compare,
    convert,
    experiment,
    impact,
    networks,
    plan,
    plot,
    regression,
    serve,
    settings,
    solve,
    verify,
)
from viapath.cli.output import Exit, notice, prepare_streams
from viapath.instances import VerificationError, ViapathError

_TRACEBACK = "VIAPATH_TRACEBACK"
"""The environment variable that asks for one."""


class _Commands(click.Group):
    """click would end on a closed pipe with the exit code 1, and leave no trace of the cause."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _past_click():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _past_click():
            return super().invoke(ctx)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if ctx.resilient_parsing or not any(word.partition("=")[0] == settings.FLAG for word in rest):
            return name, command, rest
        return name, click.Command(name, callback=partial(settings.run_with_settings, ctx, args)), []


@contextmanager
def _past_click() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError as error:
        raise SystemExit(Exit.CLOSED_PIPE) from error


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110, "show_default": True},
)
@click.version_option(viapath.__version__, prog_name="viapath")
def cli() -> None:
    """The cheapest loopless path through given nodes and links, with a disjoint backup, proved optimal.

    \b
    Try:
      viapath solve sndlib:polska Gdansk Krakow --via Poznan --via-link Lodz Wroclaw

    NETWORK is a file (CSV, Excel, JSON, GeoJSON, KML, GML, GraphML, SteinLib, SNDlib or DIMACS, among others) or a
    name that `viapath networks` lists.

    \b
    Exit codes: 0 proved, 1 infeasible (solve only), 2 bad input, 3 no proof,
    4 methods disagree or a result fails verification, 5 viapath itself failed,
    130 interrupted, 141 the output's pipe was closed.
    """


for command in (
    *(
        solve.solve,
        solve.export,
        batch.batch,
        plan.plan,
        verify.verify,
        compare.compare,
        plot.plot,
        impact.impact,
        serve.serve,
    ),
    *(networks.info, convert.convert, networks.networks, networks.fetch, experiment.experiment, regression.regression),
):
    cli.add_command(command)
settings.offer_settings(cli)


def main() -> NoReturn:
    """Run the command line, and turn every failure into one sentence and an exit code."""
    prepare_streams()
    try:
        code = cli.main(standalone_mode=False, prog_name="viapath") or Exit.PROVED
        sys.stdout.flush()
    except BaseException as error:
        code, sentence = _ending(error)
        with suppress(OSError):  # standard error may be closed too
            if os.environ.get(_TRACEBACK):
                traceback.print_exception(error)
            if isinstance(error, click.ClickException):
                error.show()
            elif sentence:
                notice(sentence)
        if not isinstance(error, click.ClickException | ViapathError):
            _leave(code)
    if threading.active_count() > 1:  # a solver that did not stop when it was told to
        _leave(code)
    gc.freeze()  # collecting a large model just before the exit can take seconds
    sys.exit(code)


def _ending(error: BaseException) -> tuple[Exit, str | None]:
    """The exit code, and what to say. It is never 1, which Python and click would use: that means infeasible."""
    if isinstance(error, SystemExit | click.Abort):  # these stand for a closed pipe, Ctrl-C or an EOFError
        error = error.__context__ or error
    match error:
        case SystemExit(code=0):  # shell completion
            return Exit.PROVED, None
        case KeyboardInterrupt():
            return Exit.INTERRUPTED, "interrupted"
        case BrokenPipeError():
            return Exit.CLOSED_PIPE, None
        case VerificationError():
            return Exit.WRONG, f"error: {error}"
        case ViapathError() | click.ClickException():
            return Exit.BAD_INPUT, f"error: {error}"
        case OSError(strerror=str(cause), filename=place):
            return Exit.BAD_INPUT, f"error: {place}: {cause}." if place else f"error: {cause}."
    return Exit.FAILED, f"error: viapath itself failed, with {error!r:.500}; {_TRACEBACK}=1 shows where."


def _leave(code: int) -> NoReturn:
    """Exit at once, without waiting for a solver's thread or freeing a search's memory."""
    try:
        sys.stdout.flush()
    finally:
        os._exit(code)
