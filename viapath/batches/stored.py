"""Stored results that are to be shown as true, though their requests may not be at hand."""

from viapath.instances import InputError, Network, Result
from viapath.instances.errors import listed
from viapath.instances.formats.results.files import unedited_rows
from viapath.instances.formats.text import Text
from viapath.instances.model.bans import group_members
from viapath.validate.verifier.results import faults_without_request


def results_on(network: Network, text: Text) -> list[Result]:
    """The results in a file. Raises `InputError` at one that contradicts itself or the network."""
    results = []
    for place, result, _ in unedited_rows(text):
        try:
            faults = faults_without_request(network, result)
        except InputError as error:
            raise InputError(f"{place} belongs to another network: {error}") from None
        if faults:
            way_out = "Read the network with the options that made the results, or run the batch again."
            raise InputError(f"{place} has been edited, or the network has: {faults[0]}. {way_out}")
        if lost := [group for group in result.shared_groups or () if group not in network.derived(group_members)]:
            cause = f"its paths share risk groups that {network.name} lacks ({listed(lost)}), so risks would be missed"
            raise InputError(f"{place}: {cause}. If a column of the links has them, say --column srlg=TITLE.")
        results.append(result)
    return results
