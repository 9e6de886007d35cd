"""The command `plan`."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

import click

from viapath.cli.options.bundles import FILE, refuse
from viapath.cli.options.capacity import (
    CapacityOptions,
    capacity_options,
    keep_option,
    network_and_rows,
    orders_of,
)
from viapath.cli.options.method import Limits, limit_options
from viapath.cli.options.outputs import ROW_FORMATS, check_outputs, require_new, row_format
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.output import SECONDS_BETWEEN_LINES, Exit, announce, notice, show, show_table, working
from viapath.cli.plot import write_page
from viapath.cli.watching import verbose_option
from viapath.instances import InputError, Network
from viapath.instances.formats.results.files import JsonLines
from viapath.instances.formats.results.summary import COSTED_BY, for_all
from viapath.instances.formats.results.table import results_csv
from viapath.instances.formats.results.workbook import plan_workbook
from viapath.instances.model.display import Display
from viapath.instances.model.plan import KEPT, Load, Plan
from viapath.instances.wording import counted, format_cost, format_seconds
from viapath.planning.loads import demand_of
from viapath.validate import Verdict
from viapath.validate.crosscheck.plans import judge_plans
from viapath.version import __version__

if TYPE_CHECKING:
    from viapath.planning.orders import Orders

_MOST_SHOWN = 5


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("requests", type=FILE, required=False)
@capacity_options
@keep_option
@click.option("--out", "-o", type=FILE, help="Write the plan: .xlsx, .csv, .jsonl, or .json as --json prints it.")
@click.option("--overwrite", is_flag=True, help="Replace what is in --out.")
@click.option("--plot", type=FILE, help="Write a page (.html) that shows the services and the links' use.")
@click.option("--json", "as_json", is_flag=True, help="Print the plan as one JSON object.")
@request_options
@click.option("--method", default="auto", metavar="auto|q3", help="Column generation, or one Pyomo model.")
@limit_options(of="the whole plan")
@click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Search for routes in N processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Search for them on the workers of this Dask scheduler.")
@verbose_option
@reading_options
def plan(
    *,
    network_name: str,
    requests: Path | None,
    room: CapacityOptions,
    keep: tuple[Path, ...],
    out: Path | None,
    overwrite: bool,
    plot: Path | None,
    as_json: bool,
    wanted: RequestOptions,
    method: str,
    limits: Limits,
    jobs: int,
    scheduler: str | None,
    reading: Reading,
) -> Exit:
    """Route many services together, within the links' capacities.

    It serves as much of the requests' demand as it can, and then at the least cost. Without REQUESTS, it plans an
    SNDlib network's own demands. The request options hold for all rows, as in `batch`.

    \b
    Examples:
      viapath plan sndlib:polska --capacity 3500
      viapath plan links.csv services.csv --keep built.xlsx -o plan.xlsx --plot plan.html
    """
    from viapath.planning.running import Planner

    refuse(["alternatives", "minimize"], "in a plan, which gives each service one route and counts all its paths")
    planner = Planner(method, **asdict(limits), jobs=jobs, scheduler=scheduler, say=notice)
    form = _checked_outputs(out, overwrite, plot, [network_name, requests, *keep])
    network, rows = network_and_rows(reading, network_name, requests, wanted)
    orders = orders_of(network, rows, room, keep, reading)
    watch = _Watch()
    try:
        with working(watch.line):
            planner.plan(orders, watch)
    finally:
        if made := watch.latest:
            setting = [
                ("Network", network.name),
                (COSTED_BY, network.cost_name),
                ("Requests from", requests.name if requests else "its own demands"),
                *for_all(wanted.for_all(network)),
                ("Capacity", room.capacity + ", each way" * room.each_way),
                ("Planned by", f"viapath {__version__}, {made.method}"),
            ]
            if out:
                announce(out)
                out.write_bytes(_content(network, made, form, setting))
            if plot:
                write_page(plot, network, made.results, loads=made.loads)
            click.echo(json.dumps(made.to_dict())) if as_json else _show(made)
    return Exit.PROVED if made and made.status.proved else Exit.UNPROVED


def compare_plans(orders: Orders, limits: Limits, as_json: bool) -> Exit:
    """Plan by both methods, and say whether they agree."""
    from viapath.planning.running import METHODS, Planner

    solvers = {name: limits.solver if name == "q3" else None for name in METHODS}
    planners = [
        Planner(name, limits.time_limit, limits.memory_limit, solvers[name], 1, None, notice) for name in METHODS
    ]
    with working("planning"):
        plans = [planner.plan(orders) for planner in planners]
    verdict, faults = judge_plans(plans)
    if as_json:
        click.echo(
            json.dumps({"verdict": str(verdict), "faults": faults, "plans": {it.method: it.to_dict() for it in plans}})
        )
    else:
        figures = ((it, map(format_cost, (it.unserved, it.unserved_bound, it.cost, it.bound))) for it in plans)
        rows = ([it.method, it.status, *numbers, format_seconds(it.seconds)] for it, numbers in figures)
        show_table(["method", "status", "unserved", "at least", "cost", "at least", "time"], rows)
        click.echo()
        show([("verdict", verdict), *(("fault", fault) for fault in faults)])
    return Exit.worst(faults, False, verdict != Verdict.AGREE)


def _checked_outputs(out: Path | None, overwrite: bool, plot: Path | None, inputs: Sequence[str | Path | None]) -> str:
    """Returns the format of --out."""
    require_new(out, overwrite)
    if plot and plot.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{plot}: a plan is drawn as a page, whose name ends in .html.")
    check_outputs([out, plot], inputs)
    return "json" if out and out.suffix.lower() == ".json" else row_format(out, False, None, list(ROW_FORMATS))


def _content(network: Network, made: Plan, form: str, setting: Sequence[tuple[str, str]]) -> bytes:
    display = Display.of(network, filter(None, (result.request for result in made.results)))
    if form == "xlsx":
        return plan_workbook(made, display, setting)
    if form == "csv":
        text = results_csv(made.results, display)
    else:
        text = "".join(JsonLines().encode(each.to_dict()) for each in ([made] if form == "json" else made.results))
    return text.encode(errors="backslashreplace")


class _Watch:
    """A progress callback. On a terminal it keeps one line up to date, and elsewhere it writes one now and then."""

    def __init__(self) -> None:
        self.latest: Plan | None = None
        self._began = self._said = monotonic()

    def __call__(self, made: Plan) -> None:
        self.latest = made
        if not sys.stderr.isatty() and monotonic() - self._said > SECONDS_BETWEEN_LINES:
            notice(self.line())
            self._said = monotonic()

    def line(self) -> str:
        used, made = f"{monotonic() - self._began:.1f} s", self.latest
        if not made:
            return used
        unserved = f"{format_cost(made.unserved)} unserved, at least {format_cost(made.unserved_bound)}"
        return f"{used}: {unserved}; cost {format_cost(made.cost)}, gap {made.gap:.2%}"


def _show(made: Plan) -> None:
    show(made.summary())
    if fullest := sorted((load for load in made.loads if load.load), key=lambda load: -load.use)[:_MOST_SHOWN]:
        click.echo()
        rows = (
            [_named(it), f"{it.use:.0%}", *map(format_cost, (it.capacity, it.load, it.working, it.worst))]
            for it in fullest
        )
        show_table(["fullest links", "use", "capacity", "load", "working", "worst"], rows)
    if wanted := sorted((it for it in made.loads if it.gain or it.price), key=lambda it: (-it.gain, -it.price)):
        click.echo()
        rows = ([_named(it), f"{it.gain:.3g}", format_cost(it.price)] for it in wanted[:_MOST_SHOWN])
        show_table(["a unit more of capacity on", "serves more", "or saves"], rows)
    if left_out := [result for result in made.results if not result.paths]:
        click.echo()
        left_out.sort(key=demand_of, reverse=True)
        show((f"left out {result.id}", result.message or "") for result in left_out[:_MOST_SHOWN])
        if more := len(left_out[_MOST_SHOWN:]):
            click.echo(f"and {counted(more, 'smaller one')}; --out has them all")
    notes = (f"note on request {it.id}: {note}" for it in made.results for note in it.notes if note != KEPT)
    for note in islice(notes, _MOST_SHOWN):
        notice(note)


def _named(load: Load) -> str:
    return f"{load.link} ({load.source} – {load.target})"
