"""What the commands print, and how they end."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from time import monotonic
from typing import TypeVar

import click

from viapath.instances.wording import Line, abridged, aligned, printable

T = TypeVar("T")

SECONDS_BETWEEN_LINES = 10
_IN_ASCII = {"→": "->", "–": "-", "—": "-", "─": "-", "×": "x", "≥": ">=", "≤": "<=", "…": "...", "·": "-", "°": "deg"}


class Exit(IntEnum):
    """The exit codes."""

    PROVED = 0
    INFEASIBLE = 1
    BAD_INPUT = 2
    UNPROVED = 3
    WRONG = 4
    FAILED = 5
    INTERRUPTED = 130
    CLOSED_PIPE = 141
    """These two are what a shell reports of a program that the signal ends."""

    @classmethod
    def worst(cls, wrong: object, bad: object, unproved: object) -> Exit:
        """The code for many requests, among which infeasibility is an answer like any other."""
        return cls.WRONG if wrong else cls.BAD_INPUT if bad else cls.UNPROVED if unproved else cls.PROVED


def prepare_streams() -> None:
    """Write what the output's encoding lacks in ASCII: our own signs as their likes, and others as escapes.

    What is written to a stream that the program was started without is dropped.
    """
    sys.stdout, sys.stderr = (stream or Path(os.devnull).open("w") for stream in (sys.stdout, sys.stderr))  # noqa: SIM115
    codecs.register_error("viapath", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="viapath")


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _IN_ASCII.get(character) or ascii(character)[1:-1], error.start + 1


def notice(text: str) -> None:
    """One line on standard error, which is not worth ending the work for if nobody reads it."""
    with suppress(BrokenPipeError):
        click.echo(printable(abridged(text)), err=True)


def announce(path: Path) -> None:
    """Say that a file is about to be written, and whether that replaces one."""
    notice(f"{'replacing' if path.exists() else 'writing'} {path}")


def show(lines: Iterable[Line]) -> None:
    """Labelled lines."""
    for label, text in aligned(lines):
        click.echo(f"{click.style(label, bold=True)} {text}")


def show_records(text: str) -> None:
    """Lines of JSON or CSV as they are, unless they could steer a terminal."""
    sys.stdout.write("\n".join(map(printable, text.split("\n"))) if sys.stdout.isatty() else text)
    sys.stdout.flush()


def show_table(titles: Sequence[str], rows: Iterable[Sequence[object]], err: bool = False) -> None:
    """A table whose first column is text, and whose others are set to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = (
        Column(Text(printable(title)), justify="right" if i else "left", overflow="fold")
        for i, title in enumerate(titles)
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    Console(stderr=err).print(table)


@contextmanager
def working(label: str | Callable[[], str]) -> Iterator[None]:
    """A spinner, on a terminal. A function gives the label anew each time that it is drawn."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots" if sys.stderr.encoding.lower().startswith("utf") else "line", style="status.spinner")

    def drawn() -> Spinner:
        spinner.update(text=Text(printable(label if isinstance(label, str) else label())))
        return spinner

    with Live(console=Console(stderr=True), get_renderable=drawn, refresh_per_second=8, transient=True):
        yield


def with_progress(items: Iterable[T], total: int, bar: bool) -> Generator[T, None, None]:
    """A bar on a terminal, and elsewhere a line now and then. One item needs neither."""
    if total == 1:
        yield from items
        return
    if bar and sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
            yield from progress.track(items, total, description="requests")
        return
    said = monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if monotonic() - said > SECONDS_BETWEEN_LINES:
            notice(f"{done} of {total} done")
            said = monotonic()
