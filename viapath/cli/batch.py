"""The commands for files of requests and results: `batch` and `verify`."""

import re
import sys
from collections import Counter, defaultdict, deque
from itertools import islice
from pathlib import Path

import click

import viapath
from viapath.batches.tasks import AsRows, Row, Solve, Task
from viapath.cli.options.bundles import FILE
from viapath.cli.options.method import Limits, limit_options, method_option
from viapath.cli.options.outputs import ROW_FORMATS, check_outputs, row_format
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.running import Running, running_options
from viapath.cli.output import Exit, notice, show
from viapath.instances import InputError, Network, Result, Status
from viapath.instances.formats.requests import Entry, entries
from viapath.instances.formats.result_table import ResultTable
from viapath.instances.formats.results import JsonLines, stored_results
from viapath.instances.wording import counted, printable
from viapath.methods import find_method
from viapath.solving import FAILS_VERIFICATION
from viapath.validate.regression import UNEXPECTED, unexpected

_MOST_NOTES = 5


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("requests", type=FILE)
@click.option("--out", "-o", type=FILE, help="Write the results here, row by row, and not to standard output.")
@click.option(
    "--format", "form", type=click.Choice(list(ROW_FORMATS)), help="[default: csv if --out ends so, else jsonl]"
)
@method_option
@limit_options()
@running_options
@reading_options
def batch(
    *,
    network_name: str,
    requests: Path,
    out: Path | None,
    form: str | None,
    method: str,
    limits: Limits,
    running: Running,
    reading: Reading,
) -> Exit:
    """Answer a file of requests (JSON Lines, JSON, CSV or a workbook), one result each and in their order.

    A bad row gets the status "error", and the others go on.

    \b
    A request, as one line of a .jsonl file:
      {"id": "r1", "source": "Gdansk", "target": "Krakow", "via": ["Poznan"], "protect": "link"}
    """
    network, text = reading.network_and_requests(network_name, requests)
    check_outputs([out], [network_name, requests])
    carried = [title for entry in islice(entries(text), 1) for title in entry.extra]
    codec = ResultTable(carried) if row_format(out, running.resume, form, list(ROW_FORMATS)) == "csv" else JsonLines()
    find_method(method)
    work = AsRows(Solve(method, limits.solvers([method])[method]))
    statuses, wrong, said = Counter[str](), False, set[str]()
    with running.rows(work, [network], lambda: map(Task, entries(text)), out, codec, (text, method, limits)) as rows:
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


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("requests", type=FILE)
@click.argument("results", type=FILE)
@reading_options
def verify(*, network_name: str, requests: Path, results: Path, reading: Reading) -> Exit:
    """Check stored results against the network and their requests.

    It checks the paths, their costs and that each backup is the best for its active path. Only `compare` can check
    that an optimum is one, or that a request is infeasible.
    """
    network, text = reading.network_and_requests(network_name, requests)
    stored: dict[str, deque[Result]] = defaultdict(deque)
    nameless: deque[Result] = deque()
    for result in stored_results(reading.text(results)):
        (nameless if result.id is None else stored[_key(result.id)]).append(result)
    faults, tally = list[tuple[str, str]](), Counter[str]()
    for entry in entries(text):
        answer = _take(stored[_key(entry.id)] or nameless, entry)
        found = _faults(network, entry, answer) if answer else ["there is no result for this request"]
        faults += [(str(entry.id), fault) for fault in found]
        tally["wrong" if found else "verified" if answer and answer.active else "without paths to check"] += 1
    for result in (*nameless, *(result for queue in stored.values() for result in queue)):
        faults.append((str(result.id), "there is no request for this result"))
        tally["wrong"] += 1
    counts = ", ".join(f"{count} {kind}" for kind, count in tally.items()) or "none"
    show([*faults, ("results", f"{counts}; costed by {network.cost_name}")])
    return Exit.WRONG if faults else Exit.PROVED


def _key(name: object) -> str:
    """An id without what a spreadsheet changes in it: 007 comes back as 7 or 7.0, and true as TRUE."""
    return re.sub(r"^0*(\d+?)([.,]0+)?$", r"\1", str(name).strip().casefold())


def _take(queue: deque[Result], entry: Entry) -> Result | None:
    """Remove and return the first result with the entry's very id, or else the first."""
    position = next((i for i, result in enumerate(queue) if result.id is None or str(result.id) == str(entry.id)), 0)
    queue.rotate(-position)
    result = queue.popleft() if queue else None
    queue.rotate(position)
    return result


def _faults(network: Network, entry: Entry, result: Result) -> list[str]:
    if result.status == Status.ERROR and not result.active:
        return []
    try:
        request = entry.request(network)
        faults = viapath.verify(network, request, result) or unexpected(request, result)
    except InputError as error:
        raise InputError(entry.located(error)) from None
    if faults and result.cost_name not in (None, network.cost_name):
        faults.append(f"it was costed by {result.cost_name}, and checked by {network.cost_name}: see --cost")
    return faults
