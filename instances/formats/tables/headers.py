"""Which of a table's first rows hold its titles."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial, reduce
from itertools import takewhile, zip_longest
from typing import NamedTuple, TypeAlias

from viapath.instances.formats.tables.error_values import is_error_value
from viapath.instances.formats.tables.overrides import NO_OVERRIDES, Overrides
from viapath.instances.formats.tables.titles import ENDS, describes_a_node, field_name, names_a_cost, plain_name

Record: TypeAlias = tuple[int, list[str]]
"""A row's first line, and its cells."""

NUMERIC = re.compile(r"[-+]?[.,]*\d[\d.,]*+([eE][-+]?\d+)?")
_QUANTITY = re.compile(rf"{NUMERIC.pattern}( ?[a-z]{{1,2}})?")
_UNIT = re.compile(r"[(\[].+[)\]]|[$€£%]|k?m|mi|[mµμun]?s|db(/km)?|[kmgt]b(ps|it/s)|eur|usd|gbp", re.IGNORECASE)


class Header(NamedTuple):
    """A table's titles, and the lines on which they begin and end."""

    titles: list[str]
    first: int
    last: int


def find_header(rows: Sequence[Record], separator: str, overrides: Overrides) -> Header | None:
    """The first row, or pair of rows, that names both a source and a target."""
    above: list[str] = []
    for position, (line, whole) in enumerate(rows):
        is_comment = separator == " " and whole[0].startswith("#")
        cells = whole[1:] if is_comment and whole[0] == "#" else whole
        below = [record for record in rows[position + 1 :] if not record[1][0].startswith("#")]
        if separator != " " and (stack := _merged_downwards(cells, below, overrides)):
            return Header(_with_west_side(_stacked([cells, *(row for _, row in stack)])), line, stack[-1][0])
        if below and separator != " " and (titles := _TwoRows(cells, below[0][1], overrides).titles()):
            return Header(_with_west_side(titles), line, below[0][0])
        if is_header(cells, overrides) and not _is_something_else(cells, [row for _, row in below], is_comment):
            if separator != " ":  # a title that was merged over two rows is saved in the upper one
                cells = [title or (above[i] if 0 < i < len(above) else "") for i, title in enumerate(cells)]
            return Header(_with_west_side(cells), line, line)
        above = cells if sum(map(bool, cells)) > 1 and not any(map(_QUANTITY.fullmatch, cells)) else []
    return None


def is_header(cells: Sequence[str], overrides: Overrides = NO_OVERRIDES) -> bool:
    """Nodes may be called a and b, so a row with a number is data, and the titles a and b need a third known one."""
    given = overrides.roles_among(cells)
    fields = [given.get(cell) or field_name(cell) for cell in cells]
    if not set(ENDS) <= set(fields):
        return False
    if given:
        return True
    if any(map(_QUANTITY.fullmatch, cells)):
        return False
    ends = [cell.casefold() for cell, field in zip(cells, fields, strict=True) if field in ENDS]
    doubtful = ends != ["u", "v"] and any(len(end) == 1 or (end[-1:].isdigit() and end[:4] != "node") for end in ends)
    return not doubtful or names_a_cost(cells) or not {"id", "via", "protect", "srlg"}.isdisjoint(fields)


def _is_something_else(cells: list[str], below: Sequence[list[str]], is_comment: bool) -> bool:
    """A comment in prose, or a link between nodes that are called like titles."""
    is_prose = is_comment and len(cells) > max(map(len, below), default=len(cells)) + 1
    names_nodes = len(cells) == 2 and any(len(set(row).intersection(cells)) == 1 for row in below)
    return is_prose or (names_nodes and {*map(plain_name, cells)} != set(ENDS))


def _merged_downwards(cells: list[str], below: Sequence[Record], overrides: Overrides) -> list[Record]:
    """The rows below a header that repeat the titles of its ends, as cells that are merged downwards do."""
    if not is_header(cells, overrides):
        return []
    given = overrides.roles_among(cells)
    ends = {i: title for i, title in enumerate(cells) if given.get(title, field_name(title)) in ENDS}

    def repeats(record: Record) -> bool:
        return ends.items() <= set(enumerate(record[1])) and not any(map(_QUANTITY.fullmatch, record[1]))

    return list(takewhile(repeats, below))


def _stacked(rows: Sequence[list[str]]) -> list[str]:
    """One title for each column of these rows. An upper title spans the empty cells to its right."""

    def joined(upper: list[str], lower: list[str]) -> list[str]:
        titles, spanning = [], ""
        for top, bottom in zip_longest(upper, lower, fillvalue=""):
            spanning = top or (spanning if bottom else "")
            titles.append(spanning if f" {spanning}".endswith(f" {bottom}") else f"{spanning} {bottom}".strip())
        return titles

    return reduce(joined, (["" if cell == "-" else cell for cell in row] for row in rows))


class _TwoRows:
    """Two rows that may make a header together."""

    def __init__(self, upper: list[str], lower: list[str], overrides: Overrides) -> None:
        self.upper, self.lower = upper, lower
        self.pairs = list(zip_longest(upper, ["" if cell == "-" else cell for cell in lower], fillvalue=""))
        self.joined = _stacked([upper, lower])
        self.is_header = partial(is_header, overrides=overrides)
        self.spans = any(bottom and not top for top, bottom in self.pairs[1:])
        self.under_ends = {bottom for top, bottom in self.pairs if field_name(top) in ENDS and bottom not in ("", top)}

    def titles(self) -> list[str] | None:
        """The titles, if the rows make them together. The first rule that fits decides."""
        upper, lower, joined = self.upper, self.lower, self.joined
        if not any(upper[1:]) or any(_QUANTITY.fullmatch(cell) or is_error_value(cell) for cell in upper + lower):
            return None
        has_ends = self.is_header(upper)
        rules = [  # where it fits, what it then asks, and the titles
            (has_ends and self.under_ends, self._subtitles_the_ends, _with_ends(joined, upper)),
            (has_ends, self._subtitles_the_rest, joined),
            (self.is_header(lower), self._adds_the_cost, _with_ends(joined, lower)),
            (True, lambda: self.is_header(joined), joined),
        ]
        return next(titles if holds() else None for fits, holds, titles in rules if fits)

    def _subtitles_the_ends(self) -> bool:
        """As "Site" under "A-End". The lower row could be the first link, so that takes two of three signs."""
        is_one_word, says_site = len(self.under_ends) == 1, all(map(describes_a_node, self.under_ends))
        return self.spans + is_one_word + says_site >= 2

    def _subtitles_the_rest(self) -> bool:
        """As "km" under "Length"."""
        has_units = all(_UNIT.fullmatch(bottom) for top, bottom in self.pairs if bottom not in ("", top))
        return self.spans or has_units

    def _adds_the_cost(self) -> bool:
        """As "Metric" over "A-Z". Any other row above a header is a caption."""
        is_prose = any(":" in cell or len(cell) > 30 for cell in self.upper)
        return names_a_cost(self.joined) and not names_a_cost(self.lower) and not is_prose


def _with_ends(titles: list[str], row: list[str]) -> list[str]:
    """The titles, but that of the one row where only this shows an end."""
    pairs = zip_longest(titles, row, fillvalue="")
    return [own if field_name(own) in ENDS and field_name(title) not in ENDS else title for title, own in pairs]


def _with_west_side(titles: list[str]) -> list[str]:
    """GNPy's sheets give the titles twice: from node A to node Z, and then from Z to A."""
    if not {"node_a", "node_z"} <= set(names := [plain_name(title) for title in titles]):
        return titles
    return [f"reverse {title}" if title and names[i] in names[:i] else title for i, title in enumerate(titles)]
