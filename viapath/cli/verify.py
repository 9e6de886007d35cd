"""The command `verify`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from viapath.batches.pairing import paired
from viapath.cli.options.bundles import FILE
from viapath.cli.options.capacity import CapacityOptions, capacity_options, keep_option, kept_in, network_and_rows
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.output import Exit, show
from viapath.instances import InputError, Network, Reason, Result, Status
from viapath.instances.formats.requests.entries import Entry, each_request
from viapath.instances.formats.results.files import stored_plan, stored_results
from viapath.instances.model.capacities import Capacities
from viapath.instances.model.plan import OF_A_PLAN
from viapath.instances.model.question import Question
from viapath.instances.names import id_key
from viapath.instances.wording import Line, abridged
from viapath.planning.loads import beside, demand_of
from viapath.solving import problem_of
from viapath.validate.crosscheck.regression import unexpected
from viapath.validate.verifier.findings import Findings, Unchecked
from viapath.validate.verifier.plans import sum_faults
from viapath.validate.verifier.results import examine

_WRONG = "wrong"


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("files", type=FILE, nargs=-1, metavar="[REQUESTS] RESULTS")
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
    names whatever else it could not check.

    Of a plan, it also adds up the loads. Give it the options that `batch` or `plan` was given. For a plan of an SNDlib
    network's own demands, leave REQUESTS out.
    """
    if len(files) not in (1, 2):
        raise InputError("after NETWORK, give REQUESTS and RESULTS.")
    network, rows = network_and_rows(reading, network_name, files[0] if files[1:] else None, wanted)
    judge, text = _Judge(network), reading.text(files[-1])
    lines, tally = list[Line](), Counter[str]()
    for entry, result in paired(rows, stored_results(text)):
        if entry and result:
            faults, unchecked = judge.findings(entry, result)
        else:
            faults = ["there is no result for this request" if entry else "there is no request for this result"]
        name = abridged(str(entry.id if entry else result and result.id))
        lines += [(name, said) for said in faults or [f"not checked: {claim}" for claim in sorted(unchecked)]]
        tally[_WRONG if faults or not result else _kind(result, bool(unchecked))] += 1
    is_wrong = bool(tally[_WRONG])
    if (judge.is_a_plan or room.are_given or keep) and not is_wrong:
        faults = judge.overloads(room.on(network), kept_in(keep, reading), stored_plan(text))
        lines, is_wrong = [*lines, *(("loads", said) for said in faults or ["within the capacities"])], bool(faults)
        lines += [("note", "If the plan was made with --each-way, give that here too.")] * (
            is_wrong and not room.each_way
        )
    counts = ", ".join(f"{count} {kind}" for kind, count in tally.items()) or "none"
    show([*lines, ("results", f"{counts}; costed by {network.cost_name}")])
    return Exit.WRONG if is_wrong else Exit.PROVED


def _kind(result: Result, in_part: bool) -> str:
    if in_part:
        return "checked in part"
    if result.certificate is not None:
        return "proved by certificate"
    return "verified" if result.paths else "without paths to check"


class _Judge:
    """Verifies row after row, and holds the rows of a set to one answer."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._firsts: dict[str, Result] = {}
        self._answered: list[tuple[Entry, Question, Result]] = []

    @property
    def is_a_plan(self) -> bool:
        return any(result.reason == Reason.PLANNED for *_, result in self._answered)

    def overloads(self, capacities: Capacities, kept: Sequence[Result], plan: Mapping[str, Any] | None) -> list[str]:
        """What is wrong with the loads of the rows so far, and with a plan's sums."""
        each_request((entry for entry, *_ in self._answered), Entry.stated_demand)
        others = [(it, demand_of(it) or 1) for it in beside([result for *_, result in self._answered], kept)]
        return list(sum_faults(capacities, [row[1:] for row in self._answered], others, plan))

    def findings(self, entry: Entry, result: Result) -> Findings:
        network = self._network
        if entry.in_set:
            first = self._firsts.setdefault(entry.in_set.rows[0].place, result)
            if (first.status, first.whole.paths) != (result.status, result.whole.paths):
                return Findings([f"it has other routes for its set than {first.id} has"], set())
        if result.status == Status.ERROR and not (result.paths or result.certificate is not None):
            return Findings([], set())
        try:
            problem_of(network, request := entry.answered_by(result, network))
            faults, unchecked = examine(network, request, result)
        except InputError as error:
            raise InputError(entry.located(error)) from None
        self._answered.append((entry, request, result))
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
