"""The command `impact`."""

import io
import json
from collections.abc import Sequence
from pathlib import Path

import click

from viapath import failures
from viapath.batches.stored import results_on
from viapath.cli.options.bundles import FILE, refuse
from viapath.cli.options.outputs import ROW_FORMATS, check_outputs, require_new, row_format
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.output import announce, notice, show_records
from viapath.cli.plot import note_repeats
from viapath.failures import KINDS, Failure
from viapath.instances import InputError, Network
from viapath.instances.errors import listed
from viapath.instances.formats.results.sheets import SheetColumn, as_text, book_in
from viapath.instances.formats.results.table import table_row
from viapath.instances.model.display import title_of
from viapath.instances.model.roles import Id
from viapath.instances.wording import Line, counted, printable

_MOST_IDS = 5
_COLUMNS = ("kind", "name", "between", "down", "switched", "services_down", "services_switched", "still_up")
_KEY = (
    ("Down", "the failure hits the service, and no backup survives it"),
    ("Switched", "a backup survives, or a diverse partner between the same two ends"),
    ("Still up", "the diverse partners that survive, but run between other ends"),
)


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("results", type=FILE)
@click.option("--kind", "kinds", type=click.Choice(KINDS), multiple=True, help="Only such failures. Repeatable.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each failure, with all the ids.")
@click.option("--out", "-o", type=FILE, help="Write the list, with all the ids: .xlsx, .csv or .jsonl.")
@click.option("--format", "form", type=click.Choice(list(ROW_FORMATS)), help="[default: as --out ends]")
@click.option("--overwrite", is_flag=True, help="Replace what is in --out.")
@reading_options
def impact(
    *,
    network_name: str,
    results: Path,
    kinds: tuple[str, ...],
    as_json: bool,
    out: Path | None,
    form: str | None,
    overwrite: bool,
    reading: Reading,
) -> None:
    """List what the failure of each link, node and risk group would do to stored results, worst first.

    A service is switched if a backup survives, or a diverse partner between the same two ends, and is otherwise down.
    It is not counted at its own ends.

    \b
    Examples:
      viapath impact links.csv results.xlsx --kind group
      viapath impact links.csv results.xlsx -o failures.xlsx
    """
    if as_json:
        refuse(["form"], "with --json")
    if form == "xlsx" and not out:
        raise InputError("a workbook needs a file: give --out FILE.xlsx.")
    form = row_format(out, False, form, list(ROW_FORMATS)) if out else form
    require_new(out, overwrite)
    check_outputs([out], [network_name, results])
    network = reading.network(network_name)
    services = results_on(network, reading.text(results), notice)
    note_repeats(services)
    found = [failure for failure in failures.impact(network, services) if not kinds or failure.kind in kinds]
    unrouted = [failures.service_id(result, i) for i, result in enumerate(services, 1) if not result.paths]
    if out:
        setting = [("Network", network.name), ("Results", results.name), ("Failures of", ", ".join(kinds or KINDS))]
        setting += [("Left out, without paths", listed(unrouted, 100))] * bool(unrouted)
        announce(out)
        text = None if form == "xlsx" else _text(network, found, form)
        out.write_bytes(_workbook(network, found, setting) if text is None else text.encode(errors="backslashreplace"))
    if as_json or (form and not out):
        show_records(_text(network, found, "jsonl" if as_json else form))
    elif found and not out:
        _print_table(network, found)
    if unrouted:
        notice(f"note: left out, for having no paths: {listed(unrouted)}")
    routed, fatal = counted(len(services) - len(unrouted), "service"), sum(bool(failure.down) for failure in found)
    notice(f"{routed}, hit by {counted(len(found), 'failure')}; {fatal or 'none'} would take a service down")


def _text(network: Network, found: Sequence[Failure], form: str | None) -> str:
    if form == "csv":
        return "".join(map(table_row, [_COLUMNS, *(_row(network, failure, " - ") for failure in found)]))
    return "".join(json.dumps(failure.to_dict()) + "\n" for failure in found)


def _workbook(network: Network, found: Sequence[Failure], setting: Sequence[Line]) -> bytes:
    rows = [[as_text(it) or None if isinstance(it, str) else it for it in _row(network, each, " – ")] for each in found]
    with book_in(file := io.BytesIO()) as book:
        columns = [SheetColumn(title_of(name), [row[place] for row in rows]) for place, name in enumerate(_COLUMNS)]
        book.add_table("Failures", columns)
        book.add_list("Summary", [setting, _KEY])
    return file.getvalue()


def _row(network: Network, failure: Failure, dash: str) -> list[str | int]:
    """A cell for each of the columns."""
    ends = network.links[network.link_index[str(failure.name)]][1:3] if failure.kind == "link" else ()
    survivors = (f"{', '.join(map(str, others))}, beside {name}" for name, others in failure.survivors.items())
    ids = ("; ".join(map(str, some)) for some in (failure.down, failure.switched, survivors))
    return [failure.kind, str(failure.name), dash.join(map(str, ends)), len(failure.down), len(failure.switched), *ids]


def _print_table(network: Network, found: Sequence[Failure]) -> None:
    """By hand, as rich takes a second for each thousand rows."""
    names = [printable(_described(network, failure)) for failure in found]
    width = max(map(len, ["failure", *names]))
    click.secho(f"{'failure':<{width}}  {'down':>5}  switched  services down", bold=True)
    for name, failure in zip(names, found, strict=True):
        ids = printable(listed((_with_survivors(failure, service) for service in failure.down), _MOST_IDS))
        click.echo(f"{name:<{width}}  {len(failure.down):>5}  {len(failure.switched):>8}  {ids}".rstrip())


def _with_survivors(failure: Failure, service: Id) -> str:
    survivors = failure.survivors.get(service)
    return f"{service} (still up: {listed(survivors)})" if survivors else str(service)


def _described(network: Network, failure: Failure) -> str:
    if failure.kind != "link":
        return f"{failure.kind} {failure.name}"
    link = network.links[network.link_index[str(failure.name)]]
    return f"link {link.id} ({link.source} – {link.target})"
