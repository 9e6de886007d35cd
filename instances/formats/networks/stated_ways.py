"""Columns that say which way each row goes, such as `oneway`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from viapath.instances.formats.networks.draft import Draft, Way
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.names import is_blank, normalize_name

Ways = list[Way | None]
"""One for each row, or None where nothing is said."""


def _vocabulary(**words: str) -> dict[str, Way]:
    return {word: Way[way.upper()] for way, some in words.items() for word in some.split()}


_YES, _NO = "true yes y t 1 1.0 x", "false no n f 0 0.0"
_KINDS = _vocabulary(
    forward="directed oneway 1way unidirectional uni simplex forward ft -> →",
    backward="backward reverse reversed tf <- ←",
    both="undirected mutual twoway 2way bidirectional bi duplex both bothways <-> ↔",
)
_DIRECTIONS = _KINDS | _vocabulary(
    forward="1 1.0 ab az atob atoz a>b a>z a→b a→z",
    backward="-1 -1.0 ba za btoa ztoa b>a z>a b→a z→a",
    both="0 0.0 a<>b a<>z a↔b a↔z",
)
"""The numbers are those of AequilibraE and of GMNS's dir_flag."""
_ONE_WAY = _DIRECTIONS | _vocabulary(forward=_YES, both=f"{_NO} 2 3 unknown reversible alternating")
"""As OpenStreetMap and osm2pgrouting write it."""
_TWO_WAY = _KINDS | _vocabulary(both=_YES, forward=_NO)
_BY_LETTER = _vocabulary(forward="f", backward="t", both="b")
"""Geofabrik's `oneway`. Only a B tells it from true and false."""
_TITLES = {
    **dict.fromkeys(("oneway", "directed", "unidirectional"), _ONE_WAY),
    **dict.fromkeys(("twoway", "bothways", "undirected", "bidirectional", "bidir"), _TWO_WAY),
    **dict.fromkeys(("direction", "directionality", "dir"), _DIRECTIONS),
    "type": _KINDS,
}
_AROUND_TITLE = re.compile(r"^(is|link|edge|travel|traffic|flow)_|_(flag|of_travel)$|_")


def stated_ways(draft: Draft) -> list[Ways]:
    """What each such column says. A `type` or a `direction` is none if it speaks of other things, such as "north"."""
    stated = []
    for title in (*draft.given("oneway"), *draft.free):
        vocabulary = _TITLES.get(_AROUND_TITLE.sub("", plain_name(title)))
        if title in draft.roles and vocabulary is not _TWO_WAY:
            vocabulary = _ONE_WAY
        if not (vocabulary := vocabulary or _by_content(draft.columns[title])):
            continue
        said = list(map(_word, draft.columns[title]))
        words = set(said) - {""}
        if vocabulary is _ONE_WAY and "b" in words:
            vocabulary = _BY_LETTER
        if words and _speaks_of_ways(words, vocabulary):
            draft.use(title, "oneway")
            _refuse_unknown(draft, title, said, vocabulary)
            stated.append([vocabulary.get(word) for word in said])
            if vocabulary is _DIRECTIONS and any(as_number(word) is not None for word in words):
                draft.notes.append(f"In {title}, 1 was read as from source to target, -1 as back, and 0 as both ways.")
    return stated


def _by_content(cells: Sequence[object]) -> dict[str, Way] | None:
    """A column that says nothing but "one-way" and "two-way" does so under any title."""
    plain = ("oneway", "twoway", "unidirectional", "bidirectional", "directed", "undirected", "")
    return _KINDS if all(isinstance(cell, str | None) and _word(cell) in plain for cell in cells) else None


def _speaks_of_ways(words: set[str], vocabulary: dict[str, Way]) -> bool:
    if vocabulary is _KINDS:
        return words <= _KINDS.keys() or not words.isdisjoint(("directed", "undirected"))
    if vocabulary is _DIRECTIONS:
        return any(word in _DIRECTIONS or word.startswith("#") for word in words)
    return True


def _refuse_unknown(draft: Draft, title: str, said: list[str], vocabulary: dict[str, Way]) -> None:
    for position, word in enumerate(said):
        if word and word not in vocabulary:
            advice = "directed or undirected" if vocabulary in (_KINDS, _DIRECTIONS) else "true or false"
            raise draft.error(
                draft.lines[position],
                f'the {title} of {draft.described(position)} is "{draft.columns[title][position]}". '
                f'Write {advice}, or pass that column over: --column "unused={title}".',
            )


def _word(cell: object) -> str:
    word = "" if is_blank(cell) else normalize_name(cell).casefold()
    return word.replace("-", "").replace(" ", "").replace("_", "") if word[-1:].isalpha() else word
