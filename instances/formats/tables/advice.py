"""What to suggest for a table whose ends are not known. A suggestion that builds nonsense is worse than none."""

import re
from collections.abc import Sequence
from itertools import combinations

from viapath.instances.errors import listed
from viapath.instances.formats.tables.titles import ENDS, field_name
from viapath.instances.names import words

_MOST_COMPARED = 50
_SIDES = [
    set(pair.split("/"))
    for pair in "a/b a/z 1/2 near/far start/end from/to local/remote src/dst source/target left/right east/west".split()  # noqa: SIM905
]
_OF_NODES = re.compile(r"node|site|device|router|switch|host(name)?|system|neighbou?r|peer|city|town|pop|station")
_OF_OTHER_THINGS = re.compile(
    r"port|interface|intf|if|termination|slot|type|status|state|date|time|speed|owner|vendor|km|cost|metric|rack|lat|lon|ip"
)


def how_to_name_ends(titles: Sequence[str], rows: Sequence[Sequence[str]], among: Sequence[str] = ()) -> str:
    """The way out, with the `likely_ends` if there are any."""
    source, target = likely_ends(titles, rows, among) or ("TITLE", "TITLE")
    example = f'--column "source={source}" --column "target={target}"'
    return f"Its columns are {listed(filter(None, titles), 30)}. Say which are the ends, as in {example}."


def likely_ends(titles: Sequence[str], rows: Sequence[Sequence[str]], among: Sequence[str] = ()) -> tuple[str, ...]:
    """Two of the titles, or of those `among` them, if the rows show that they can be the ends."""
    columns = {
        title: [row[i] if i < len(row) else "" for row in rows]
        for i, title in enumerate(titles[:_MOST_COMPARED])
        if title and title in (among or titles) and not any(map(_OF_OTHER_THINGS.fullmatch, words(title)))
    }
    ranks = {pair: rank for pair in combinations(columns, 2) if (rank := _rank(*pair, *map(columns.__getitem__, pair)))}
    if not ranks:
        return ()
    first, second = max(ranks, key=ranks.__getitem__)
    return (second, first) if field_name(first) == "target" or field_name(second) == "source" else (first, second)


def _rank(first: str, second: str, these: list[str], those: list[str]) -> tuple[float, ...] | None:
    """How well two columns do as the ends. None if they give loops, or if nothing shows that they list one kind."""
    pairs = [(_host(one), _host(other)) for one, other in zip(these, those, strict=True) if one and other]
    if not pairs or 4 * sum(one == other for one, other in pairs) > len(pairs):
        return None
    if field_name(first) == field_name(second) in ENDS:
        return None
    sources, targets = map(set, zip(*pairs, strict=True))
    overlap = len(sources & targets) / len(sources | targets)
    name_nodes = sum(field_name(it) in ENDS or any(map(_OF_NODES.fullmatch, words(it))) for it in (first, second))
    are_sides = {*words(first)} ^ {*words(second)} in _SIDES
    are_numbers = all(name.isdigit() for name in sources | targets)
    if not (are_sides or (overlap and (name_nodes == 2 or not are_numbers))):
        return None
    return (
        overlap > 0,
        are_sides,
        name_nodes,
        any(map(_OF_NODES.fullmatch, words(first))),
        overlap,
        "name" in words(first),
    )


def _host(name: str) -> str:
    """A neighbour is often given with its domain."""
    return re.sub(r"\.[a-z].*", "", name.casefold())
