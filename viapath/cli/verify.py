"""The command `verify`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import click

from viapath.batches.pairing import appearing, paired
from viapath.cli.options.bundles import FILE
from viapath.cli.options.capacity import CapacityOptions, capacity_options, keep_option, kept_in, network_and_rows
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.output import Exit, show
from viapath.instances import InputError, Network, Reason, Result, Status
from viapath.instances.errors import listed
from viapath.instances.formats.requests.entries import Entry, each_request, rows_of
from viapath.instances.formats.results.claims import load_faults, plan_in, summary_faults
from viapath.instances.formats.results.files import stored_plan, stored_rows
from viapath.instances.formats.results.summary import NETWORK, OtherSheets
from viapath.instances.formats.sources import Source
from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.formats.text import Text
from viapath.instances.model.capacities import Capacities
from viapath.instances.model.plan import DEMAND, OF_A_PLAN
from viapath.instances.model.question import Question
from viapath.instances.model.shown import misstated, quoted, says
from viapath.instances.names import id_key
from viapath.instances.wording import Line, abridged
from viapath.planning.loads import beside, demand_faults, demand_of, loads_of
from viapath.solving import problem_of
from viapath.validate.crosscheck.regression import unexpected
from viapath.validate.verifier.findings import Findings, Unchecked
from viapath.validate.verifier.plans import sum_faults
from viapath.validate.verifier.results import examine

_WRONG, _REPEATED, _UNASKED, _UNANSWERED = "wrong", "repeated", "without a request", "without a result"


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("files", type=FILE, nargs=-1, metavar="[REQUESTS]... RESULTS")
@request_options
@capacity_options
@keep_option
@reading_options
def verify(
    *,
    network_name: str,
    files: tuple[Path, ...],
    wanted: RequestOptions,
    room: CapacityOptions,
    keep: tuple[Path, ...],
    reading: Reading,
) -> Exit:
    """Check stored results against the network and their requests.

    It checks the paths, their costs and that each backup is the best for its active path. Where a result has a
    certificate, it also checks that the optimum is one, or that the request is infeasible. It runs no solver, and
    names whatever else it could not check. In a workbook or CSV, the cells for people must show what was checked.

    Of a plan, it also adds up the loads. Give it the options that `batch` or `plan` was given. For a plan of an SNDlib
    network's own demands, leave REQUESTS out. For the file of `serve --out`, give the batch's requests and then those
    that the page has saved. The options hold for the first.
    """
    if not files:
        raise InputError("after NETWORK, give REQUESTS and RESULTS.")
    network, rows = network_and_rows(reading, network_name, files[0] if files[1:] else None, wanted)
    rows = chain(rows, *(rows_of(Source(path, reading.encoding).text("requests"))() for path in files[1:-1]))
    sheets = OtherSheets.of(files[-1], text := reading.text(files[-1]))
    plan = stored_plan(text) or plan_in(sheets.summary)
    is_a_plan = bool(plan or sheets.loads or _has_planned_rows(text))
    has_loads = bool(is_a_plan or room.are_given or keep)
    judge, lines, tally = _Judge(network, remembers=has_loads), list[Line](), Counter[str]()
    results, columns, carried, seen = list[Result](), dict[str, None](), {DEMAND}, Counter[str]()
    for entry, result in paired(rows, (row.result for row in stored_rows(text))):
        if result and sheets.summary:
            results.append(result)
        name = str(entry.id if entry else result and result.id)
        seen[name] += bool(result)
        if entry and result:
            faults, unchecked = judge.findings(entry, result)
            columns |= dict.fromkeys(result.extra if result.shown else ())
            carried.update(map(plain_name, entry.extra))
            kind = _WRONG if faults else _kind(result, bool(unchecked))
        elif entry:
            kind, faults = _UNANSWERED, ["there is no result for this request"]
        elif result and result.id is not None and seen[name] > 1:
            kind, faults = _REPEATED, [appearing(seen[name])]
        else:
            kind, faults = _UNASKED, ["there is no request for this result"]
        lines += [(abridged(name), said) for said in faults or [f"not checked: {it}" for it in sorted(unchecked)]]
        tally[kind] += 1
    is_wrong = any(tally[kind] for kind in (_WRONG, _REPEATED, _UNASKED, _UNANSWERED))
    if tally[_UNASKED]:
        lines.append(("note", "If the results answer several files of requests, give them all."))
    if not is_wrong and (faults := list(summary_faults(sheets, results, wanted.for_all(network)))):
        lines, is_wrong = [*lines, *(("summary", said) for said in faults)], True
    if has_loads and not is_wrong:
        overloads = partial(judge.overloads, kept=kept_in(keep, reading), plan=plan, shown=sheets.loads)
        faults = overloads(room.on(network))
        lines, is_wrong = [*lines, *(("loads", said) for said in faults or ["within the capacities"])], bool(faults)
        if is_wrong and not room.each_way and not overloads(replace(room, each_way=True).on(network)):
            lines.append(("note", "If the plan was made with --each-way, give that here too."))
    lines += [("plan", f"not checked: {Unchecked.PLAN}")] * is_a_plan
    if not says(named := dict(sheets.summary).get(NETWORK, network.name), network.name):
        lines.append(("note", f"The summary names the network {quoted(named)}, but this is {quoted(network.name)}."))
    added = [title for title in columns if plain_name(title) not in carried]
    for kind, titles in (("columns", added), ("sheets", sheets.unread)):
        lines += [(kind, f"not checked, since they were added or renamed: {listed(titles)}")] * bool(titles)
    counts = ", ".join(f"{count} {kind}" for kind, count in tally.items()) or "none"
    show([*lines, ("results", f"{counts}; costed by {network.cost_name}")])
    return Exit.WRONG if is_wrong else Exit.PROVED


def _has_planned_rows(text: Text) -> bool:
    """Most files lack the very word, and need not be read twice."""
    return Reason.PLANNED in text.content and any(row.result.reason == Reason.PLANNED for row in stored_rows(text))


def _kind(result: Result, in_part: bool) -> str:
    if result.status == Status.ERROR:
        return "with the status error"
    if in_part:
        return "checked in part"
    if result.certificate is not None:
        return "proved by certificate"
    return "verified" if result.paths else "without paths to check"


class _Judge:
    """Verifies row after row, and holds the rows of a set to one answer."""

    def __init__(self, network: Network, remembers: bool) -> None:
        """Only one that `remembers` the rows can add up their loads."""
        self._network, self._remembers = network, remembers
        self._firsts: dict[str, Result] = {}
        self._answered: list[tuple[Entry, Question, Result]] = []

    def overloads(
        self,
        capacities: Capacities,
        kept: Sequence[Result],
        plan: Mapping[str, Any] | None,
        shown: Sequence[Mapping[str, Any]] | None,
    ) -> list[str]:
        """What is wrong with the loads of the rows so far, with a plan's sums, and with the loads that are shown."""
        each_request((entry for entry, *_ in self._answered), Entry.stated_demand)
        results = [replace(result, request=request, extra={}) for _, request, result in self._answered]
        others = beside(results, kept)
        answered, taken = [row[1:] for row in self._answered], [(it, demand_of(it)) for it in others]
        faults = list(sum_faults(capacities, answered, taken, plan))
        if not faults and (shown := (plan or {}).get("loads", shown)) is not None:
            return list(load_faults(shown, loads_of(capacities, [*results, *others]).values()))
        return faults

    def findings(self, entry: Entry, result: Result) -> Findings:
        network = self._network
        if entry.in_set:
            first = self._firsts.setdefault(entry.in_set.rows[0].place, result)
            if (first.status, first.whole.paths) != (result.status, result.whole.paths):
                return Findings([f"it has other routes for its set than {first.id} has"], set())
        if result.status == Status.ERROR and not (result.paths or result.certificate is not None):
            return Findings(list(misstated(result, network)), set())
        try:
            problem_of(network, request := entry.answered_by(result, network))
            faults, unchecked = examine(network, request, result)
        except InputError as error:
            raise InputError(entry.located(error)) from None
        if self._remembers:
            self._answered.append((entry, request, result))
        faults = faults or demand_faults(entry, result)
        faults = faults or ([] if result.reason in OF_A_PLAN else unexpected(request, result.whole))
        if faults and result.cost_name not in (None, network.cost_name):
            faults.append(f"it was costed by {result.cost_name}, and checked by {network.cost_name}: see --cost")
        return Findings(faults, unchecked | self._on_loose_hops(entry, result))

    def _on_loose_hops(self, entry: Entry, result: Result) -> set[Unchecked]:
        """Paths are the best only if the hops that were dropped had to be. None exist only if none do without hops."""
        loose = {id_key(name) for name, hops in entry.resolved_hops(self._network).items() if hops.is_loose}
        dropped = loose.intersection(map(id_key, result.dropped_hops))
        in_doubt = loose - dropped if result.status == Status.INFEASIBLE else dropped
        return {Unchecked.LOOSE_HOPS} if in_doubt else set()
