"""Doubts about risk groups. One that is misread lets a backup share a risk, or rules out one that does not."""

import re
from collections import defaultdict
from collections.abc import Iterator

from viapath.instances.errors import listed
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.formats.networks.doubts.names import DITTO, alike, spellings
from viapath.instances.formats.networks.meanings import beside_risk_groups, end_named
from viapath.instances.formats.tables.titles import ENDS
from viapath.instances.model.doubts import Doubt, DoubtKind
from viapath.instances.model.risk_groups import LAYOUT

_MARKS = {"y", "n", "yes", "x", "true", "false", "t", "f", "1", "0", "ja", "nein", "oui", "non", *"✓✔✗✘☑☐●*+"}
_PLAUSIBLE_NAMES = ({"1"}, {"x", "y"})
"""A file's only column of groups may well have just these."""
_RANGE = re.compile(r"(\D*)(\d{1,18}) ?(?:[-–~]|\.{2,3}|to) ?(?:\1)?(\d{1,18})")
_NUMBERED = re.compile(r"(\D*)\d+")
_JOINING = re.compile(r"[/+&]| and ")
_DITTO = re.compile(rf"(?:^|[;|])\s*+[(<\[]?(?!,)(?:{DITTO})[)>\].]?\s*(?:$|[;|])", re.IGNORECASE)
_MOST_WORDS_OF_AN_END = 3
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


def dittos(evidence: Evidence) -> Iterator[Doubt]:
    """A ditto mark, or words to that effect. In CSV a bare one opens a quote, which swallows a row up to the next."""
    draft = evidence.draft
    mark = draft.separator if draft.unit == "line" else None
    columns = [(title, f"{draft.unit} ", draft.lines, draft.columns[title]) for title in draft.given("srlg")]
    for title in (title for title, role in draft.node_roles.items() if role == "srlg" and draft.node_columns[title]):
        nodes, own = zip(*draft.node_columns[title], strict=True)
        columns.append((title, "node ", nodes, own))
    for title, unit, places, cells in columns:
        for text in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
            if _DITTO.search(text) or (mark and text.endswith(mark) and text.count(mark) >= len(draft.columns) - 1):
                place = f" ({unit}{first})" if (first := places[cells.index(text)]) else ""
                sentence = f'A ditto in "{title}"{place}, {text!r:.40}, was not read as the groups above it.'
                yield Doubt(DoubtKind.GROUPS, f"{sentence} Write their names out.")
                break


def of_one_end(evidence: Evidence) -> Iterator[Doubt]:
    """A column such as "A-end SRLG" may have the node's groups, or those of the duct by which the link leaves it."""
    draft = evidence.draft
    ends = [title for end in ENDS for title in draft.given(end)]
    for title in (title for title in draft.given("srlg") if evidence.groups_under[title]):
        if len(own := beside_risk_groups(title)) <= _MOST_WORDS_OF_AN_END and (end := end_named(own, ends)):
            advice = f'title the column "{end}_node_srlg"' if draft.separator else "give them to the node"
            sentence = f'"{title}" names one end, but was read as risk groups of the link.'
            yield Doubt(DoubtKind.GROUPS, f"{sentence} If they are the node's, {advice}.")


def of_no_node(evidence: Evidence) -> Iterator[Doubt]:
    """A site that is spelt otherwise than in the links loses its groups."""
    strays = evidence.draft.stray_sites
    known = dict(zip(spellings(evidence.names), evidence.names, strict=True)) if strays else {}
    for (place, name), spelling in zip(strays, spellings([name for _, name in strays]), strict=True):
        hint = f' If it is the node "{known[spelling]}", spell the two alike.' if spelling in known else ""
        sentence = f'No link ends at the site "{name}" ({place}), so its risk groups were not used.{hint}'
        yield Doubt(DoubtKind.GROUPS, sentence)


def listed_by_member(evidence: Evidence) -> Iterator[Doubt]:
    """Groups on a sheet that is not read are missing from the network."""
    for sheet in evidence.draft.lists_of_members:
        yield Doubt(DoubtKind.GROUPS, f"{sheet} seems to list risk groups' members, and was not read. {LAYOUT}")


def by_reference(evidence: Evidence) -> Iterator[Doubt]:
    """Links fail together if they rest on one link of an underlay (RFC 8345), or if their template says (RFC 8795)."""
    draft = evidence.draft
    for title in (title for title in draft.free if title.endswith(("supporting-link.link-ref", "te-link-template"))):
        rows = defaultdict(list)
        for cell, *ends in zip(draft.columns[title], draft.sources, draft.targets, strict=True):
            for name in filter(None, cell if isinstance(cell, list) else [cell]):
                rows[str(name)].append(ends)
        if any(others not in ([], [first[::-1]]) for first, *others in rows.values()):
            sentence = f'Several links have the same "{title}", which was not read as a risk group.'
            yield Doubt(DoubtKind.GROUPS, f'{sentence} If they fail together, say --column "srlg={title}".')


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
