"""The command `batch`."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path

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
from viapath.cli.output import Exit, notice
from viapath.cli.tally import BatchTally
from viapath.instances import InputError, Network, Result
from viapath.instances.formats.gnpy.writing import require_services, with_routes
from viapath.instances.formats.requests.entries import rows_of
from viapath.instances.formats.requests.sets import Rows
from viapath.instances.formats.results.files import Codec, JsonLines
from viapath.instances.formats.results.table import ResultTable
from viapath.instances.formats.results.workbook import require_room, workbook
from viapath.instances.formats.text import Text
from viapath.instances.model.capacities import Capacities
from viapath.instances.wording import format_cost, printable
from viapath.version import __version__

_BEYOND_A_ROUTE = ("protect", "minimize", "backups", "backup_limit", "alternatives", "explain")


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
    if certify and form != "jsonl":
        raise InputError(
            f"certificates need JSON Lines, and do not fit into {form}. Write FILE.jsonl, or drop --certify."
        )
    check_outputs([out, journal_of(out) if out and form in ("xlsx", "gnpy") else None], [network_name, requests])
    common = wanted.for_all(network)
    entries, work = rows_of(text, common), AsRows(solving(method, explain, certify=certify, **asdict(limits)))
    settings = [text, method, limits, *filter(None, [common, explain and "explain", certify and "certify"])]
    run = _Run(
        network, entries, work, running, settings, BatchTally(network, certify, _capacities(network, room, entries))
    )
    if form == "xlsx":
        setting = [("Network", network.name), ("Costed by", network.cost_name), ("Requests from", requests.name)]
        setting += [(f"For all: {name}", _worded(value)) for name, value in common.items()]
        run.into_workbook(out, [*setting, ("Solved by", f"viapath {__version__}, {method}")])
    elif form == "gnpy":
        refuse(_BEYOND_A_ROUTE, "with --format gnpy, which has room for one route a service")
        run.into_services(out, text)
    else:
        carried = [title for entry in islice(entries(), 1) for title in entry.extra]
        run.row_by_row(out, ResultTable(carried) if form == "csv" else JsonLines())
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

    def row_by_row(self, out: Path | None, codec: Codec) -> None:
        with self._rows(out, codec) as rows:
            if not out:
                _print(codec.header)
            for row, entry in zip(rows, self.entries(), strict=True):
                if not out:
                    _print(codec.encode(row))
                self.tally.add(entry, row)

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
            finish(out, workbook(rows, setting))

    def into_services(self, out: Path | None, services: Text) -> None:
        require_services(services, self.network)
        content, notes = with_routes(services, self.network, list(map(Result.from_dict, self._gathered(out))))
        for note in notes:
            notice(f"note: {note}")
        if out:
            finish(out, content.encode())
        else:
            _print(content)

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

    def _rows(self, out: Path | None, codec: Codec) -> AbstractContextManager[Iterator[Record]]:
        def tasks() -> Iterator[Task]:
            return map(Task, self.entries())

        return self.running.rows(self.work, [self.network], tasks, out, codec, self.settings, self.work.following)


def _worded(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={format_cost(number)}" for name, number in value.items())
    if isinstance(value, tuple):
        return ", ".join(" – ".join(item) if isinstance(item, tuple) else str(item) for item in value)
    return str(value)


def _print(record: str) -> None:
    sys.stdout.write("\n".join(map(printable, record.split("\n"))) if sys.stdout.isatty() else record)
    sys.stdout.flush()
