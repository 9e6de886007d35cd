"""Excel's old binary workbooks, read by xlrd. It keeps only the cells that are there, and one sheet at a time."""

import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import time
from typing import Any

import xlrd

from viapath.instances.formats import limits
from viapath.instances.formats.tables.cells import Grid
from viapath.instances.formats.tables.error_values import UNCALCULATED

_BY_XLWT = b"\x5c\x00\x70\x00None "
"""How the library xlwt signs a workbook. It saves each formula with an empty text for its value."""


def grids_of(name: str, data: bytes) -> Iterator[Grid]:
    """The worksheets that have something in them."""
    options = {"on_demand": True, "ragged_rows": True, "formatting_info": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=data, **options) as book:
        cells, empty_text = 0, UNCALCULATED if _BY_XLWT in data else ""
        for number in range(book.nsheets):
            sheet = book.sheet_by_index(number)
            if filled := _filled(book, sheet, empty_text):
                top, left = min(filled), min(map(min, filled.values()))
                height, width = max(filled) + 1 - top, max(map(max, filled.values())) + 1 - left
                cells = limits.check_cells(name, height, width, cells)
                rows = [_row(filled.get(top + i, {}), left, width) for i in range(height)]
                merged = [((row, column), (end - 1, beyond - 1)) for row, end, column, beyond in sheet.merged_cells]
                hidden = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
                yield Grid(
                    sheet.name, not sheet.visibility, (top, left), rows, merged, hidden, _struck(book, sheet, filled)
                )
            book.unload_sheet(number)


def _filled(book: Any, sheet: Any, empty_text: str) -> dict[int, dict[int, object]]:
    """The values by row and column. Cells that only have a format are left out."""
    filled: dict[int, dict[int, object]] = {}
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                filled.setdefault(row, {})[column] = _value(book, kind, sheet.cell_value(row, column), empty_text)
    return filled


def _struck(book: Any, sheet: Any, filled: dict[int, dict[int, object]]) -> set[int]:
    styles = {style.xf_index for style in book.xf_list if book.font_list[style.font_index].struck_out}
    return {
        row for row, cells in filled.items() if styles and any(sheet.cell_xf_index(row, at) in styles for at in cells)
    }


def _row(values: dict[int, object], left: int, width: int) -> list[object]:
    row: list[object] = [""] * width
    for column, value in values.items():
        row[column - left] = value
    return row


def _value(book: Any, kind: int, value: Any, empty_text: str) -> object:
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#VALUE!")
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            return moment.time() if value < 1 else moment.date() if moment.time() == time() else moment
    return empty_text if value == "" else value
