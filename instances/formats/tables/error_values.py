"""What a spreadsheet shows where it has no value, such as #REF!. That is never an empty cell, and never zero."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its value."""

_ERROR_VALUE = re.compile(
    r"#(?:N/[ABD]|NV|[¡¿]?[^\W\da-z_][^\Wa-z]*(?:[/ ][^\Wa-z]+)?[!?]|#{3,}|GETTING_DATA)|Err:\d{3}"
)
"""As Excel and LibreOffice write them, in English and in other languages, and as ##### for a column too narrow."""


def is_error_value(cell: object) -> bool:
    """Whether a cell holds one.

    >>> [is_error_value(cell) for cell in ("#DIV/0!", "#BEZUG!", "#N/A", "#7", "N/A")]
    [True, True, True, False, False]
    """
    return isinstance(cell, str) and _ERROR_VALUE.fullmatch(cell) is not None


def first_error_value(cells: Sequence[Any]) -> int | None:
    """The position of the first cell that holds one."""
    with suppress(TypeError):  # where all are texts, one look at the whole mostly settles it
        if "#" not in (whole := "".join(cells)) and "Err:" not in whole:
            return None
    marked = ((i, cell) for i, cell in enumerate(cells) if type(cell) is str and cell[:1] in "#E")
    return next((i for i, cell in marked if is_error_value(cell)), None)


def no_value(subject: str, cell: object) -> str:
    """The cause of the error, for a cell that `subject` names."""
    if cell == UNCALCULATED:
        return f"{subject} is a formula without a saved value. Open the workbook, recalculate it, and save it again."
    return f"{subject} is the error value {cell}. Correct the cell, or clear it if it should be empty."
