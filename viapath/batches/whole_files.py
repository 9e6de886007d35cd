"""Result files that can only be written whole. Until they are, the rows gather in a journal beside them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from viapath.batches.journal import ForeignFileError
from viapath.batches.pairing import paired
from viapath.instances import InputError, Result
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.formats.results.files import JsonLines, results_text, stored_rows


def journal_of(path: Path) -> Path:
    """Where the rows gather, as JSON Lines."""
    return path.with_name(f"{path.name}.part")


def is_finished(path: Path) -> bool:
    """Whether the file has been written, and no later run has begun to replace it."""
    return path.is_file() and path.stat().st_size > 0 and not journal_of(path).exists()


def finish(path: Path, content: bytes) -> None:
    """Write the file, and only then let go of its journal."""
    try:
        path.write_bytes(content)
    except OSError as error:
        kept = f"The rows are kept in {journal_of(path)}: --resume writes it from them."
        raise InputError(f"{path}: {error.strerror}. {kept}") from None
    journal_of(path).unlink(missing_ok=True)


@contextmanager
def reopened(workbook: Path, entries: Iterable[Entry]) -> Iterator[int]:
    """Put a finished workbook's rows back into a journal, up to the first that it lacks, and say how many those are.

    If they turn out to answer other inputs, the journal goes again.
    """
    rows = [(row.result, row.inputs) for row in stored_rows(results_text(workbook))]
    digests = {inputs for _, inputs in rows}
    held: list[Result] = []
    for entry, result in paired(entries, (result for result, _ in rows)):
        if not (entry and result):
            break
        held.append(result)
    foreign = InputError(f"{workbook} was not made from these inputs, so it cannot be resumed. It was left as it is.")
    if len(digests) > 1 or (rows and not held):
        raise foreign
    inputs = next(iter(digests), None)
    records = (JsonLines().encode(result.to_dict() | {"inputs": inputs}) for result in held)
    journal_of(workbook).write_text("".join(records), encoding="utf-8")
    try:
        yield len(held)
    except ForeignFileError:
        journal_of(workbook).unlink()
        raise foreign from None
