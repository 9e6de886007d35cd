"""Numbers as files spell them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

from viapath.instances.errors import InputError

_NUMBER = re.compile(r"[-+]?(\d++\.?\d*+|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPING = " '’"  # noqa: RUF001
_SPELLINGS = {
    mark: re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}([{other}{_GROUPING}]\d{{3}})+)(\{mark}\d*)?([eE][-+]?\d+)?", re.ASCII)
    for mark, other in ((".", ","), (",", "."))
}
"""How numbers are spelt with each decimal mark."""
_CURRENCY = r"[A-Z]{0,2}[$€£¥₹₩₽]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN"
_QUANTITY = re.compile(
    rf"(?P<sign>[-+]?)(?P<before>{_CURRENCY})? ?(?P<number>[-+]?[.,]?[0-9](?:[0-9.,{_GROUPING}]*[0-9])?) ?"
    rf"(?P<after>(?:[^\W\d_]{{1,12}}\.?|[$€£¥₹₩₽%])?(?: ?/ ?[^\W\d_]{{1,12}})*)"
)


class AmbiguousNumberError(InputError):
    """The cell at this `position` of its column can be read as two numbers."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


def as_number(value: object) -> float | None:
    """A number, or the number that a text plainly spells. NaN and truth values are none."""
    if isinstance(value, str):
        return float(value) if (value.isascii() and value.isdigit()) or _NUMBER.fullmatch(value.strip()) else None
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real | Decimal)):
        return None
    try:
        return float(value) if value == value else None
    except OverflowError:
        return math.inf


def without_unit(cell: str) -> tuple[str, str]:
    """A quantity's number and its unit. Any other cell stays as it is, and has no unit.

    >>> without_unit("-$1,950.50"), without_unit("90 km"), without_unit("d1")
    (('-1,950.50', '$'), ('90', 'km'), ('d1', ''))
    """
    if cell.isdigit() or not (found := _QUANTITY.fullmatch(cell.strip())) or not (found["before"] or found["after"]):
        return cell, ""
    return found["sign"] + found["number"], (found["before"] or "") + found["after"].replace(" ", "")


def plain_numbers(cells: Sequence[Any], separator: str | None) -> list[float | None] | None:
    """A column's numbers, if it has nothing but digits and decimal points that cannot mean anything else."""
    with suppress(TypeError, ValueError):
        if re.fullmatch("[0-9]*" if separator == ";" else "[0-9.]*", "".join(cells)):
            return [float(cell) if cell else None for cell in cells]
    return None


def column_of_numbers(cells: Sequence[str], separator: str | None, name: str) -> list[float | None]:
    """The number in each cell that has one. Only a table, which has a `separator`, has decimal commas.

    Raises `AmbiguousNumberError` unless one unit and one decimal mark fit them all. 0 and -1 need no unit.

    >>> column_of_numbers(["$950", "$1,200", "0", "n/a"], ",", "cost")
    [950.0, 1200.0, 0.0, None]
    """
    if not cells:
        return []
    bare, units = zip(*map(without_unit, cells), strict=True)
    unit, example = next(((unit, cell) for unit, cell in zip(units, cells, strict=True) if unit), ("", ""))
    for position, (number, own) in enumerate(zip(bare, units, strict=True) if unit else ()):
        is_bare = not own and as_number(re.sub(f"[.,{_GROUPING}]", "", number)) not in (None, 0, -1)
        if is_bare or own.casefold() not in ("", unit.casefold()):
            cause = f'the {name} "{cells[position]}" has another unit than "{example}". Use one throughout.'
            raise AmbiguousNumberError(cause, position)
    plain: Sequence[str] = bare
    if "$" in unit or "£" in unit:
        try:  # these are written with a decimal point, unless the column shows otherwise
            plain = with_decimal_points([*bare, "0.5"], ",", name)[:-1]
        except AmbiguousNumberError:
            plain = with_decimal_points(bare, separator or ",", name)
    elif separator:
        if re.match(_CURRENCY, unit):
            with_decimal_points(bare, ";", name)  # €1.200 is as doubtful as €1,200
        plain = with_decimal_points(bare, separator, name)
    return list(map(as_number, plain))


def with_decimal_points(cells: Sequence[str], separator: str, name: str) -> Sequence[str]:
    """A column's numbers spelt plainly, under the one decimal mark that fits them all. Other cells stay as they are.

    >>> with_decimal_points(["1.200", "0,5", "n/a"], ";", "cost")
    ['1200', '0.5', 'n/a']
    """
    if not re.search(f"[{_GROUPING},{'.' * (separator == ';')}]", "\n".join(cells)):
        return cells
    fitting, settled_by = {".", ","}, ""
    for position, cell in enumerate(cells):
        if (marks := {mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)}) and marks != fitting:
            if not marks & fitting:
                cause = f'the {name} "{cell}" has another decimal mark than "{settled_by}". Use one throughout.'
                raise AmbiguousNumberError(cause, position)
            fitting, settled_by = fitting & marks, settled_by or cell
    mark = "," if fitting == {","} or (len(fitting) == 2 and separator == ";") else "."
    if len(fitting) == 2:  # no cell settles it, so the separator does, as long as nothing speaks against that
        for position, cell in enumerate(cells):
            if (other := ".,".replace(mark, "")) in cell and _SPELLINGS[mark].fullmatch(cell):
                readings = f"{cell.replace(other, '')} or {cell.replace(other, mark)}"
                raise AmbiguousNumberError(f'the {name} "{cell}" is ambiguous. Write it as {readings}.', position)
    plain = str.maketrans({**dict.fromkeys(_GROUPING + ".,"), mark: "."})
    return [cell.translate(plain) if _SPELLINGS[mark].fullmatch(cell) else cell for cell in cells]
