"""Which column names the links, and which rows are one link. Read as two, it would protect itself."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.formats.tables.titles import field_name, plain_name
from viapath.instances.names import is_blank, normalize_name

_SURE_ID = re.compile(r"gid|(circuit|ckt|link|edge|arc)_?(id|identifier)")
_LIKELY_ID = re.compile(
    r"fid|ogc_fid|object_?id|circuit|(circuit|ckt|link|edge|arc|span|segment|section|cable|fibre|fiber|trunk|line)"
    r"_?(id|identifier|name|no|nr|number|ref|reference|code)"
)
_INDEX = re.compile(r"key|index|suid|unnamed_\d+|column_1")
_COUNTER = re.compile(r"#|no|nr|s_?no|row|line|item")


def take_indexes(draft: Draft) -> None:
    """Set aside the columns that only count the rows, as pandas' index and a multigraph's key do."""
    for title in draft.free:
        if _INDEX.fullmatch(name := plain_name(title)) or _COUNTER.fullmatch(name):
            numbers = list(map(as_number, draft.columns[title]))
            if None not in numbers and (_INDEX.fullmatch(name) or numbers == list(range(1, len(numbers) + 1))):
                draft.roles[title] = "index"


def fill_continuations(draft: Draft) -> None:
    """Complete each row that only continues the one above it, so that --where keeps or drops the two together.

    Its ends are merged with those above. Or it has a risk group and no ends, which is how such a row is saved as CSV.
    """
    if not draft.separator or not (draft.continued or "" in draft.sources):
        return
    groups = [*draft.given("srlg"), *filter(names_risk_groups, draft.free)]
    sources, targets = list(draft.sources), list(draft.targets)
    columns = {title: list(cells) for title, cells in draft.columns.items() if title not in groups}
    for i, line in enumerate(draft.lines[1:], 1):
        if line and not (sources[i] or targets[i]) and any(draft.columns[title][i] for title in groups):
            sources[i], targets[i] = sources[i - 1], targets[i - 1]
            draft.continued.add(line)
        for cells in columns.values() if line in draft.continued else ():
            cells[i] = cells[i] or cells[i - 1]
    draft.sources, draft.targets, draft.columns = sources, targets, draft.columns | columns


def take_ids(draft: Draft) -> None:
    """Name the rows by the first column that can be their ids. A row without one keeps its position."""
    for title, is_sure in _candidates(draft):
        cells = draft.columns[title]
        if not (draft.separator and all(cells)):
            cells = [own if is_blank(cell) else str(cell) for cell, own in zip(cells, draft.ids, strict=True)]
        ids = list(map(str, cells))
        repeat = len(set(ids)) < len(ids)
        if is_sure or not repeat or _each_has_its_ends(draft, ids):
            draft.use(title, "id")
            draft.ids, draft.ids_repeat = ids, repeat
            return
        if title == "id":
            draft.roles[title] = "index"
            draft.notes.append("The edges' ids repeat, so links are named by their positions, from 1.")
            return


def _candidates(draft: Draft) -> Iterator[tuple[str, bool]]:
    """Titles, each with whether it must be the id. A "Cable no." is none if different links share one."""
    yield from ((title, True) for title in draft.given("id"))
    names = {title: plain_name(title) for title in draft.free if not all(map(is_blank, draft.columns[title]))}
    for title in sorted(names, key=lambda title: (names[title] != "id", "id" not in names[title])):
        if field_name(title) == "id":
            yield title, not draft.loose_ids
    yield from ((title, not draft.loose_ids) for title, name in names.items() if _SURE_ID.fullmatch(name))
    for title, name in names.items():
        if _LIKELY_ID.fullmatch(name) and f"reverse {title}" not in draft.columns:  # GNPy's cables are risk groups
            yield title, False
    for title in (title for title, name in names.items() if name == "name" and draft.courses):
        if len(set(map(str, draft.columns[title]))) == len(draft.ids):  # many a line is called "Untitled Path"
            yield title, False


def _each_has_its_ends(draft: Draft, ids: Sequence[str]) -> bool:
    pairs = zip(draft.sources, draft.targets, strict=True)
    return len(set(zip(ids, pairs if draft.directed else map(frozenset, pairs), strict=True))) == len(set(ids))


def merge_repeats(draft: Draft, groups: list[frozenset[str]]) -> list[frozenset[str]]:
    """Make one row of those with one id and the same ends, or with merged ends. Returns each remaining row's groups.

    That row is in all their risk groups, and has each cell that any of them fills.
    """
    if not (repeats := _repeats(draft)):
        return groups
    compared = [title for title in draft.columns if draft.roles.get(title) not in ("srlg", "index", "id", "unused")]
    columns = {title: list(draft.columns[title]) for title in compared}
    for later, first in repeats.items():
        groups[first] |= groups[later]
        for title, cells in columns.items():
            if is_blank(cells[first]):
                cells[first] = cells[later]
            elif not (is_blank(cells[later]) or _are_equal(cells[first], cells[later])):
                raise draft.error(draft.lines[later], _difference(draft, title, first, later, cells))
    draft.columns |= columns
    example = draft.described(next(iter(repeats.values())))
    draft.notes.append(
        f"Rows with one id, or with merged ends, were read as one link, in all their risk groups: {example}."
    )
    kept = [position for position in range(len(groups)) if position not in repeats]
    draft.keep(kept)
    return [groups[position] for position in kept]


def _repeats(draft: Draft) -> dict[int, int]:
    """For each row that repeats another, the first."""
    repeats: dict[int, int] = {}
    if not (draft.continued or draft.ids_repeat):
        return repeats
    named = next((draft.columns[title] for title in draft.given("id")), [None] * len(draft.ids))
    firsts: dict[tuple[object, ...], int] = {}
    ends = list(zip(draft.sources, draft.targets, strict=True))
    for position, (line, name) in enumerate(zip(draft.lines, draft.ids, strict=True)):
        if not is_blank(named[position]):
            if (first := firsts.setdefault((name, ends[position]), position)) != position:
                repeats[position] = first
        elif line in draft.continued and position and ends[position] == ends[position - 1]:
            repeats[position] = repeats.get(position - 1, position - 1)
    return repeats


def _are_equal(one: object, other: object) -> bool:
    return normalize_name(one) == normalize_name(other) or (
        as_number(one) is not None and as_number(one) == as_number(other)
    )


def _difference(draft: Draft, title: str, first: int, later: int, cells: Sequence[object]) -> str:
    how = "by merged cells" if draft.ids[first] != draft.ids[later] else "under one id"
    return (
        f'{draft.described(first)} is listed again {how}, but its {title} is "{cells[later]}", not "{cells[first]}". '
        f'If they are two links, give each its own id. If that column lists risk groups, say --column "srlg={title}".'
    )
