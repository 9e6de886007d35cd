"""The command `batch`."""

import sys
from collections import Counter
from dataclasses import asdict
from itertools import islice
from pathlib import Path

import click

from viapath.batches.tasks import AsRows, Row, Task, solving
from viapath.cli.options.bundles import FILE
from viapath.cli.options.method import Limits, limit_options, method_option
from viapath.cli.options.outputs import ROW_FORMATS, check_outputs, row_format
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import Wanted, request_options
from viapath.cli.options.running import Running, running_options
from viapath.cli.output import Exit, notice
from viapath.instances import Status
from viapath.instances.formats.requests import rows_of
from viapath.instances.formats.result_table import ResultTable
from viapath.instances.formats.results import JsonLines
from viapath.instances.wording import counted, printable
from viapath.solving import FAILS_VERIFICATION
from viapath.validate.regression import UNEXPECTED

_MOST_NOTES = 5


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("requests", type=FILE)
@click.option("--out", "-o", type=FILE, help="Write the results here, row by row, and not to standard output.")
@click.option(
    "--format", "form", type=click.Choice(list(ROW_FORMATS)), help="[default: csv if --out ends so, else jsonl]"
)
@request_options
@method_option
@limit_options()
@click.option("--explain", is_flag=True, help="Also find the strongest protection, and the constraints that conflict.")
@running_options
@reading_options
def batch(
    *,
    network_name: str,
    requests: Path,
    out: Path | None,
    form: str | None,
    wanted: Wanted,
    method: str,
    limits: Limits,
    explain: bool,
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
    check_outputs([out], [network_name, requests])
    common = wanted.typed(network)
    entries = rows_of(text, common)
    carried = [title for entry in islice(entries(), 1) for title in entry.extra]
    codec = ResultTable(carried) if row_format(out, running.resume, form, list(ROW_FORMATS)) == "csv" else JsonLines()
    work = AsRows(solving(method, explain, **asdict(limits)))
    statuses, wrong, said = Counter[str](), False, set[str]()
    settings = [text, method, limits, *filter(None, [common, explain and "explain"])]
    with running.rows(work, [network], lambda: map(Task, entries()), out, codec, settings, work.following) as rows:
        if not out:
            _print(codec.header)
        for row in rows:
            if not out:
                _print(codec.encode(row))
            statuses[row["status"]] += 1
            _say_notes(row, said)
            if row["status"] == Status.ERROR:
                notice(f"error: {row['reason']}")
                wrong |= FAILS_VERIFICATION in row["reason"]
            for note in row.get("notes") or ():
                if note.startswith(UNEXPECTED):
                    notice(f"disagreement on request {row['id']}: {note}")
                    wrong = True
    tally = ", ".join(f"{statuses[status]} {status}" for status in Status if statuses[status])
    notice(f"{counted(statuses.total(), 'request')}, costed by {network.cost_name}: {tally or 'nothing to do'}")
    return Exit.worst(wrong, statuses[Status.ERROR], statuses[Status.FEASIBLE] + statuses[Status.UNKNOWN])


def _print(record: str) -> None:
    sys.stdout.write("\n".join(map(printable, record.split("\n"))) if sys.stdout.isatty() else record)
    sys.stdout.flush()


def _say_notes(row: Row, said: set[str]) -> None:
    """The first few different notes. The rows have them all."""
    for note in row.get("notes") or ():
        if note not in said and not note.startswith(UNEXPECTED) and len(said) <= _MOST_NOTES:
            said.add(note)
            more = len(said) > _MOST_NOTES
            notice("note: further notes are in the results." if more else f"note on request {row['id']}: {note}")
