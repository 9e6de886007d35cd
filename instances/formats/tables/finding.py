"""Tables as people and spreadsheets save them: any usual separator, title rows, and empty rows and columns."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice, repeat
from typing import NamedTuple

from viapath.instances.errors import InputError, errors_at, together
from viapath.instances.formats import limits
from viapath.instances.formats.tables.advice import how_to_name_ends
from viapath.instances.formats.tables.error_values import is_error_value
from viapath.instances.formats.tables.headers import NUMERIC, Header, Record, find_header
from viapath.instances.formats.tables.titles import ENDS, field_name, field_names, rivalries
from viapath.instances.formats.text import Text

PASSED_OVER = ("", "-", "_")
"""What stands in --columns for a column that is not wanted."""

_SEPARATORS = (",", ";", "\t", "|", " ")
"""A space stands for any run of white space."""
_HEADER_WITHIN = 50
_MOST_ROWS_AT_ONCE = 2048
_BLANK = " \t\n\u200b\ufeff"
DATE = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?([/.-])(\d\d?|[A-Za-z]{3})\2\d{4}|\d\d?:\d\d(:\d\d)?)([ T][\d:.+ APMZ-]+)?")


class Table:
    """The rows below `line`, under the titles `header`. Its `fields` are the titles under their usual names."""

    def __init__(self, text: Text, separator: str, header: Header) -> None:
        self.text, self.separator, self.header, self.line = text, separator, header.titles, header.last
        self.first_line = header.first
        with errors_at(text.name, self.line, text.unit):
            self.given = text.overrides.roles_among(self.header)
            """The roles that the user gave, by title."""
            self.fields = field_names(self.header, self.given, self._dated())
            self._require_ends()

    def _require_ends(self) -> None:
        """Raise `InputError` unless one column stands for each end, and at most one for the id."""
        if not set(ENDS) <= set(self.fields):
            raise InputError(f"the ends are not both there. {how_to_name_ends(self.header, self._first_rows)}")
        if faults := rivalries(self.header, self.fields, (*ENDS, "id")):
            ends = [title for title, field in zip(self.header, self.fields, strict=True) if field in ENDS]
            advice = [how_to_name_ends(self.header, self._first_rows, ends)] if len(set(ends)) > len(ENDS) else []
            raise InputError(together([*faults, *advice]))

    @property
    def _first_rows(self) -> list[list[str]]:
        return [cells for line, cells in opening(self.text, self.separator) if line > self.line]

    def _dated(self) -> set[int]:
        """The columns that hold dates or times, where others could be the ends instead."""
        names, dated = list(map(field_name, self.header)), set()
        for i, name in enumerate(names):
            if name in ENDS and names.count(name) > 1:
                cells = [cell for row in self._first_rows for cell in row[i : i + 1] if cell]
                dated |= {i} if 2 * sum(bool(DATE.fullmatch(cell)) for cell in cells) >= len(cells) else set()
        return dated


def find_table(text: Text) -> Table | None:
    """The table under the first row that names both a source and a target, or under the titles that the user gave."""
    for separator in separators(text):
        with errors_at(text.name):
            header = find_header(opening(text, separator), separator, text.overrides)
        if header:
            return _titled_by_user(text, separator, header.last) if text.columns else Table(text, separator, header)
    return _titled_by_user(text, *_layout(text)) if text.columns else None


class Sample(NamedTuple):
    """What seem to be the titles of a table whose ends are not known, and the first rows below them."""

    titles: list[str]
    rows: list[list[str]]


def sample_of(text: Text) -> Sample:
    """The titles are the first of the widest rows without a number. There are none if the text is no table."""
    openings = ([cells for _, cells in opening(text, separator)] for separator in separators(text)[:4])
    samples = (
        Sample(cells, rows[i + 1 :])
        for rows in openings
        for i, cells in enumerate(rows[:10])
        if sum(map(bool, cells)) > 1 and not any(map(NUMERIC.fullmatch, cells))
    )
    best = max(samples, key=lambda sample: sum(map(bool, sample.titles)), default=Sample([], []))
    titles = list(filter(None, best.titles))
    is_a_row = len(titles) == 2 and NUMERIC.fullmatch(titles[1].rpartition(" ")[2])  # as "a,b 1" is
    return Sample([], []) if is_a_row else best


def separators(text: Text) -> Sequence[str]:
    """What may lie between the text's cells."""
    return _SEPARATORS if text.first_row is None else ","


def opening(text: Text, separator: str) -> list[Record]:
    """The first rows, among which a header must be."""
    return list(islice(records(text._replace(content=text.content[: 2**17]), separator, strict=False), _HEADER_WITHIN))


def _titled_by_user(text: Text, separator: str, line: int) -> Table:
    """The user's titles replace the file's, which end at `line` if it has any."""
    titles = ["" if name in PASSED_OVER else name for name in text.columns]
    if not set(ENDS) <= {*map(field_name, titles), *(role for role, _ in text.overrides.roles)}:
        raise text.error(None, f'--columns must name a source and a target, and "{",".join(text.columns)}" does not.')
    return Table(text, separator, Header(titles, line, line))


def _layout(text: Text) -> tuple[str, int]:
    """The separator that best fits the user's titles, and the line after which the rows begin."""

    def fit(separator: str) -> tuple[int, int]:
        rows = [cells for _, cells in opening(text, separator)]
        return sum(len(cells) == len(text.columns) for cells in rows), sum(len(cells) > 1 for cells in rows)

    separator = max(separators(text), key=fit)
    rows = [(line, cells) for line, cells in opening(text, separator) if sum(map(bool, cells)) > 1]
    if not (rows := [(line, cells) for line, cells in rows if not cells[0].startswith("#")]):
        raise text.error(None, "--columns was given, but this is no table.")
    (line, first), below = rows[0], [cells for _, cells in rows[1:]]
    has_titles = not any(map(NUMERIC.fullmatch, first)) and any(
        title and all(map(NUMERIC.fullmatch, column)) for title, *column in zip(first, *below, strict=False) if column
    )
    return separator, line if has_titles else line - 1


def records(text: Text, separator: str, strict: bool = True) -> Iterator[Record]:
    """The rows that are not empty, each with its first line. Cells are stripped, and comment lines left out."""
    for lines, rows in blocks(text, separator, strict):
        for line, row in zip(lines, rows, strict=True):
            if not is_idle(cells := stripped(row)):
                yield line, cells


def stripped(cells: Iterable[str]) -> list[str]:
    """The cells without the white space around them."""
    return list(map(str.strip, cells, repeat(_BLANK)))


def is_idle(cells: Sequence[str]) -> bool:
    """Whether a row is empty, or a comment."""
    return not any(cells) or (cells[0].startswith("#") and not any(cells[1:]) and not is_error_value(cells[0]))


def blocks(text: Text, separator: str, strict: bool = True) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
    """The rows as they are written, a few at first and then many at a time, with the first line of each."""
    content = text.content
    if strict:
        limits.check_size(text.name, len(content), content.count("\n"), f"{text.unit}s", content.count(separator))
    if csv.field_size_limit() <= len(content):  # the limit is the whole process's, so it is only ever raised
        csv.field_size_limit(len(content) + 1)
    reader = csv.reader(_lines(content, separator), delimiter=separator, skipinitialspace=separator != "\t")
    line, unbalanced = 1 if text.first_row is None else text.first_row, strict and content.count('"') % 2
    size = _HEADER_WITHIN
    try:
        while rows := list(islice(reader, size)):
            lines: Sequence[int] = range(line, line + len(rows) + 1)
            if text.first_row is None and reader.line_num >= lines[-1]:  # a quoted cell has several lines
                lines = list(accumulate((1 + "".join(row).count("\n") for row in rows), initial=line))
            for at, row in zip(lines, rows, strict=False) if unbalanced else ():
                if any("\n" in cell and separator in cell for cell in row):
                    raise text.error(at, "a quote is opened and never closed.")
            yield lines[:-1], rows
            line, size = lines[-1], min(2 * size, _MOST_ROWS_AT_ONCE)
    except csv.Error as error:
        if strict:
            raise text.error(line, f"not a valid table ({error}).") from None


def _lines(content: str, separator: str) -> Iterator[str]:
    """The lines with their ends, a megabyte at a time: a `StringIO` of the whole would take four bytes a character."""
    start = 0
    while start < len(content):
        end = content.find("\n", start + 2**20) + 1 or len(content)
        block = content[start:end]
        if separator == " " and any(mark in block for mark in ("\t", "  ", " \n", "\n ")):
            block = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", block))
        yield from io.StringIO(block.strip(" ") if separator == " " else block)
        start = end
