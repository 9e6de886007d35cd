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
_FONT = re.compile(rb"<(?:\w+:)?font[\s/>]")
_STRIKE = re.compile(rb"""<(?:\w+:)?strike\b(?!\s+val=["'](?:0|false))""")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_TEXT_USE = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,12})""")


def grids_of(name: str, data: bytes) -> Iterator[Grid]:
    """The worksheets that have something in them. A formula gives the value that was saved with it."""
    parts = _unpacked(name, data)
    if not (main := next((title for title in parts if title.endswith("workbook.xml")), None)):
        raise InputError(f"{name}: this zip archive is no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.")
    is_stale = any(settings.get("fullCalcOnLoad") in _TRUE for settings in _elements(parts[main], "calcPr"))
    places, strikes, cells = _sheet_parts(parts, main), _Strikes(parts), 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            survey = _Survey(parts[places[about.name]], is_stale, strikes)
            cells = limits.check_cells(name, survey.height, survey.width, cells)
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.start:
                rows: list[list[object]] = sheet.to_python()  # type: ignore[assignment]
                visible, merged = about.visible == SheetVisibleEnum.Visible, sheet.merged_cell_ranges or ()
                grid = Grid(about.name, visible, sheet.start, rows, merged, survey.hidden, survey.struck)
                yield grid.with_cells(survey.valueless)


class _Strikes:
    """The styles and the shared texts of a workbook that are struck through, by their numbers."""

    def __init__(self, parts: Mapping[str, bytes]) -> None:
        styles, shared = _part(parts, "styles.xml"), _part(parts, "sharedstrings.xml")
        fonts = _struck_among(_FONT.split(_within(styles, b"fonts"))[1:])
        formats = enumerate(_elements(_within(styles, b"cellXfs"), "xf"))
        self.styles = {str(number) for number, style in formats if style.get("fontId") in fonts}
        self.texts = _struck_among(_SHARED_TEXT.split(shared)[1:]) if b"strike" in shared else set()

    def has(self, xml: bytes, cell: re.Match[bytes]) -> bool:
        """Whether the cell that begins here is struck through, wholly or in part."""
        shared = _SHARED_TEXT_USE.match(xml, cell.start() + max(cell[0].find(b" t="), 0) + 1)
        return _attributes(cell[0]).get("s") in self.styles or bool(shared and shared[1].decode() in self.texts)


def _struck_among(elements: list[bytes]) -> set[str]:
    return {str(number) for number, element in enumerate(elements) if _STRIKE.search(element)}


def _part(parts: Mapping[str, bytes], ending: str) -> bytes:
    return b"".join(part for title, part in parts.items() if title.endswith(ending))


def _within(xml: bytes, tag: bytes) -> bytes:
    """The content of the first such element."""
    return b"".join(re.split(rb"</?(?:\w+:)?%s\b" % tag, xml, maxsplit=2)[1:2])


class _Survey:
    """A worksheet's extent, its hidden and struck rows, and its cells that have an error value or no saved value.

    A workbook `is_stale` if it asks to be calculated on opening. Its writer then puts 0 for what it does not know.
    """

    def __init__(self, xml: bytes, is_stale: bool, strikes: _Strikes) -> None:
        self.height = self.width = 0
        self.hidden: set[int] = set()
        self.struck: set[int] = set()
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
            if (strikes.styles or strikes.texts) and strikes.has(xml, tag):
                self.struck.add(row - 1)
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
    lengths = dict(enumerate(map(len, _SHARED_TEXT.split(_part(parts, "sharedstrings.xml"))[1:])))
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
