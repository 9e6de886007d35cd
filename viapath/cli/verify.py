"""The command `verify`."""

from collections import Counter
from pathlib import Path

import click

from viapath.batches.pairing import paired
from viapath.cli.options.bundles import FILE
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.output import Exit, show
from viapath.instances import InputError, Network, Result, Status
from viapath.instances.formats.requests.entries import Entry, rows_of
from viapath.instances.formats.results.files import stored_results
from viapath.instances.names import id_key
from viapath.instances.wording import Line, abridged
from viapath.solving import problem_of
from viapath.validate.crosscheck.regression import unexpected
from viapath.validate.verifier.findings import Findings, Unchecked
from viapath.validate.verifier.results import examine

_WRONG = "wrong"


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("requests", type=FILE)
@click.argument("results", type=FILE)
@request_options
@reading_options
def verify(*, network_name: str, requests: Path, results: Path, wanted: RequestOptions, reading: Reading) -> Exit:
    """Check stored results against the network and their requests.

    It checks the paths, their costs and that each backup is the best for its active path. Where a result has a
    certificate, it also checks that the optimum is one, or that the request is infeasible. It runs no solver, and
    names whatever else it could not check.

    Give it the request options that `batch` was given.
    """
    network, text = reading.network_and_requests(network_name, requests)
    judge = _Judge(network)
    lines, tally = list[Line](), Counter[str]()
    stored = stored_results(reading.text(results))
    for entry, result in paired(rows_of(text, wanted.for_all(network))(), stored):
        if entry and result:
            faults, unchecked = judge.findings(entry, result)
        else:
            faults = ["there is no result for this request" if entry else "there is no request for this result"]
        name = abridged(str(entry.id if entry else result and result.id))
        lines += [(name, said) for said in faults or [f"not checked: {claim}" for claim in sorted(unchecked)]]
        tally[_WRONG if faults or not result else _kind(result, bool(unchecked))] += 1
    counts = ", ".join(f"{count} {kind}" for kind, count in tally.items()) or "none"
    show([*lines, ("results", f"{counts}; costed by {network.cost_name}")])
    return Exit.WRONG if tally[_WRONG] else Exit.PROVED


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
        faults = faults or unexpected(request, result.whole)
        if faults and result.cost_name not in (None, network.cost_name):
            faults.append(f"it was costed by {result.cost_name}, and checked by {network.cost_name}: see --cost")
        return Findings(faults, unchecked | self._on_loose_hops(entry, result))

    def _on_loose_hops(self, entry: Entry, result: Result) -> set[Unchecked]:
        """Paths are the best only if the hops that were dropped had to be. None exist only if none do without hops."""
        loose = {id_key(name) for name, hops in entry.resolved_hops(self._network).items() if hops.is_loose}
        dropped = loose.intersection(map(id_key, result.dropped_hops))
        in_doubt = loose - dropped if result.status == Status.INFEASIBLE else dropped
        return {Unchecked.LOOSE_HOPS} if in_doubt else set()
