"""Excel workbooks, as one table for each sheet."""

from __future__ import annotations

from typing import NamedTuple

from viapath.instances.errors import InputError
from viapath.instances.formats.text import COMPOUND_FILE, ZIP_ARCHIVE, Text


class Sheet(NamedTuple):
    """A worksheet that has something in it."""

    title: str
    text: Text
    visible: bool


def is_workbook(data: bytes) -> bool:
    """Whether these bytes begin as those of an .xlsx or .xls file do."""
    return data.startswith((ZIP_ARCHIVE, COMPOUND_FILE))


def sheets_of(name: str, data: bytes) -> list[Sheet]:
    """The sheets of a workbook."""
    if data.startswith(ZIP_ARCHIVE):
        from viapath.instances.formats.tables.xlsx import grids_of
    else:
        from viapath.instances.formats.tables.xls import grids_of
    try:
        grids = list(grids_of(name, data))
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        cause = f"this is no Excel workbook, or it is cut short or damaged, or has a password ({error})."
        raise InputError(f"{name}: {cause} Save the table as .xlsx or CSV.") from None
    if not grids:
        raise InputError(f"{name}: the workbook is empty.")
    return [Sheet(grid.title, grid.text(f"{name}, sheet {grid.title}"), grid.visible) for grid in grids]
