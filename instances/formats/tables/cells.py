"""Sheets and DataFrames as CSV text, so that one reader serves every kind of table."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeGuard

from viapath.instances.formats import limits
from viapath.instances.formats.text import Text, too_large
from viapath.instances.names import is_blank, native, normalize_name

_EMPTY = ""

Place: TypeAlias = tuple[int, int]
"""A cell's row and column, from 0."""


class Grid(NamedTuple):
    """A worksheet: the rectangle of `rows` that holds its values, whose first cell is at `start`."""

    title: str
    visible: bool
    start: Place
    rows: list[list[object]]
    merged: Iterable[tuple[Place, Place]]
    """The first and the last cell of each merged range."""
    hidden: Collection[int]
    struck: Collection[int]
    """The rows in which some text is struck through."""

    def with_cells(self, cells: Mapping[Place, object]) -> Grid:
        """The grid with these values put in. It grows where they lie outside it."""
        if not cells:
            return self
        (top, left), height, width = self.start, len(self.rows), len(self.rows[0])
        down, across = zip((top, left), (top + height - 1, left + width - 1), *cells, strict=True)
        rows: list[list[object]] = [[""] * (max(across) + 1 - min(across)) for _ in range(min(down), max(down) + 1)]
        for number, row in enumerate(self.rows, top - min(down)):
            rows[number][left - min(across) : left - min(across) + width] = row
        start = min(down), min(across)
        for (number, column), value in cells.items():
            rows[number - start[0]][column - start[1]] = value
        return self._replace(start=start, rows=rows)

    def text(self, name: str) -> Text:
        """A cell that is merged downwards, as one risk group beside several links, holds for each of its rows."""
        (top, left), merged = self.start, set()
        for (first, column), (last, _) in self.merged:
            if 0 <= first - top < len(self.rows) and 0 <= column - left < len(self.rows[0]):
                for number in range(first + 1, min(last + 1, top + len(self.rows))):
                    if (number + 1, column - left) in merged:  # ranges overlap only in a broken file
                        break
                    self.rows[number - top][column - left] = self.rows[first - top][column - left]
                    merged.add((number + 1, column - left))
        marked = {"Hidden rows": self.hidden, "Rows with text that is struck through": self.struck}
        set_aside = {subject: frozenset(number + 1 for number in rows) for subject, rows in marked.items() if rows}
        return text_of(name, self.rows, first_row=top + 1)._replace(set_aside=set_aside, merged=frozenset(merged))


class Frame(Protocol):
    """A pandas DataFrame, as far as it is used here. pandas itself is never imported."""

    @property
    def columns(self) -> Any: ...

    @property
    def index(self) -> Any: ...

    def itertuples(self, index: bool = ..., name: None = ...) -> Iterable[tuple[Any, ...]]: ...


def is_frame(value: object) -> TypeGuard[Frame]:
    """Whether this is a DataFrame."""
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def frame_rows(frame: Frame) -> list[Sequence[object]]:
    """The titles, and then the rows. An index with a name counts as a column, and pandas' 0, 1, 2 are no titles."""
    titles = list(frame.columns)
    levels = [name for name in frame.index.names if name is not None and name not in titles]
    index = [list(frame.index.get_level_values(name)) for name in levels]
    rows = frame.itertuples(index=False, name=None)
    header = [] if titles == list(range(len(titles))) else [*levels, *titles]
    return [header, *((*keys, *row) for row, *keys in zip(rows, *index, strict=True))]


def frame_text(frame: Frame) -> Text:
    """A DataFrame's table, with its rows counted from 1."""
    return text_of("the DataFrame", frame_rows(frame), first_row=0)


def text_of(name: str, rows: Iterable[Sequence[object]], first_row: int) -> Text:
    """These cells as a table whose first row has this number."""
    content = io.StringIO()
    writer = csv.writer(content, lineterminator="\n")
    for row in rows:
        writer.writerow([cell if cell is _EMPTY else _written(cell) for cell in row])
        if content.tell() > limits.MAX_BYTES:
            raise too_large(name)
    return Text(name, content.getvalue(), first_row=first_row)


def _written(cell: object) -> str:
    if is_blank(cell := native(cell)):
        return ""
    if isinstance(cell, list | tuple | set | frozenset | Mapping):
        return json.dumps(cell, ensure_ascii=False, skipkeys=True, default=_for_json)
    return normalize_name(cell).replace("\r\n", "\n").replace("\r", "\n")


def _for_json(value: object) -> object:
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, Mapping):
        return dict(value)
    return str(value) if (plain := native(value)) is value else plain
