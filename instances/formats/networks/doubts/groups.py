"""Doubts about risk groups. One that is misread lets a backup share a risk, or rules out one that does not."""

import re
from collections.abc import Iterator

from viapath.instances.errors import listed
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.formats.networks.doubts.names import alike, spellings
from viapath.instances.model.doubts import Doubt, DoubtKind

_MARKS = {"y", "n", "yes", "x", "true", "false", "t", "f", "1", "0", "ja", "nein", "oui", "non", *"✓✔✗✘☑☐●*+"}
_PLAUSIBLE_NAMES = ({"1"}, {"x", "y"})
"""A file's only column of groups may well have just these."""
_RANGE = re.compile(r"(\D*)(\d{1,18}) ?(?:[-–~]|\.{2,3}|to) ?(?:\1)?(\d{1,18})")
_NUMBERED = re.compile(r"(\D*)\d+")
_JOINING = re.compile(r"[/+&]| and ")
_BETWEEN_BOUNDS = {"-", "–", "..", "to"}


def marks(evidence: Evidence) -> Iterator[Doubt]:
    """A column of Y and N says whether each row is in the group that its title names."""
    for title, groups in evidence.groups_under.items():
        values = {group.casefold() for group in groups}
        if values and values <= _MARKS and (len(evidence.groups_under) > 1 or values not in _PLAUSIBLE_NAMES):
            yield Doubt(
                DoubtKind.GROUPS,
                f'"{title}" holds only marks, {listed(sorted(groups))}, which were read as the names of risk groups. '
                "Write the group's name in each row that is in it, and leave the others empty.",
            )


def ranges(evidence: Evidence) -> Iterator[Doubt]:
    """Such as "101-103". Unless other groups are numbered so, "3-7" may name the duct between the nodes 3 and 7."""
    series = {found[1] for found in map(_NUMBERED.fullmatch, evidence.groups) if found}
    for group in evidence.groups:
        if group in _BETWEEN_BOUNDS:
            yield Doubt(DoubtKind.GROUPS, f'"{group}" was read as a risk group. Write a range out, as "1;2;3".')
        elif found := _RANGE.fullmatch(group):
            prefix, first, last = found.groups()
            names_ends = all(it in evidence.nodes or prefix + it in evidence.nodes for it in (first, last))
            if int(first) < int(last) and (prefix in series or not (prefix or names_ends)):
                sentence = (
                    f'"{group}" was read as one risk group. If it is a range, list its groups with ";" between them.'
                )
                yield Doubt(DoubtKind.GROUPS, sentence)


def spelt_alike(evidence: Evidence) -> Iterator[Doubt]:
    """Such as "Duct1" and "duct-1"."""
    for first, second, *_ in alike(evidence.groups, spellings(evidence.groups)):
        yield Doubt(DoubtKind.GROUPS, f'"{first}" and "{second}" were read as two risk groups, but may be one.')


def several_in_one(evidence: Evidence) -> Iterator[Doubt]:
    """Such as "road/rail", where "rail" is a group too."""
    known = set(map(str.casefold, evidence.groups))
    for group in filter(_JOINING.search, evidence.groups):
        if not known.isdisjoint(_JOINING.split(group.casefold())):
            sentence = f'"{group}" was read as one risk group. If it is several, put ";" between them.'
            yield Doubt(DoubtKind.GROUPS, sentence)
