"""The commands for one request: `solve` and `export`."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

import viapath
from viapath.batches.loose_hops import Asked, asked_by
from viapath.cli.options.bundles import FILE, refuse
from viapath.cli.options.method import Limits, certify_option, explain_option, limit_options, method_option
from viapath.cli.options.outputs import check_outputs
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.output import Exit, notice, show, working
from viapath.cli.plot import check_drawings, write_geojson, write_picture
from viapath.cli.watching import Watch, verbose_option
from viapath.instances import InputError, Network, Result, Status
from viapath.instances.errors import suggestion
from viapath.instances.formats.requests.entries import rows_of
from viapath.instances.formats.text import Text
from viapath.solving import problem_of
from viapath.validate.crosscheck.regression import unexpected

_EXITS = {Status.OPTIMAL: Exit.PROVED, Status.INFEASIBLE: Exit.INFEASIBLE}
_FILLING_BLANKS = {
    "via": ["via", "via_terminals"],
    "via_links": ["via_link", "via_link_id"],
    **{field: [field] for field in ("protect", "ordered", "srlg", "minimize", "backups", "alternatives")},
}
"""A request's fields, and the options that set them only if a file does not."""


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("asked", nargs=-1, metavar="SOURCE TARGET | FILE")
@click.option("--id", "chosen", metavar="ID", help="Which request or set in FILE, if it has several.")
@request_options
@method_option
@limit_options()
@click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Spread a hard request over N processes.")
@reading_options
@explain_option
@certify_option
@verbose_option
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--plot", type=FILE, help="Draw the paths into this .svg, .png, .pdf or .html file.")
@click.option("--geojson", type=FILE, help="Write the paths and the network for a GIS.")
def solve(
    *,
    network_name: str,
    asked: tuple[str, ...],
    chosen: str | None,
    wanted: RequestOptions,
    method: str,
    limits: Limits,
    jobs: int,
    reading: Reading,
    explain: bool,
    certify: bool,
    as_json: bool,
    plot: Path | None,
    geojson: Path | None,
) -> Exit:
    """Find the best paths for one request, or for one request or diverse set in a file.

    \b
    Examples:
      viapath solve sndlib:polska Gdansk Krakow --via Poznan --via-link Lodz Wroclaw --plot route.svg
      viapath solve links.csv requests.csv --id r7 --explain
    """
    network, question, file = _asked(network_name, asked, chosen, wanted, reading)
    check_drawings(network, plot, geojson)
    check_outputs([plot, geojson], [network_name, file])
    request, watch, explanation = question.request, Watch(), None
    options: dict[str, Any] = {**asdict(limits), "jobs": jobs, "certify": certify, "progress": watch}
    with watch.showing(on_interrupt=lambda results: _print(question.noted_in(results[0]), None, as_json)):
        if explain:
            explanation = viapath.explain(network, request, method, **options)
            result = question.noted_in(explanation.result)
            explanation = replace(explanation, result=result)
        else:
            result = question.noted_in(viapath.solve(network, request, method, **options))
    try:
        _print(result, explanation, as_json)
    finally:  # the files are wanted even if a pipe's reader has seen enough
        if plot:
            write_picture(plot, network, explanation or result)
        if geojson:
            write_geojson(geojson, network, result)
    if unexpected(request, result):
        return Exit.WRONG
    return Exit.UNPROVED if certify and result.certificate is None else _EXITS.get(result.status, Exit.UNPROVED)


def _asked(
    network_name: str, asked: tuple[str, ...], chosen: str | None, wanted: RequestOptions, reading: Reading
) -> tuple[Network, Asked, Path | None]:
    """The network, what the arguments ask of it, and the file that says so, if any."""
    if len(asked) == 1 and (file := Path(asked[0])).exists():
        network, text = reading.network_and_requests(network_name, file)
        return network, _one_of(network, text, chosen, wanted), file
    if len(asked) != 2:
        missing = f' There is no file "{asked[0]}".' if len(asked) == 1 else ""
        raise InputError(f"after NETWORK, give SOURCE and TARGET, or one FILE of requests.{missing}")
    refuse(["chosen"], "without a file of requests")
    network = reading.network(network_name)
    return network, Asked(wanted.between(network, *asked), []), None


def _one_of(network: Network, text: Text, chosen: str | None, wanted: RequestOptions) -> Asked:
    """The request with this id, or the file's only one. A row of a set stands for the set."""
    rows = list(rows_of(text, wanted.for_all(network))())
    found = [row for row in rows if (not row.member if chosen is None else str(row.id) == chosen)]
    if len(found) > 1 and chosen is None:
        raise InputError(f"{text.name} has {len(found)} requests. Choose one, as with --id {rows[0].id}, or use batch.")
    if len(found) != 1:
        which = "" if chosen is None else f' with the id "{chosen}"'
        hint = "" if found or chosen is None else suggestion(chosen, (row.id for row in rows))
        raise InputError(f"{text.name} has {len(found) or 'no'} requests{which}, where one is needed.{hint}")
    for field, options in _FILLING_BLANKS.items():
        if found[0].given(field) not in (None, []):
            refuse(options, f"where the request has its own {field}")
    try:
        asked = asked_by(found[0], network)
        problem_of(network, asked.request)
    except InputError as error:
        raise InputError(found[0].located(error)) from None
    if rows[0].note:
        notice(f"note: {rows[0].note}")
    return asked


def _print(result: Result, explanation: viapath.Explanation | None, as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps((explanation.as_result() if explanation else result).to_dict()))
        for note in result.notes:
            notice(f"note: {note}")
    else:
        show(result.summary() + (explanation.summary() if explanation else []))
        if result.certificate is not None:
            notice("note: --json prints the certificate, for `viapath verify` to check.")


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("asked", nargs=-1, metavar="SOURCE TARGET | FILE")
@click.option("--id", "chosen", metavar="ID", help="Which request or set in FILE, if it has several.")
@click.option("--out", "-o", type=FILE, required=True, help="The .lp or .mps file to write.")
@click.option("--tight", is_flag=True, help="Add the valid inequalities.")
@request_options
@reading_options
def export(
    *,
    network_name: str,
    asked: tuple[str, ...],
    chosen: str | None,
    out: Path,
    tight: bool,
    wanted: RequestOptions,
    reading: Reading,
) -> None:
    """Write the Q3 model of one request or diverse set, for any MILP solver.

    \b
    Example:
      viapath export sndlib:polska Gdansk Krakow --via Poznan --tight --out model.lp
    """
    from viapath.milp import export as write

    (network, question, file), replaces = _asked(network_name, asked, chosen, wanted, reading), out.exists()
    check_outputs([out], [network_name, file])
    with working("building the model"):
        model = write(network, question.request, out, tight=tight)
    for note in question.notes:
        notice(f"note: {note}")
    done, size = "replaced" if replaces else "wrote", f"{model.nvariables()} variables and {model.nconstraints()}"
    notice(f"{done} {out}: {size} constraints, minimising {model.objective.doc}. Solve it with a zero gap.")
