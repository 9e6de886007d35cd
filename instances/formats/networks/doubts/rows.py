"""Doubts about whole rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from viapath.instances.errors import listed
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.formats.tables.body import read_all_the_same
from viapath.instances.model.doubts import Doubt, DoubtKind


def standing_twice(evidence: Evidence) -> Iterator[Doubt]:
    """A row that was pasted twice protects itself. A column that only counts the rows does not tell the two apart."""
    draft = evidence.draft
    if draft.lists_parallels or not draft.ends_may_repeat:
        return
    counts = Counter(pairs := list(zip(draft.sources, draft.targets, strict=True)))
    telling = [cells for title, cells in draft.columns.items() if draft.roles.get(title) != "index" or title == "key"]
    alike = defaultdict(list)
    for row, ends in enumerate(pairs) if len(counts) < len(pairs) else ():
        if counts[ends] > 1 and ends[0] != ends[1]:
            alike[
                ends, draft.ways[row], *draft.courses[row : row + 1], *(repr(cells[row]) for cells in telling)
            ].append(row)
    for first, *others in (rows for rows in alike.values() if len(rows) > 1):
        again = listed(f"{draft.unit} {draft.lines[i]}" if draft.lines[i] else f"link {draft.ids[i]}" for i in others)
        sentence = (
            f"The row of {draft.described(first)} is repeated, with the same values, as {again}. They were read as "
            "parallel links, which can protect each other. If they are that, give each an id."
        )
        yield Doubt(DoubtKind.ONE_LINK, sentence, links=frozenset(draft.ids[row] for row in (first, *others)))


def set_aside(evidence: Evidence) -> Iterator[Doubt]:
    """Rows that a sheet hides or strikes through."""
    draft = evidence.draft
    for subject, lines in draft.set_aside.items():
        if rows := {line: name for line, name in zip(draft.lines, draft.ids, strict=True) if line in lines}:
            yield Doubt(DoubtKind.NOT_THERE, read_all_the_same(subject, rows), links=frozenset(rows.values()))
