"""Doubts about whole rows."""

import re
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
        again = listed(map(draft.place, others))
        sentence = (
            f"The row of {draft.described(first)} is repeated, with the same values, as {again}. They were read as "
            "parallel links, which can protect each other. If they are that, give each an id."
        )
        yield Doubt(DoubtKind.ONE_LINK, sentence, links=frozenset(draft.ids[row] for row in (first, *others)))


def opposite_but_for_ports(evidence: Evidence) -> Iterator[Doubt]:
    """Opposite rows that were not joined. They are plainly two cables only if the ports differ as e1 and e2 do."""
    draft, bundles = evidence.draft, defaultdict(list)
    for row, link in evidence.joinable.items() if draft.ports else ():
        if link.reverse_id is None:
            bundles[frozenset(link[1:3])].append(row)
    for rows in (rows for rows in bundles.values() if len({draft.sources[row] for row in rows}) > 1):
        ends = [it for i in rows for it in zip((draft.sources[i], draft.targets[i]), draft.ports[i], strict=True)]
        kinds = {(node, port[:1].strip("0123456789")) for node, port in ends}
        numbers = {(node, *re.findall(r"\d+", port)) for node, port in ends if port}
        if any(port for _, port in ends) and (len(kinds) > 2 or len(numbers) < len(ends)):
            sentence = (
                f"The opposite rows of {listed(map(draft.described, rows), 3)} do not mirror each other's ports, and "
                "were read as different links, which can protect each other. If they are one, spell its ports alike."
            )
            yield Doubt(DoubtKind.ONE_LINK, sentence, links=frozenset(draft.ids[row] for row in rows))


def set_aside(evidence: Evidence) -> Iterator[Doubt]:
    """Rows that a sheet hides or strikes through."""
    draft = evidence.draft
    for subject, lines in draft.set_aside.items():
        if rows := {line: name for line, name in zip(draft.lines, draft.ids, strict=True) if line in lines}:
            yield Doubt(DoubtKind.NOT_THERE, read_all_the_same(subject, rows), links=frozenset(rows.values()))
