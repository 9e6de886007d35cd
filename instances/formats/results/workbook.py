"""Results as a workbook to pass on. What only a program reads stands in hidden columns, and so sorts with its row."""

from __future__ import annotations

import io
import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from viapath.instances.errors import InputError
from viapath.instances.formats.results.columns import COLUMNS, CONTINUED, FOR_PEOPLE, carried_title, is_escaped
from viapath.instances.formats.results.table import flat_row
from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.plan import Load
from viapath.instances.model.status import Reason, Status

Cells = Mapping[str, Any]

MOST_ROWS = 2**20 - 1
"""Excel's limit, less the header."""
_CELL = 16_000
"""Characters in a cell. Excel's limit is 32,767, and it counts some characters as two."""
_ALWAYS_SHOWN = ("id", "source", "target", "status", "cost", "active_route")
_SHOWN_IF_USED = (
    *("backup_route", "backup_cost", "shared", "diverse_set", "alternative_routes"),
    *("message", "conflict", "strongest", "notes"),
)
_WIDEST = 55
_MOST_LINES = 8
_LINE_POINTS = 15
_COLOURS = {
    Status.INFEASIBLE: "#FDE3C8",
    Status.FEASIBLE: "#FFF6C8",
    Status.UNKNOWN: "#FFF6C8",
    Status.ERROR: "#F8D0D0",
}
_MEANINGS = {
    Status.OPTIMAL: "routed, and proved best",
    Status.INFEASIBLE: "proved to have no route that meets the request",
    Status.FEASIBLE: "routed, without a proof that it is best",
    Status.UNKNOWN: "neither routed nor proved infeasible",
    Status.ERROR: "the request could not be read or answered",
}
_OF_A_PLAN = (
    ("In Results", "feasible: served. unknown: left out. infeasible: impossible even alone"),
    ("Load", "all paths, backups too"),
    ("Working", "the paths that carry traffic while nothing has failed"),
    ("Worst", "the most traffic after any one failure"),
    ("Price", "what a unit more of capacity would save, if services could be split"),
    ("Gain", "how much more demand that unit would let be served"),
)


class _Column(NamedTuple):
    title: str
    cells: Sequence[str | float | None]
    shown: bool

    @property
    def width(self) -> int:
        """In characters, with room for the filter's button."""
        longest = max((len(str(cell)) for cell in self.cells if cell is not None), default=0)
        return min(max(longest + 3, len(self.title) + 5), _WIDEST)

    @property
    def lines(self) -> list[int]:
        """About how many each cell takes when it wraps."""
        room = self.width - 2
        return [sum(math.ceil(len(part) / room) for part in str(cell or " ").split("\n")) for cell in self.cells]


def require_room(count: int) -> None:
    """Raise `InputError` if a sheet cannot hold that many results."""
    if count > MOST_ROWS:
        raise InputError(f"a workbook holds {MOST_ROWS:,} results, and these are {count:,}. Write CSV or JSON Lines.")


def workbook(rows: Sequence[Cells], setting: Sequence[tuple[str, str]]) -> bytes:
    """An .xlsx file of results, each given as its JSON object. The summary begins with the lines of `setting`."""
    from xlsxwriter import Workbook

    with Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        _write_table(book, "Results", list(_columns(rows)))
        _write_summary(book, [setting, list(_statuses(rows)), list(_totals(rows))])
    return file.getvalue()


def plan_workbook(rows: Sequence[Cells], setting: Sequence[tuple[str, str]], loads: Sequence[Load]) -> bytes:
    """The same for a plan, with a sheet of its loads, the fullest first."""
    from xlsxwriter import Workbook

    with Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        _write_table(book, "Results", list(_columns(rows)))
        fullest = sorted(loads, key=lambda load: -load.use)
        cells = [load.to_dict() | {"use_(%)": round(100 * load.use, 1)} for load in fullest]
        names = [*Load._fields[:3], "use_(%)", *Load._fields[3:]]
        columns = [_Column(_title(name), [_cell(name, row[name]) for row in cells], True) for name in names]
        _write_table(book, "Loads", columns)
        _write_summary(book, [setting, _OF_A_PLAN], (20, 60, 48))
    return file.getvalue()


def _columns(rows: Sequence[Cells]) -> Iterator[_Column]:
    """Those to read, then the carried ones, and the hidden ones last."""
    flat = list(map(_flat, rows))
    shown = [*_ALWAYS_SHOWN, *(name for name in _SHOWN_IF_USED if any(row[name] is not None for row in flat))]
    if any(row["status"] == Status.FEASIBLE and row["reason"] != Reason.PLANNED for row in flat):
        shown.insert(shown.index("cost") + 1, "bound")
    if any(row["active_cost"] not in (None, row["cost"]) for row in flat):
        shown.insert(shown.index("active_route") + 1, "active_cost")
    columns = [_Column(_title(name), [_cell(name, row[name]) for row in flat], True) for name in shown]
    for title in dict.fromkeys(title for row in rows for title in row.get("extra") or ()):
        cells = [_carried((row.get("extra") or {}).get(title)) for row in rows]
        columns.append(_Column(carried_title(title) if plain_name(title) in COLUMNS else title, cells, True))
    hidden = (name for name in COLUMNS if name not in (*shown, *FOR_PEOPLE))
    columns += [_Column(_title(name), [_cell(name, row[name]) for row in flat], False) for name in hidden]
    parts = list(map(_in_parts, columns))
    yield from (first for first, *_ in parts)
    yield from (later for _, *rest in parts for later in rest)


def _flat(row: Cells) -> dict[str, Any]:
    flat = flat_row(row)
    flat["notes"] = "\n".join(flat["notes"] or ()) or None
    flat["message"] = flat["message"] or (flat["reason"] if flat["status"] == Status.ERROR else None)
    return flat


def _title(column: str) -> str:
    return "ID" if column == "id" else column.replace("_", " ").capitalize()


def _cell(column: str, value: object) -> str | float | None:
    if column == "id":
        return _carried(value)
    if column in ("source", "target") and isinstance(value, int):
        return str(value)
    if isinstance(value, str):
        if column in FOR_PEOPLE:
            text = value.replace(" -> ", " → ").replace("]-> ", "]→ ").replace(" | ", "\n")
            return text if len(text) <= _CELL else f"{text[: _CELL - 1]}…"
        return f"'{value}" if is_escaped(value) else value
    return value if isinstance(value, int | float | None) else json.dumps(value, ensure_ascii=False)


def _carried(value: object) -> str | float | None:
    """A number that a sheet had is a number again, so that it sorts and sums, unless that would change its digits."""
    text = "" if value is None else str(value)
    if len(text) <= 11 and re.fullmatch(r"-?[1-9]\d*(\.\d*[1-9])?|0(\.\d{0,3}[1-9]\d*(?<!0))?", text):
        return float(text) if "." in text else int(text)
    return _cell("", text or None)


def _in_parts(column: _Column) -> list[_Column]:
    """A text that is too long for one cell goes on in hidden columns."""
    pieces = [list(_pieces(cell)) if isinstance(cell, str) else [cell] for cell in column.cells]
    return [
        _Column(
            CONTINUED.format(column.title, part + 1) if part else column.title,
            [some[part] if part < len(some) else None for some in pieces],
            column.shown and not part,
        )
        for part in range(max(map(len, pieces), default=1))
    ]


def _pieces(text: str) -> Iterator[str]:
    """No cut is beside a space, which a reader would strip."""
    while len(text) > _CELL:
        cut = next((at for at in range(_CELL, 1, -1) if re.match(r"\S\S", text[at - 1 : at + 1])), _CELL)
        yield text[:cut]
        text = text[cut:]
    yield text


def _write_table(book: Any, name: str, columns: Sequence[_Column]) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3B57"})
    boxed = {"valign": "top", "text_wrap": True, "border": 1, "border_color": "#DDDDDD"}
    usual, number = book.add_format(boxed), book.add_format(boxed | {"align": "right", "indent": 1})
    is_a_plan = any(Reason.PLANNED in column.cells for column in columns if column.title == "Reason")
    coloured = {str(status): book.add_format(boxed | {"bg_color": colour}) for status, colour in _COLOURS.items()}

    coloured |= {str(Status.FEASIBLE): usual} if is_a_plan else {}

    def style_of(column: _Column, cell: object) -> Any:
        if column.title == "Status":
            return coloured.get(str(cell), usual)
        return number if isinstance(cell, int | float) else usual

    for across, column in enumerate(columns):
        sheet.set_column(across, across, column.width, None, {"hidden": not column.shown})
        _write(sheet, 0, across, _cell("", column.title), heading)
        for down, cell in enumerate(column.cells, 1):
            _write(sheet, down, across, cell, style_of(column, cell) if column.shown else None)
    for down, lines in enumerate(zip(*(column.lines for column in columns if column.shown), strict=True), 1):
        sheet.set_row(down, _LINE_POINTS * min(max(lines), _MOST_LINES) + 2)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(columns[0].cells), len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _write(sheet: Any, down: int, across: int, cell: object, style: Any) -> None:
    """A text is written as one, whatever it looks like: never as a formula or a link."""
    if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
        # The library would take this for its own markup. In two runs, it is escaped.
        sheet.write_rich_string(down, across, cell[:1], cell[1:2], cell[2:], *([style] if style else []))
    elif isinstance(cell, str):
        sheet.write_string(down, across, cell, style)
    elif cell is None:
        sheet.write_blank(down, across, None, style)
    else:
        sheet.write_number(down, across, cell, style)


def _statuses(rows: Sequence[Cells]) -> Iterator[tuple[object, ...]]:
    counts = Counter(row["status"] for row in rows)
    yield "Requests", len(rows)
    yield from ((f"   {status}", counts[status], _MEANINGS[status]) for status in Status if counts[status])


def _totals(rows: Sequence[Cells]) -> Iterator[tuple[object, ...]]:
    yield "Total cost", rounded_sum(row["cost"] or 0 for row in rows), "the sum of the column Cost"
    for kind, name in (("nodes", "a node"), ("links", "a link"), ("groups", "a risk group")):
        yield f"Requests that share {name}", sum(bool(row.get(f"shared_{kind}")) for row in rows)


def _write_summary(
    book: Any, blocks: Sequence[Sequence[Sequence[object]]], widths: Sequence[int] = (32, 22, 48)
) -> None:
    sheet = book.add_worksheet("Summary")
    styles = (
        book.add_format({"bold": True}),
        book.add_format({"align": "left"}),
        book.add_format({"font_color": "#595959"}),
    )
    for across, width in enumerate(widths):
        sheet.set_column(across, across, width)
    lines = [line for block in blocks for line in (*block, ())]
    for down, line in enumerate(lines):
        for across, (cell, style) in enumerate(zip(line, styles, strict=False)):
            _write(sheet, down, across, cell, style)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
