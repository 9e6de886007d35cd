"""Carried cells as the numbers and dates that they spell, so that they sort and sum. Each looks like its text."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

from viapath.instances.formats.results.sheets import Formatted, Value, as_text

_DECIMAL = re.compile(r"-?(0|[1-9]\d*)(?:\.(\d+))?", re.ASCII)
_MOST_DIGITS = 15
"""A spreadsheet keeps no more."""
_DAYS = {
    "%Y-%m-%d": "yyyy-mm-dd",
    "%Y/%m/%d": "yyyy\\/mm\\/dd",
    "%d.%m.%Y": "dd\\.mm\\.yyyy",
    "%d/%m/%Y": "dd\\/mm\\/yyyy",
    "%m/%d/%Y": "mm\\/dd\\/yyyy",
}
_TIMES = {"": "", " %H:%M": " hh:mm", " %H:%M:%S": " hh:mm:ss", "T%H:%M:%S": '"T"hh:mm:ss'}
_FIRST_DAY = datetime(1900, 3, 1)
"""Spreadsheets disagree on earlier ones."""


def typed(cells: Sequence[object]) -> list[Value]:
    """A column's cells. If one of its numbers is a code, such as 007, they all stay texts.

    >>> [str(cell) if isinstance(cell, str) else cell.value for cell in typed(["2.50", "n/a"])], typed(["007", "8"])
    ([2.5, 'n/a'], ['007', '8'])
    """
    texts = ["" if cell is None else str(cell) for cell in cells]
    values: dict[str, Value] = {**_numbers(set(texts)), **_dates(set(texts)), "": None}
    return [
        cell if isinstance(cell, float) and math.isfinite(cell) else values.get(text, as_text(text))
        for cell, text in zip(cells, texts, strict=True)
    ]


def _numbers(texts: set[str]) -> dict[str, Formatted]:
    """A comma may part a list, so it is a decimal mark only beside 0,5, or if each has two digits after it."""
    commas = [text for text in texts if re.fullmatch(r"-?\d+,\d+", text)]
    is_decimal = all(text[-3] == "," for text in commas) or any(re.match("-?0,", text) for text in commas)
    numbers = {}
    for text in texts:
        found = _DECIMAL.fullmatch(text.replace(",", ".") if is_decimal else text)
        if found and len(re.sub(r"\D", "", text).lstrip("0")) <= _MOST_DIGITS:
            numbers[text] = Formatted(float(found[0]), f"0.{'0' * len(found[2])}" if found[2] else "0", text)
        elif text.isdigit():
            return {}
    return numbers


def _dates(texts: set[str]) -> dict[str, Formatted]:
    """01/02/2027 stays a text, unless another cell of its column tells the day from the month."""
    dated = [text for text in texts if re.match(r"\d+([-/.])\d+\1\d+", text)]
    readings = {day: {text: date for text in dated if (date := _date(text, day))} for day in _DAYS}
    day_first, month_first = readings.pop("%d/%m/%Y"), readings.pop("%m/%d/%Y")
    settled = day_first if day_first.keys() > month_first.keys() else {}
    settled = month_first if month_first.keys() > day_first.keys() else settled
    return {text: date for some in (*readings.values(), settled) for text, date in some.items()}


def _date(text: str, day: str) -> Formatted | None:
    for time, shown in _TIMES.items():
        with suppress(ValueError):
            if (moment := datetime.strptime(text, day + time)) >= _FIRST_DAY:
                return Formatted(moment, _DAYS[day] + shown, moment.strftime(day + time))
    return None
