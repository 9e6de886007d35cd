"""The command `compare`."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path

import click

from viapath.batches.tasks import Compare, Record, Task
from viapath.cli.options.bundles import FILE, FOLDER, given, listed, refuse
from viapath.cli.options.capacity import CapacityOptions, capacity_options, keep_option, network_and_rows, orders_of
from viapath.cli.options.method import Limits, limit_options
from viapath.cli.options.outputs import check_outputs, require_json_lines
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.options.running import Running, running_options
from viapath.cli.output import Exit, notice, show, show_table
from viapath.cli.plan import compare_plans
from viapath.cli.tally import Tally, proved_by
from viapath.cli.watching import Watch, verbose_option
from viapath.comparing import INDEPENDENT
from viapath.instances import InputError, Network, Request, Result, Status, random_requests
from viapath.instances.collections.generated import MIXES, mix_named
from viapath.instances.formats.requests.entries import Entry, request_in, rows_of
from viapath.instances.formats.results.files import JsonLines
from viapath.instances.model.summary import Summary
from viapath.instances.model.twins import parallel_links
from viapath.instances.wording import counted, format_cost, format_seconds
from viapath.methods.own_solvers import is_reference
from viapath.methods.table import search_for
from viapath.solving import problem_of
from viapath.validate import Comparison, Verdict
from viapath.validate.values import minimised
from viapath.validate.verifying import verify

_NOT_FOR_PLANS = (
    *("count", "seed", "mixes", "within_block", "methods", "alternatives", "minimize", "certify"),
    *("out", "regression", "save", "jobs", "scheduler", "resume", "overwrite"),
)


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("ends", nargs=-1, metavar="[SOURCE TARGET]")
@click.option("--requests", type=FILE, help="Compare on a file of requests.")
@click.option(
    "--plan", "as_plan", is_flag=True, help="Compare the two methods for plans, on all the requests together."
)
@click.option("--random", "count", type=click.IntRange(1), metavar="N", help="Compare on N random requests.")
@click.option("--seed", default=0, help="The seed of the random requests.")
@click.option("--mixes", callback=listed(), metavar="2N_1A,…", help="Their mandatory nodes (N) and links (A), in turn.")
@click.option("--within-block", is_flag=True, help="Draw them inside the largest biconnected block.")
@click.option(
    "--methods",
    default=",".join(INDEPENDENT),
    callback=listed(),
    metavar="A,B",
    help="Those in `viapath solve --help`, or your own as package.module:function.",
)
@request_options
@capacity_options
@keep_option
@limit_options()
@click.option("--certify", is_flag=True, help="Also make certificates, which settle who is right.")
@verbose_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON line for each request.")
@click.option("--out", "-o", type=FILE, help="Write those lines here, row by row.")
@click.option("--regression", type=FILE, help="Write the requests on which the methods agree here, with `expect`.")
@click.option("--save", type=FOLDER, default=".", help="Where a small input that shows a disagreement is saved.")
@running_options
@reading_options
def compare(
    *,
    network_name: str,
    ends: tuple[str, ...],
    requests: Path | None,
    as_plan: bool,
    count: int | None,
    seed: int,
    mixes: list[str],
    within_block: bool,
    methods: list[str],
    wanted: RequestOptions,
    room: CapacityOptions,
    keep: tuple[Path, ...],
    limits: Limits,
    certify: bool,
    as_json: bool,
    out: Path | None,
    regression: Path | None,
    save: Path,
    running: Running,
    reading: Reading,
) -> Exit:
    """Solve by independent methods, and say whether they agree.

    They agree only if each has a proof, and of the same optimum. A time-out is inconclusive.

    \b
    Examples:
      viapath compare sndlib:polska Gdansk Krakow --via Poznan --via-link Lodz Wroclaw
      viapath compare sndlib:norway --random 60 --seed 1 --methods q3,ibps-1
    """
    if as_plan:
        refuse(_NOT_FOR_PLANS, "with --plan")
        if ends:
            raise InputError("--plan takes --requests FILE, or nothing for an SNDlib network's own demands.")
        network, entered = network_and_rows(reading, network_name, requests, wanted)
        return compare_plans(orders_of(network, entered, room, keep, reading), limits, as_json)
    refuse(["capacity", "each_way", "keep"], "without --plan")
    if (len(ends), bool(requests), bool(count)) not in ((2, False, False), (0, True, False), (0, False, True)):
        raise InputError("give SOURCE and TARGET, or --requests FILE, or --random N: one of the three.")
    check = limits.cross_check(methods, certify)
    check_outputs([out, regression], [network_name, requests], folders=[save if given("save") else None])
    require_json_lines(out, running.resume)
    require_json_lines(regression, False)
    if regression and regression.exists() and not (running.overwrite or running.resume):
        raise InputError(f"{regression} exists. Add --overwrite to replace it, or name another.")
    if running.elsewhere:
        refuse(["verbose"], "with --jobs or --scheduler, where other processes do the searching")
    if not count:
        refuse(["seed", "mixes", "within_block"], "without --random")
    content: list[object]
    if requests:
        network, text = reading.network_and_requests(network_name, requests)
        common = wanted.for_all(network)
        entries, content = rows_of(text, common), [text, *filter(None, [common])]
    else:
        network = reading.network(network_name)
        chosen = (
            _random(network, wanted, count, seed, mixes, within_block) if count else [wanted.between(network, *ends)]
        )
        problem = problem_of(network, chosen[0])
        for method in filterfalse(is_reference, methods):
            search_for(method, problem)
        entries = [Entry.of(request, position) for position, request in enumerate(chosen, 1)].__iter__
        content = [[request.to_dict() for request in chosen]]

    def tasks() -> Iterator[Task]:
        """A sheet's set is compared once, and not for each of its rows."""
        return (Task(entry) for entry in entries() if not entry.member)

    def report(row: Record) -> None:
        if as_json:
            click.echo(json.dumps(row))
        elif ends and row["results"]:
            _show_one(network, chosen[0], row)

    def report_unfinished(results: list[Result]) -> None:
        report(Comparison(chosen[0], Verdict.INCONCLUSIVE, {result.method: result for result in results}).to_dict())

    tally, watch, agreed = Tally(check, save), Watch(), list[object]()
    watched = limits.cross_check(methods, certify, watch) if ends and not running.elsewhere else check
    settings = [*content, methods, limits, *(["certify"] if certify else [])]
    running = running if out or not regression else replace(running, overwrite=False)
    with running.rows(Compare(watched), [network], tasks, out, JsonLines(), settings) as rows:
        if ends:
            with watch.showing(on_interrupt=report_unfinished):
                rows = iter(list(rows))
        for row in rows:
            report(row)
            tally.add(network, row)
            agreed += [request_in(row)] if regression and row["verdict"] == Verdict.AGREE else []
    if regression:
        regression.write_text("".join(f"{json.dumps(request)}\n" for request in agreed), encoding="utf-8")
        notice(f"wrote {regression}: {counted(len(agreed), 'request')} with the answers to expect")
    if not ends:
        tally.show(f"costed by {network.cost_name}", err=as_json)
    return tally.finish()


def _random(
    network: Network, wanted: RequestOptions, count: int, seed: int, mixes: list[str], within_block: bool
) -> list[Request]:
    refuse(["via", "via_terminals", "via_link", "via_link_id", "avoid", "avoid_link", "avoid_link_id"], "with --random")
    drawn = random_requests(
        network,
        count,
        seed=seed,
        protect=wanted.protect,
        mixes=list(map(mix_named, mixes)) if mixes else MIXES,
        within_block=within_block,
    )
    return [
        replace(
            wanted.between(network, request.source, request.target),
            via=request.via,
            via_links=request.via_links,
            id=request.id,
        )
        for request in drawn
    ]


def _show_one(network: Network, request: Request, row: Record) -> None:
    results = [replace(each, method=name) for name, each in Comparison.from_dict(row).results.items()]
    valid = [result for result in results if not (row["faults"] and verify(network, request, result))]
    unknown = Result(status=Status.UNKNOWN, method="")
    best = min(valid, key=lambda r: (minimised(request, r) or (math.inf,), not r.status.proved), default=unknown)
    best = replace(best, parallel_links=parallel_links(network, best.routings))
    said = Summary.of(best)
    lines = *said.reason, *said.cost, *said.costed_by, *said.paths, *said.alternatives, *said.no_more
    show([("network", network.described()), *lines])
    click.echo()
    columns = {
        "method": [result.method for result in results],
        "status": [result.status for result in results],
        "cost": [_costs([result.cost]) for result in results],
        "alternatives": [_costs(other.cost for other in result.routings[1:]) for result in results],
        "bound": [_costs([result.bound]) for result in results],
        "time": [format_seconds(result.seconds) for result in results],
    }
    if not request.alternatives:
        del columns["alternatives"]
    show_table(list(columns), zip(*columns.values(), strict=True))
    click.echo()
    show([("verdict", row["verdict"]), *([("proved", proved_by(row))] if row.get("proved") else [])])


def _costs(costs: Iterable[float | None]) -> str:
    return ", ".join(format_cost(cost) for cost in costs if cost is not None) or "–"
