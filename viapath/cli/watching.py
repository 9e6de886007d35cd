"""Show a search as it goes, and what it had found if Ctrl-C ends it."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

import click

from viapath.cli.output import SECONDS_BETWEEN_LINES, notice, working
from viapath.instances import Result
from viapath.instances.wording import format_cost


class Watch:
    """A progress callback. On a terminal it keeps one line up to date, and elsewhere it writes one now and then."""

    def __init__(self) -> None:
        self.latest: dict[str, Result] = {}
        """By method, in the order in which they began."""
        self._began = self._said = monotonic()

    def __call__(self, result: Result) -> None:
        self.latest[result.method] = result
        if not sys.stderr.isatty() and monotonic() - self._said > SECONDS_BETWEEN_LINES:
            notice(self.line())
            self._said = monotonic()

    def line(self) -> str:
        """The time used, and the best cost, bound and gap of the method that is at work."""
        used = f"{monotonic() - self._began:.1f} s"
        if not self.latest:
            return used
        *_, result = self.latest.copy().values()  # the terminal's line is drawn by another thread
        if result.status.proved:
            return f"{used}, {result.method}: {result.status}"
        parts = ["no paths yet" if result.cost is None else f"best {format_cost(result.cost)}"]
        if result.bound is not None:
            parts.append(f"bound {format_cost(result.bound)}")
        if result.gap is not None:
            parts.append(f"gap {result.gap:.2%}")
        return f"{used}, {result.method}: {', '.join(parts)}"

    @contextmanager
    def showing(self, on_interrupt: Callable[[list[Result]], None]) -> Iterator[None]:
        """Show the line meanwhile. After Ctrl-C, hand each method's latest result on, if there is any."""
        self._began = self._said = monotonic()
        try:
            with working(self.line):
                yield
        except KeyboardInterrupt:
            if self.latest:
                on_interrupt(list(self.latest.values()))
            raise


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notice(record.getMessage())


@contextmanager
def _search_log() -> Iterator[None]:
    logger, handler = logging.getLogger("viapath"), _Notices()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


verbose_option = click.option(
    "--verbose",
    "-v",
    is_flag=True,
    expose_value=False,
    callback=lambda context, _, wanted: wanted and context.with_resource(_search_log()),
    help="Show the search log, on standard error.",
)
