"""Worksheets that are pleasant to read, and in which a user's text stays a text."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from viapath.instances.formats.results.columns import CONTINUED, is_escaped
from viapath.instances.model.display import LONGEST_CELL

_WIDEST = 48
_PAGE_WIDTH = 150
"""So many characters are legible across a printed page."""
_MOST_LINES = 12
_LINE_POINTS = 15


class Formatted(NamedTuple):
    """A number or a date, with the format under which a spreadsheet shows it as this text."""

    value: float | datetime
    number_format: str
    text: str

    def __str__(self) -> str:
        return self.text


Value: TypeAlias = str | float | Formatted | None


class SheetColumn(NamedTuple):
    """A title and the cells under it. `colours` gives some of the texts a background."""

    title: str
    cells: Sequence[Value]
    shown: bool = True
    colours: Mapping[str, str] = {}

    @property
    def width(self) -> int:
        """In characters, with room for the filter's button. A long title takes two lines."""
        lines = (line for cell in self.cells if cell is not None for line in str(cell).split("\n"))
        title = max(len(self.title) // 2 + 2, *map(len, self.title.split()), 0)
        return min(max(max(map(len, lines), default=0) + 4, title + 5), _WIDEST)

    @property
    def lines(self) -> list[int]:
        """About how many each cell takes when it wraps."""
        room = self.width - (6 if self.width == _WIDEST else 4)
        return [sum(math.ceil(len(part) / room) for part in str(cell or " ").split("\n")) for cell in self.cells]


class Book:
    """A workbook that is being written."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._style = cache(lambda **properties: book.add_format(properties))

    def add_table(self, name: str, columns: Sequence[SheetColumn]) -> None:
        """A sheet with a frozen header and filters. A text that is too long for a cell goes on in hidden columns."""
        sheet, parts = self._book.add_worksheet(name), list(map(_in_parts, columns))
        columns = [*(first for first, *_ in parts), *(later for _, *rest in parts for later in rest)]
        heading = self._style(
            bold=True, font_color="#FFFFFF", bg_color="#1F3B57", text_wrap=True, valign="top", indent=1
        )
        for across, column in enumerate(columns):
            sheet.set_column(across, across, column.width, None, {"hidden": not column.shown})
            _write(sheet, 0, across, as_text(column.title), heading)
            for down, cell in enumerate(column.cells, 1):
                _write(sheet, down, across, cell, self._style_of(column, cell) if column.shown else None)
        sheet.set_row(0, 2 * _LINE_POINTS + 2)
        for down, lines in enumerate(zip(*(column.lines for column in columns if column.shown), strict=True), 1):
            sheet.set_row(down, _LINE_POINTS * min(max(lines), _MOST_LINES) + 2)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(columns[0].cells), len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        first, *others = (column.width for column in columns if column.shown)
        sheet.fit_to_pages(math.ceil(sum(others) / (_PAGE_WIDTH - first)) or 1, 0)
        sheet.print_across()
        sheet.repeat_rows(0)
        sheet.repeat_columns(0)

    def add_list(self, name: str, blocks: Sequence[Sequence[Sequence[Value]]]) -> None:
        """A sheet of lines, each with a label, a value and perhaps a remark. An empty row follows each block."""
        sheet = self._book.add_worksheet(name)
        styles = self._style(bold=True), self._style(align="left"), self._style(font_color="#595959")
        for across, width in enumerate((32, 22, 60)):
            sheet.set_column(across, across, width)
        for down, line in enumerate(line for block in blocks for line in (*block, ())):
            for across, (cell, style) in enumerate(zip(line, styles, strict=False)):
                _write(sheet, down, across, cell, style)
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)

    def _style_of(self, column: SheetColumn, cell: Value) -> Any:
        style: dict[str, object] = {"valign": "top", "text_wrap": True, "border": 1, "border_color": "#DDDDDD"}
        style |= {"align": "left", "indent": 1}
        if isinstance(cell, str):
            style |= {"bg_color": column.colours[cell]} if cell in column.colours else {}
        elif cell is not None:
            style |= {"align": "right"}
            style |= {"num_format": cell.number_format} if isinstance(cell, Formatted) else {}
        return self._style(**style)


@contextmanager
def book_in(file: io.BytesIO) -> Iterator[Book]:
    """A workbook, which is in the file once the block has ended."""
    from xlsxwriter import Workbook

    with Workbook(file, {"in_memory": True}) as book:
        yield Book(book)


def as_text(text: str) -> str:
    """A text that a reader would take for an escaped one is escaped."""
    return f"'{text}" if is_escaped(text) else text


def _in_parts(column: SheetColumn) -> list[SheetColumn]:
    pieces: list[list[Value]] = [list(_pieces(cell)) if isinstance(cell, str) else [cell] for cell in column.cells]
    later = (
        SheetColumn(
            CONTINUED.format(column.title, part + 1),
            [some[part] if part < len(some) else None for some in pieces],
            shown=False,
        )
        for part in range(1, max(map(len, pieces), default=1))
    )
    return [column._replace(cells=[some[0] for some in pieces]), *later]


def _pieces(text: str) -> Iterator[str]:
    """No cut is beside a space, which a reader would strip."""
    while len(text) > LONGEST_CELL:
        cut = next((at for at in range(LONGEST_CELL, 1, -1) if re.match(r"\S\S", text[at - 1 : at + 1])), LONGEST_CELL)
        yield text[:cut]
        text = text[cut:]
    yield text


def _write(sheet: Any, down: int, across: int, cell: Value, style: Any) -> None:
    """A text is written as one, whatever it looks like: never as a formula or a link."""
    value = cell.value if isinstance(cell, Formatted) else cell
    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        # The library would take this for its own markup. In two runs, it is escaped.
        sheet.write_rich_string(down, across, value[:1], value[1:2], value[2:], *([style] if style else []))
    elif isinstance(value, str):
        sheet.write_string(down, across, value, style)
    elif isinstance(value, datetime):
        sheet.write_datetime(down, across, value, style)
    elif value is None:
        sheet.write_blank(down, across, None, style)
    else:
        sheet.write_number(down, across, value, style)
