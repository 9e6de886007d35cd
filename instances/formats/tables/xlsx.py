"""Excel's zipped workbooks. calamine reads the values, and the XML itself is searched for what it does not tell."""

from __future__ import annotations

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import reduce

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from viapath.instances.errors import InputError
from viapath.instances.formats import limits
from viapath.instances.formats.tables.cells import Grid, Place
from viapath.instances.formats.tables.error_values import UNCALCULATED, is_error_value
from viapath.instances.formats.text import too_large

_TRUE = ("1", "true")
_ATTRIBUTE = re.compile(rb"""([\w.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)\b(?:[^<>]*?\sr=[\"']([A-Za-z]{0,9})(\d{1,12})[\"'])?([^<>]*)>")
_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[\s/>]|\st=["']e["']""")
_FORMULA_AND_VALUE = re.compile(
    rb"\s*(<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<>]*+(?:>[^<]*)?<[^<>]*>))?\s*(?:<(?:\w+:)?v\b[^<>]*>([^<]*))?"
)
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_TEXT_USE = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,12})""")


def grids_of(name: str, data: bytes) -> Iterator[Grid]:
    """The worksheets that have something in them. A formula gives the value that was saved with it."""
    parts = _unpacked(name, data)
    if not (main := next((title for title in parts if title.endswith("workbook.xml")), None)):
        raise InputError(f"{name}: this zip archive is no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.")
    is_stale = any(settings.get("fullCalcOnLoad") in _TRUE for settings in _elements(parts[main], "calcPr"))
    places, cells = _sheet_parts(parts, main), 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            survey = _Survey(parts[places[about.name]], is_stale)
            cells = limits.check_cells(name, survey.height, survey.width, cells)
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.start:
                rows: list[list[object]] = sheet.to_python()  # type: ignore[assignment]
                visible, merged = about.visible == SheetVisibleEnum.Visible, sheet.merged_cell_ranges or ()
                yield Grid(about.name, visible, sheet.start, rows, merged, survey.hidden).with_cells(survey.valueless)


class _Survey:
    """A worksheet's extent, its hidden rows, and its cells that have an error value or no saved value.

    A workbook `is_stale` if it asks to be calculated on opening. Its writer then puts 0 for what it does not know.
    """

    def __init__(self, xml: bytes, is_stale: bool) -> None:
        self.height = self.width = 0
        self.hidden: set[int] = set()
        self.valueless: dict[Place, str] = {}
        may_lack_values = _FORMULA_OR_ERROR.search(xml) is not None
        numbers: dict[bytes, int] = {}
        row = column = 0  # from 1. A row or cell that does not give its place follows the one before it.
        for tag in _ROW_OR_CELL.finditer(xml):
            kind, letters, digits, rest = tag.groups()
            if kind == b"row":
                row, column = int(digits or row + 1), 0
                if b"hidden" in tag[0] and _attributes(tag[0]).get("hidden") in _TRUE:
                    self.hidden.add(row - 1)
                continue
            if letters and letters not in numbers:
                numbers[letters] = reduce(lambda number, letter: 26 * number + letter - 64, letters.upper(), 0)
            row, column = int(digits or row), numbers.get(letters, column + 1)
            if rest.endswith(b"/"):
                continue
            self.height, self.width = max(self.height, row), max(self.width, column)
            if may_lack_values and (mark := _mark(xml, tag, is_stale)):
                self.valueless[row - 1, column - 1] = mark


def _mark(xml: bytes, cell: re.Match[bytes], is_stale: bool) -> str | None:
    """What stands for the value of the cell that begins here, if it has none."""
    content = _FORMULA_AND_VALUE.match(xml, cell.end())
    formula, value = content.groups() if content else (None, None)
    if not (formula or (value and value.startswith(b"#"))):
        return None
    kind, saved = _attributes(cell[0]).get("t"), (value or b"").decode(errors="replace").strip()
    if kind == "e":
        return saved if is_error_value(saved) else "#VALUE!"
    if not formula or kind == "inlineStr":
        return None
    is_saved = saved not in ("", "0") if is_stale else bool(saved) or (kind == "str" and value is not None)
    return None if is_saved else UNCALCULATED


def _unpacked(name: str, data: bytes) -> dict[str, bytes]:
    """The archive's files, by their names in lower case. calamine has no limit, and copies a text for each use."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.MAX_BYTES:
            raise too_large(f"{name}, unpacked")
        parts = {
            each.filename.lower().replace("\\", "/"): archive.open(each).read(each.file_size + 1) for each in members
        }
    if any(b"<!ENTITY" in part for part in parts.values()):
        raise InputError(f"{name}: it declares XML entities, which are not expanded. Save it afresh.")
    shared = b"".join(part for title, part in parts.items() if title.endswith("sharedstrings.xml"))
    lengths = dict(enumerate(map(len, _SHARED_TEXT.split(shared)[1:])))
    uses = (int(use[1]) for part in parts.values() for use in _SHARED_TEXT_USE.finditer(part))
    if sum(lengths.get(use, 0) for use in uses) > limits.MAX_BYTES:
        raise too_large(f"{name}, unpacked")
    return parts


def _sheet_parts(parts: Mapping[str, bytes], main: str) -> dict[str, str]:
    """The file in the archive that holds each sheet."""
    folder, file = posixpath.split(main)
    relations = _elements(parts[posixpath.join(folder, "_rels", f"{file}.rels")], "Relationship")
    targets = {each["Id"]: posixpath.normpath(posixpath.join("/", folder, each["Target"])) for each in relations}
    places = {sheet["name"]: targets.get(sheet["id"], "").lower() for sheet in _elements(parts[main], "sheet")}
    return {title: place.lstrip("/").replace("xl/xl/", "xl/") for title, place in places.items()}


def _elements(xml: bytes, tag: str) -> list[dict[str, str]]:
    """The attributes of each such element, without their namespaces."""
    pattern = rf"""<(?:\w+:)?{tag}\s(?:[^<>"']|"[^"<]*"|'[^'<]*')*+>"""
    return [_attributes(element) for element in re.findall(pattern.encode(), xml)]


def _attributes(element: bytes) -> dict[str, str]:
    return {key.decode(): html.unescape(value.decode()) for key, _, value in _ATTRIBUTE.findall(element)}
