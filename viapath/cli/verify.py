"""The command `verify`."""

from collections import Counter
from pathlib import Path

import click

import viapath
from viapath.batches.loose_hops import asked_by
from viapath.batches.pairing import paired
from viapath.cli.options.bundles import FILE
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.output import Exit, show
from viapath.instances import InputError, Network, Result, Status
from viapath.instances.formats.requests.entries import Entry, rows_of
from viapath.instances.formats.results.files import stored_results
from viapath.validate.crosscheck.regression import unexpected


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("requests", type=FILE)
@click.argument("results", type=FILE)
@request_options
@reading_options
def verify(*, network_name: str, requests: Path, results: Path, wanted: RequestOptions, reading: Reading) -> Exit:
    """Check stored results against the network and their requests.

    It checks the paths, their costs and that each backup is the best for its active path. Where a result has a
    certificate, it also checks that the optimum is one, or that the request is infeasible.

    Give it the request options that `batch` was given.
    """
    network, text = reading.network_and_requests(network_name, requests)
    judge = _Judge(network)
    faults, tally = list[tuple[str, str]](), Counter[str]()
    stored = stored_results(reading.text(results))
    for entry, result in paired(rows_of(text, wanted.for_all(network))(), stored):
        if entry and result:
            found = judge.faults(entry, result)
        else:
            found = ["there is no result for this request" if entry else "there is no request for this result"]
        name = entry.id if entry else result and result.id
        faults += [(str(name), fault) for fault in found]
        tally["wrong" if found or not result else _kind(result)] += 1
    counts = ", ".join(f"{count} {kind}" for kind, count in tally.items()) or "none"
    show([*faults, ("results", f"{counts}; costed by {network.cost_name}")])
    return Exit.WRONG if faults else Exit.PROVED


def _kind(result: Result) -> str:
    if result.certificate is not None:
        return "proved by certificate"
    return "verified" if result.paths else "without paths to check"


class _Judge:
    """Verifies row after row, and holds the rows of a set to one answer."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._firsts: dict[str, Result] = {}

    def faults(self, entry: Entry, result: Result) -> list[str]:
        network = self._network
        if entry.in_set:
            first = self._firsts.setdefault(entry.in_set.rows[0].place, result)
            if (first.status, first.whole.paths) != (result.status, result.whole.paths):
                return [f"it has other routes for its set than {first.id} has"]
        if result.status == Status.ERROR and not (result.paths or result.certificate is not None):
            return []
        try:
            request, _ = asked_by(entry, network)
            faults = viapath.verify(network, request, result) or unexpected(request, result.whole)
        except InputError as error:
            raise InputError(entry.located(error)) from None
        if faults and result.cost_name not in (None, network.cost_name):
            faults.append(f"it was costed by {result.cost_name}, and checked by {network.cost_name}: see --cost")
        return faults
