"""Risk groups as people and programs write them. Whether a space parts two names is settled for a whole column."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from viapath.instances.errors import InputError, listed
from viapath.instances.names import is_blank, native, normalize_name, without_numpy

LAYOUT = (
    'Put groups in a column "SRLG" beside the links, or on a sheet with the columns "Site" and "SRLG", a site a row.'
)
"""The advice on where risk groups are read."""

_PLACEHOLDER = re.compile(
    r"[-–—?._]+|#?n[/.]?a\.?|<na>|nan|none|null|nil|no|tbd|"
    r"character\(0\)|unknown|not applicable|no (?:srlg|group)s?|\\n",
    re.IGNORECASE,
)
_SEPARATOR = re.compile(r"[,;|\n]| [/+&] |(?<=\d) and ")
_OF_A_KIND = re.compile(r"([^\W\d]+)[ _-]?\d+(?:[/+&]\1[ _-]?\d+)+")
"""Such as "d1/d2". Any other slash may be part of a name."""
_LIST = re.compile(r"(?:frozenset|set|list|array|c)?(?:\((?=[\[{]))?[\[{(](.*?)[\]})]\)?", re.DOTALL)
"""A list as Python, NumPy, R or PostgreSQL prints it."""
_OBJECT = re.compile(r"""\{\s*("[^"]*"|'[^']*'|\d+)\s*:\s|\{"[^"]*":""")
"""The start of an object, as JSON or Python prints it."""
_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,;|]+)""")
_NUMBERED_NAME = re.compile(r"(?:[^\W\d]{2}\D* )(?:#?\d\S*|[A-Za-z])")
"""Such as "Duct 1", "Route no. 7b" and "Bridge A"."""


class _Piece(NamedTuple):
    """What lies between a cell's separators."""

    text: str
    is_one_name: bool
    """Whether it is an item of a list, or in quotes."""
    has_separator: bool = False


def risk_groups(column: Sequence[object]) -> tuple[list[frozenset[str]], list[str]]:
    """The groups in each cell of a column, and notes on how it was read. Raises `InputError` if that is unclear.

    >>> groups, notes = risk_groups(["d1 d2", "['d2', 'd3']", "d3|d4", None, 7.0])
    >>> [sorted(cell) for cell in groups]
    [['d1', 'd2'], ['d2', 'd3'], ['d3', 'd4'], [], ['7']]
    """
    keys = [
        cell if type(cell) is str else position for position, cell in enumerate(column)
    ]  # equal texts are read once
    cells = {key: _pieces(cell) for key, cell in dict(zip(keys, column, strict=True)).items()}
    pieces = dict.fromkeys(piece for cell in cells.values() for piece in cell)
    placeholders = [piece for piece in pieces if _PLACEHOLDER.fullmatch(piece.text)]
    for piece in placeholders:
        del pieces[piece]
    split, notes = _spaces_part_names(list(pieces))
    names = {
        piece: [_plain(name) for name in (piece.text.split() if split and not piece.is_one_name else [piece.text])]
        for piece in pieces
    }
    if placeholders:
        marks = dict.fromkeys(f'"{piece.text}"' for piece in placeholders)
        notes.append(f"{listed(marks)} was read as no risk group.")
    none = frozenset[str]()
    groups = {key: frozenset(x for piece in cell for x in names.get(piece, ())) or none for key, cell in cells.items()}
    return [groups[key] for key in keys], notes


def _pieces(cell: object) -> list[_Piece]:
    if is_blank(cell) or (cell := native(cell)) is False:
        return []
    if _OBJECT.search(str(cell)):
        raise InputError(
            f"the srlg {cell!s:.80} holds an object, which is no name of a risk group. List the names alone."
        )
    if isinstance(cell, str):
        return _pieces_of_text(cell.strip())
    if not isinstance(cell, Iterable):
        return [_Piece(normalize_name(cell), True)]
    return [_Piece(normalize_name(item), True) for item in cell if not is_blank(item)]


def _pieces_of_text(text: str) -> list[_Piece]:
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            return _pieces(json.loads(text))
    if text[-1] in ")]}" and (found := _LIST.fullmatch(without_numpy(text))):
        text = found[1].strip()
    if text.startswith(("'", '"')) or (text.endswith(("'", '"')) and re.search(r"[\s,;|]['\"]", text)):
        items = (_Piece((single or double or bare).strip(), not bare) for single, double, bare in _QUOTED.findall(text))
        return [item for item in items if item.text]
    parts = re.split("[/+&]", text) if _OF_A_KIND.fullmatch(text) else _SEPARATOR.split(text)
    return [_Piece(" ".join(part.split()), False, len(parts) > 1) for part in parts if part.strip()]


def _plain(name: str) -> str:
    """pandas writes 7.0 in a column of numbers that has an empty cell."""
    return name[:-2] if name.endswith(".0") and name[:-2].isdigit() else name


def _spaces_part_names(pieces: Sequence[_Piece]) -> tuple[bool, list[str]]:
    """Whether "x y" is two groups, and a note unless that is plain."""
    spaced = [piece for piece in pieces if " " in piece.text and not piece.is_one_name]
    alone = {piece.text for piece in pieces if piece.is_one_name or " " not in piece.text}
    if not (unclear := [piece for piece in spaced if not _plainly_several(piece.text.split(), alone)]):
        return True, []
    known = alone.union(*(piece.text.split() for piece in set(spaced).difference(unclear)))
    whole = [it for it in unclear if it.text in alone or it.has_separator or _NUMBERED_NAME.fullmatch(it.text)]
    parts = [text.split() for text in dict.fromkeys(piece.text for piece in unclear)]
    with_a_group = [not known.isdisjoint(words) for words in parts]
    uses = Counter(word for words in parts for word in words)
    rules = [  # the first sign that the column shows decides
        (any(map(_repeats, parts)), None),
        (whole and (len(unclear) < len(spaced) or any(with_a_group)), None),  # signs of both
        (whole, False),  # "Duct 1", or "North duct; river"
        (all(with_a_group), True),  # "coast rail", where "coast" is a group
        ({words[0] for words in parts} & {words[-1] for words in parts}, True),  # "coast rail" and "rail river"
        (max(uses.values()) == 1, True),  # no word comes twice, so it makes no difference
        (True, None),  # "North duct" and "South duct"
    ]
    return _said(next(parts_names for sign, parts_names in rules if sign), (whole or unclear)[0].text)


def _said(parts_names: bool | None, example: str) -> tuple[bool, list[str]]:
    """A reading of the spaces with its note. Raises `InputError` if there is none."""
    as_one, as_several = f'the one group "{example}"', 'the groups "' + '" and "'.join(example.split()) + '"'
    if parts_names is None:
        raise InputError(
            f'the srlg "{example}" can be {as_one}, or {as_several}. Put ";" between the groups in every cell, '
            f'or write lists: ["{example}"] or {json.dumps(example.split(), ensure_ascii=False)}.'
        )
    if parts_names:
        return True, [f'"{example}" was read as {as_several}. If it is one name, write "{example};".']
    return False, [f'Names of risk groups were read with their spaces, as {as_one}. Put ";" between two groups.']


def _plainly_several(words: list[str], alone: set[str]) -> bool:
    """Each word is a group elsewhere or has a digit, as d1 has; or they are of a kind, as a b or ductA ductB are."""
    if all(word in alone or re.search(r"\d", word) for word in words):
        return alone.issuperset(words) or not _NUMBERED_NAME.fullmatch(" ".join(words))
    return len({word[:-1] for word in words}) == 1 or (len({word[:4] for word in words}) == 1 and not _repeats(words))


def _repeats(words: list[str]) -> bool:
    """As in "Duct 1 Duct 2", which is neither one name nor four."""
    return len(set(words)) < len(words)
