"""The command `batch`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import asdict, dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TypeAlias

import click

from viapath.batches.tasks import AsRows, Record, Task, solving
from viapath.batches.whole_files import finish, is_finished, journal_of, reopened
from viapath.cli.options.bundles import FILE, refuse
from viapath.cli.options.capacity import CapacityOptions, capacity_options
from viapath.cli.options.method import Limits, certify_option, explain_option, limit_options, method_option
from viapath.cli.options.outputs import ROW_FORMATS, check_outputs, row_format
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.options.running import Running, running_options
from viapath.cli.output import Exit, notice, show_records
from viapath.cli.tally import BatchTally
from viapath.instances import InputError, Network, Result, Status
from viapath.instances.formats.gnpy.writing import require_services, with_routes
from viapath.instances.formats.requests.entries import Entry, rows_of
from viapath.instances.formats.requests.sets import Rows
from viapath.instances.formats.results.files import Codec, JsonLines
from viapath.instances.formats.results.summary import COSTED_BY, for_all
from viapath.instances.formats.results.table import READABLE, ResultTable
from viapath.instances.formats.results.workbook import require_room, workbook
from viapath.instances.formats.text import Text
from viapath.instances.model.capacities import Capacities
from viapath.instances.model.display import Display
from viapath.instances.model.question import Question
from viapath.version import __version__

_BEYOND_A_ROUTE = ("protect", "minimize", "backups", "backup_limit", "alternatives", "explain", "certify")
_Completion: TypeAlias = Callable[[Record, Task], Record]


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("requests", type=FILE)
@click.option("--out", "-o", type=FILE, help="Write the results here, row by row, and not to standard output.")
@click.option(
    "--format",
    "form",
    type=click.Choice([*ROW_FORMATS, "gnpy"]),
    help="gnpy writes GNPy's services back with their routes.  [default: as --out ends, else jsonl]",
)
@request_options
@method_option
@limit_options()
@explain_option
@certify_option
@capacity_options
@running_options
@reading_options
def batch(
    *,
    network_name: str,
    requests: Path,
    out: Path | None,
    form: str | None,
    wanted: RequestOptions,
    method: str,
    limits: Limits,
    explain: bool,
    certify: bool,
    room: CapacityOptions,
    running: Running,
    reading: Reading,
) -> Exit:
    """Answer a file of requests (JSON Lines, JSON, CSV or a workbook), one result each and in their order.

    A bad row gets the status "error", and the others go on. The request options hold for all rows: exclusions add to
    a row's own, and other values fill its blanks.

    \b
    A request, as one line of a .jsonl file:
      {"id": "r1", "source": "Gdansk", "target": "Krakow", "via": ["Poznan"], "protect": "link"}
    """
    network, text = reading.network_and_requests(network_name, requests)
    form = row_format(out, running.resume, form, list(ROW_FORMATS))
    check_outputs([out, journal_of(out) if out and form in ("xlsx", "gnpy") else None], [network_name, requests])
    common = wanted.for_all(network)
    entries, work = rows_of(text, common), AsRows(solving(method, explain, certify=certify, **asdict(limits)))
    settings = [text, method, limits, *filter(None, [common, explain and "explain", certify and "certify"])]
    run = _Run(
        network, entries, work, running, settings, BatchTally(network, certify, _capacities(network, room, entries))
    )
    if form == "xlsx":
        setting = [("Network", network.name), (COSTED_BY, network.cost_name), ("Requests from", requests.name)]
        run.into_workbook(out, [*setting, *for_all(common), ("Solved by", f"viapath {__version__}, {method}")])
    elif form == "gnpy":
        refuse(_BEYOND_A_ROUTE, "with --format gnpy, which has room for one route a service")
        run.into_services(out, text)
    elif form == "csv":
        run.into_table(out)
    else:
        run.row_by_row(out, JsonLines())
    return run.tally.finish()


def _capacities(network: Network, room: CapacityOptions, entries: Rows) -> Capacities | None:
    """Those that were given, or the links' own if the requests have demands."""
    if room.are_given:
        return room.on(network)
    with suppress(InputError):
        capacities = room.on(network)
        return capacities if any(entry.given("demand") for entry in entries()) else None
    return None


@dataclass
class _Run:
    """A batch that is ready to run, into a file of one kind or another."""

    network: Network
    entries: Rows
    work: AsRows
    running: Running
    settings: Sequence[object]
    tally: BatchTally

    def row_by_row(self, out: Path | None, codec: Codec, complete: _Completion = lambda row, _: row) -> None:
        with self._rows(out, codec, complete) as rows:
            if not out:
                show_records(codec.header)
            for row, entry in zip(rows, self.entries(), strict=True):
                if not out:
                    show_records(codec.encode(row))
                self.tally.add(entry, row)

    def into_table(self, out: Path | None) -> None:
        display = Display.of(self.network, self._limiting())

        def with_its_cells(row: Record, task: Task) -> Record:
            return row | {READABLE: display.cells(self._answer(task.entry, row))}

        carried = [title for entry in islice(self.entries(), 1) for title in entry.extra]
        self.row_by_row(out, ResultTable(carried, display.totals), with_its_cells)

    def into_workbook(self, out: Path | None, setting: Sequence[tuple[str, str]]) -> None:
        """A workbook that is resumed though it is whole stays as it is, with whatever its reader has done to it."""
        if out is None:
            raise InputError("a workbook needs a file: give --out FILE.xlsx.")
        require_room(sum(1 for _ in self.entries()))
        with reopened(out, self.entries()) if self.running.resume and is_finished(out) else nullcontext() as held:
            rows = self._gathered(out)
        if held == len(rows):
            journal_of(out).unlink()
        else:
            results, display = list(map(self._answer, self.entries(), rows)), Display.of(self.network, self._limiting())
            finish(out, workbook(results, display, setting, rows[0]["inputs"] if rows else None))

    def into_services(self, out: Path | None, services: Text) -> None:
        require_services(services, self.network)
        content, notes = with_routes(services, self.network, list(map(Result.from_dict, self._gathered(out))))
        for note in notes:
            notice(f"note: {note}")
        if out:
            finish(out, content.encode())
        else:
            show_records(content)

    def _gathered(self, out: Path | None) -> list[Record]:
        """All the rows, for a file that is written whole."""
        if out and is_finished(out) and not self.running.overwrite:
            raise InputError(f"{out} exists. Add --overwrite to replace it, or name another.")
        gathered = []
        with self._rows(out and journal_of(out), JsonLines()) as rows:
            for row, entry in zip(rows, self.entries(), strict=True):
                gathered.append(row)
                self.tally.add(entry, row)
        return gathered

    def _rows(
        self, out: Path | None, codec: Codec, complete: _Completion = lambda row, _: row
    ) -> AbstractContextManager[Iterator[Record]]:
        def tasks() -> Iterator[Task]:
            return map(Task, self.entries())

        work = self.work
        return self.running.rows(work, [self.network], tasks, out, codec, self.settings, work.following, complete)

    def _answer(self, entry: Entry, row: Record) -> Result:
        """A row's result with its request, and with the carried cells as they were written."""
        result = Result.from_dict(row)
        request = None if result.status == Status.ERROR else entry.answered_by(result, self.network)
        return replace(result, request=request, extra=dict(entry.extra))

    def _limiting(self) -> Iterator[Question]:
        """The requests that may have limits."""
        for entry in self.entries():
            if entry.common or any(map(entry.given, ("limits", "backup_limits", "members"))):
                with suppress(InputError):
                    yield entry.request(self.network)
