"""A result file that is written row by row, and can be finished after any interruption."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Self

from viapath.batches.tasks import Record
from viapath.instances import InputError
from viapath.instances.formats.results.files import Codec


class ForeignFileError(InputError):
    """The rows of a file answer other inputs."""


class Journal:
    """Rows are appended whole, so all that an interruption can leave behind is one torn row at the end."""

    def __init__(self, path: Path, codec: Codec, inputs: str, resume: bool, overwrite: bool, earlier: str = "") -> None:
        """`earlier` is the digest that an earlier release gave to the same inputs, and is accepted as well."""
        if path.is_file() and path.stat().st_size and not (resume or overwrite):
            raise InputError(f"{path} exists. Add --resume to finish it or --overwrite to replace it, or name another.")
        self.path, self.codec, self.inputs = path, codec, inputs
        self._accepted, self._held = (inputs, earlier or inputs), 0
        self._file = path.open("ab", buffering=0)
        try:
            self._lock()
            if resume and path.is_file():
                with path.open("rb") as file:
                    self.codec = codec.continuing(file.readline())
            if path.is_file():
                whole = 0
                for size, row in self._records() if resume else ():
                    whole, self._held = whole + size, self._held + (row is not None)
                self._file.truncate(whole)
            if not (path.is_file() and path.stat().st_size):
                self._write(self.codec.header)
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def complete(
        self, run: Callable[[Iterable[Record]], Generator[Record, None, None]]
    ) -> Generator[Record, None, None]:
        """Each row: first those that the file holds, then the rest, each once the operating system has it.

        `run` is given the rows that are held, and yields them before its own.
        """
        held = (row for _, row in (self._records() if self._held else ()) if row is not None)
        with closing(run(held)) as rows:
            yield from islice(rows, self._held)
            for row in rows:
                stamped = row | {"inputs": self.inputs}
                self._write(self.codec.encode(stamped))
                yield stamped

    def _write(self, text: str) -> None:
        data = text.encode(errors="backslashreplace")
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise InputError(
                f"{self.path}: {error.strerror}. The rows so far are kept: --resume finishes the rest."
            ) from None

    def _lock(self) -> None:
        if sys.platform != "win32" and self.path.is_file():
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{self.path} is being written by another run.") from None
            except OSError:
                pass  # the file system has no locks

    def _records(self) -> Iterator[tuple[int, Record | None]]:
        """The size and the row of each whole record. The header has no row."""
        record, header, first = b"", self.codec.header.encode(), True
        with self.path.open("rb") as file:
            for number, line in enumerate(file, 1):
                if self.codec.is_whole(record := record + line):
                    yield len(record), None if first and record == header else self._decoded(record, number, first)
                    record, first = b"", False
        if first and not self._may_be_ours(record):
            raise self._foreign(1)

    def _may_be_ours(self, torn: bytes) -> bool:
        """Whether a file without one whole record can be the torn beginning of a file of these inputs."""
        opening = self.codec.header.encode() or b'{"'
        if opening.startswith(torn) or not torn.startswith(opening):
            return opening.startswith(torn)
        try:
            return self.codec.decode(torn.decode()).get("inputs") in self._accepted
        except (ValueError, RecursionError):
            return True

    def _decoded(self, record: bytes, line: int, first: bool) -> Record:
        try:
            row = self.codec.decode(record.decode())
        except (ValueError, RecursionError):
            raise self._foreign(line) from None
        if row.get("inputs") not in self._accepted or (first and self.codec.header):
            raise self._foreign(line)
        return row

    def _foreign(self, line: int) -> InputError:
        return ForeignFileError(
            f"{self.path}, line {line}: not made from these inputs (network, requests, methods and limits), "
            "so it cannot be resumed. It was left as it is."
        )
