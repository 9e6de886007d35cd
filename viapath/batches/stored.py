"""Stored results that are to be shown as true, though their requests may not be at hand."""

from collections.abc import Callable
from dataclasses import replace

from viapath.instances import InputError, Network, Result
from viapath.instances.errors import listed
from viapath.instances.formats.results.files import unedited_rows
from viapath.instances.formats.text import Text
from viapath.instances.model.bans import group_members
from viapath.validate.verifier.results import contradictions, stale_sums


def results_on(network: Network, text: Text, say: Callable[[str], None]) -> list[Result]:
    """The results in a file. Raises `InputError` at one that contradicts itself, or whose paths are not the network's.

    A network may well have changed since. A result that it no longer bears out gets a note, and the first is said.
    """
    results, is_said = [], False
    for place, result, _ in unedited_rows(text):
        for fault in contradictions(result):
            raise InputError(f"{place} has been edited: {fault}. Run the batch again.")
        try:
            note = _mismatch(network, result)
        except InputError as error:
            raise InputError(f"{place} belongs to another network: {error}") from None
        if note and not is_said:
            say(f"warning: {place}: {note}")
            is_said = True
        results.append(replace(result, notes=(*result.notes, note)) if note else result)
    return results


def _mismatch(network: Network, result: Result) -> str | None:
    for fault in stale_sums(network, result):
        return f"The result or the network has been changed, or was read with other options: {fault}."
    if lost := [group for group in result.shared_groups or () if group not in network.derived(group_members)]:
        cause = f"The paths share risk groups that {network.name} lacks ({listed(lost)}), so risks are missed"
        return f"{cause}. If a column of the links has them, say --column srlg=TITLE."
    return None
