"""The columns that hold numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, pairwise, starmap

from viapath.instances.errors import InputError
from viapath.instances.formats.networks.coordinates import great_circle
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.meanings import names_a_measure, ways_back
from viapath.instances.formats.networks.units import in_one_unit, unit_columns
from viapath.instances.formats.tables.error_values import is_error_value
from viapath.instances.formats.tables.numbers import (
    AmbiguousNumberError,
    as_number,
    column_of_numbers,
    plain_numbers,
    without_unit,
)
from viapath.instances.formats.tables.overrides import UNUSED
from viapath.instances.formats.tables.titles import COST_NAMES, cost_rank, plain_name
from viapath.instances.model.amounts import HOPS
from viapath.instances.names import is_blank

_NO_AMOUNT = re.compile(r"(reverse_)?(g?id|key|osm_?id|suid|index|unnamed_\d+|source|target|from|to|label|name)")
_WRITTEN_NUMBER = re.compile(r"[-+]?[.,]?\d[\d ',.’]*([eE][-+]?\d+)?")  # noqa: RUF001

Numbers = Sequence[float | None]


class Columns:
    """A draft's numbers. `length` and `hops` are computed where the file has none."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        declared = {title: back for title, back in draft.declared.items() if draft.roles[title] != UNUSED}
        titles = list(dict.fromkeys([*draft.given("cost"), *declared, *draft.free]))
        self.reverse_of = ways_back([title for title in titles if title not in declared])
        """The titles that have another beside them for the way back."""
        self.reverse_of |= {title: back for title, back in declared.items() if back}
        self._numbers: dict[str, Numbers] = {}
        self.amounts = [title for title in titles if title not in self.reverse_of.values() and self._is_amount(title)]
        """The titles of the columns that measure something."""
        self._unit_of = unit_columns(draft, self.amounts)

    def _is_amount(self, title: str) -> bool:
        """One that is named like a cost counts even if it cannot be read, so that this is an error."""
        if (name := plain_name(title)) in COST_NAMES or title in (*self.draft.given("cost"), *self.draft.declared):
            return True
        if _NO_AMOUNT.fullmatch(name):
            return False
        like_a_cost = cost_rank(title) is not None
        cells = chain.from_iterable(self.draft.columns[each] for each in self.both_ways(title))
        for cell in dict.fromkeys(cells) if self.draft.separator else cells:  # a table's cells can be hashed
            if not isinstance(cell, str):
                if as_number(cell) is not None:
                    return True
            elif _WRITTEN_NUMBER.fullmatch(without_unit(cell)[0].strip()):
                return like_a_cost or names_a_measure(title) or self._is_readable(title)
            elif (like_a_cost and re.match(r"\W*\d", cell)) or (is_error_value(cell) and names_a_measure(title)):
                return True
        return False

    def _is_readable(self, title: str) -> bool:
        with suppress(InputError):
            return any(number is not None for each in self.both_ways(title) for number in self._read(each))
        return False

    def both_ways(self, title: str) -> tuple[str, ...]:
        """The title with its counterpart, if it has one: first the way there."""
        return next((pair for pair in self.reverse_of.items() if title in pair), (title,))

    def numbers(self, title: str) -> Numbers:
        """A column's numbers. Raises `InputError` if its decimal mark or its unit is unclear."""
        if title not in self._numbers:
            numbers = self._read(title) if title in self.draft.columns else self._compute(title)
            if unit_title := self._unit_of.get(self.both_ways(title)[0]):
                numbers = in_one_unit(self.draft, title, numbers, unit_title)
                self.draft.roles[unit_title] = "unit"
            self._numbers[title] = numbers
        return self._numbers[title]

    def _read(self, title: str) -> Numbers:
        """Each different text is read once. The columns for the two ways settle their spelling together."""
        draft, both = self.draft, [self.draft.columns[each] for each in self.both_ways(title)]
        if (plain := plain_numbers(list(chain(*both)), draft.separator)) is not None:
            return plain[: len(draft.ids)] if title == self.both_ways(title)[0] else plain[len(draft.ids) :]
        texts = list({cell: None for cells in both for cell in cells if isinstance(cell, str)})
        try:
            numbers = column_of_numbers(texts, draft.separator, title)
        except AmbiguousNumberError as error:
            rows = (
                i
                for cells in both
                for i, cell in enumerate(cells)
                if isinstance(cell, str) and cell == texts[error.position]
            )
            raise draft.error(draft.lines[next(rows)], str(error)) from None
        read = dict(zip(texts, numbers, strict=True))
        return [read[cell] if isinstance(cell, str) else as_number(cell) for cell in draft.columns[title]]

    def _compute(self, name: str) -> Numbers:
        draft, at = self.draft, self.draft.positions
        if name == HOPS:
            return [1.0] * len(draft.ids)
        if draft.courses:
            return [math.fsum(starmap(great_circle, pairwise(course))) for course in draft.courses]
        distance = great_circle if draft.geographic else math.dist
        return [distance(at[source], at[target]) for source, target in zip(draft.sources, draft.targets, strict=True)]

    def numbers_back(self, name: str) -> Numbers:
        """From the target to the source. An empty cell stands for the number beside it."""
        there = self.numbers(name)
        if (title := self.reverse_of.get(name)) is None:
            return there
        return [there[i] if x is None and self.is_blank(title, i) else x for i, x in enumerate(self.numbers(title))]

    def is_blank(self, title: str, position: int) -> bool:
        """Whether one cell is empty."""
        return is_blank(self.draft.columns[title][position])
