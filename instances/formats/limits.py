"""What a file may hold. Each limit is far above real use, and is checked before the memory is taken."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from viapath.instances.errors import InputError

MAX_BYTES = 256 * 2**20
"""For a file as it is stored, and again after decompression."""
MAX_DEPTH = 64
"""Nested JSON values, XML elements or GML lists."""
MAX_NODES = 2_000_000
"""The node count that a header may declare."""
MAX_RECORDS = 6_000_000
"""The lines of a list, or the objects, elements or lists of JSON, XML or GML."""
MAX_VALUES = 50_000_000
"""The cells of a table, or the values of a document."""
MAX_CELLS = 20_000_000
"""The rows times the columns of a workbook's sheets, together."""

_BYTES_A_RECORD = 300
"""The least that a record takes while it is read, beside its text."""
_WORTH_ASKING = 2**26


def check_size(name: str, characters: int, records: int, noun: str, values: int = 0) -> None:
    """Refuse a text with too many `records`, which are called `noun`, or one that free memory cannot hold."""
    for count, limit, what in ((records, MAX_RECORDS, noun), (values, MAX_VALUES, "values")):
        if count > limit:
            raise InputError(f"{name}: its {count:,} {what} are more than the limit of {limit:,}.")
    needed = characters + records * _BYTES_A_RECORD
    if needed > _WORTH_ASKING and needed > (free := _free_memory()):
        raise InputError(
            f"{name}: its {records:,} {noun} need at least {needed // 2**20:,} MB of memory, "
            f"which is beyond the limit of {free // 2**20:,} MB that this process can still take."
        )


def check_cells(name: str, height: int, width: int, before: int) -> int:
    """The cells of a workbook with one more sheet of this extent, unless they are too many."""
    if before + height * width > MAX_CELLS:
        raise InputError(
            f"{name}: a sheet spans {height:,} rows and {width:,} columns, which takes the workbook beyond the limit "
            f"of {MAX_CELLS:,} cells. Delete any stray cell far from the table."
        )
    return before + height * width


def _free_memory() -> int:
    import psutil

    free: int = psutil.virtual_memory().available + psutil.swap_memory().free
    if sys.platform == "linux":
        process = psutil.Process()
        if (cap := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            free = min(free, cap - process.memory_info().vms)
    return max(free, 0)


@contextmanager
def within_memory(name: object) -> Iterator[None]:
    """For a file within the limits that proves too large for this machine all the same."""
    try:
        yield
    except MemoryError:
        raise InputError(f"{name}: too large for the memory that this process may take.") from None
