"""The one place where a file's bytes become text."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from viapath.instances.errors import InputError, error_at, suggestion
from viapath.instances.formats import limits
from viapath.instances.formats.tables.overrides import NO_OVERRIDES, Overrides
from viapath.instances.names import plain_text

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0À-ÖØ-öø-ÿœŒ€°–—‘’“”«»]|[À-ÿ]{3}|[a-z][À-Þ]|[a-zA-Z][€°][a-z]")  # noqa: RUF001
"""What Western European text does not look like, and text in another code page does when it is read as such."""
ZIP_ARCHIVE, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""How .xlsx and .xls files begin."""


class Text(NamedTuple):
    """A file's content, with Unix line ends."""

    name: str
    content: str
    notes: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    """The titles that the user gave to the table in it."""
    first_row: int | None = None
    """If it is the CSV of a sheet or a DataFrame, whose places are rows and not lines: the first row's number."""
    overrides: Overrides = NO_OVERRIDES
    set_aside: Mapping[str, frozenset[int]] = {}
    """The rows that its sheet hides or strikes through, by what a note calls them."""
    merged: frozenset[tuple[int, int]] = frozenset()
    """The row's number and the column's position of each cell that is merged with the one above it."""
    sheet: str | None = None
    """If it is JSON, the list of links that the user has named."""

    @property
    def suffix(self) -> str:
        """The extension, without any .gz."""
        return Path(self.name.lower().removesuffix(".gz")).suffix

    @property
    def is_json(self) -> bool:
        """Whether it begins as JSON or JSON Lines do, after any comments."""
        return self.first_row is None and bool(re.match(r"(?:\s*+(?:#|//).*+)*+\s*[\[{]", self.content))

    @property
    def unit(self) -> str:
        """What its places are called."""
        return "line" if self.first_row is None else "row"

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, stripped, with their numbers."""
        limits.check_size(self.name, len(self.content), self.content.count("\n"), "lines")
        for number, match in enumerate(re.finditer(r".*\n?", self.content), 1):
            if line := match[0].strip():
                yield number, line

    def line_at(self, offset: int | None = None) -> int:
        """The number of the line that holds this offset, or of the last line."""
        return self.content.count("\n", 0, len(self.content.rstrip()) if offset is None else offset) + 1

    def error(self, line: int | None, cause: str) -> InputError:
        """An error that names the file and the line."""
        return error_at(self.name, line, cause, self.unit)


def load(path: str | os.PathLike[str], encoding: str | None = None) -> Text:
    """Read a file, which may be gzipped. `encoding` is for files that are not Unicode and do not declare theirs."""
    return decode(os.fspath(path), load_bytes(path), encoding)


def load_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's bytes, decompressed if it is gzipped."""
    name = os.fspath(path)
    try:
        with Path(path).open("rb") as file:
            data = _bounded(name, file, os.fstat(file.fileno()).st_size)
    except FileNotFoundError:
        folder = Path(path).parent
        hint = suggestion(Path(path).name, (p.name for p in folder.iterdir())) if os.access(folder, os.R_OK) else ""
        raise InputError(f"{name}: no such file.{hint}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}.") from None
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _bounded(f"{name}, decompressed", gzip.GzipFile(fileobj=io.BytesIO(data)))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name}: the compressed data is cut short or damaged ({error}).") from None
    return data


def decode(name: str, data: bytes, encoding: str | None = None) -> Text:
    """The text in a file's bytes."""
    if data.startswith((ZIP_ARCHIVE, COMPOUND_FILE)):
        raise InputError(f"{name}: this is a workbook or a zip archive. Save or unpack the table as CSV.")
    content, notes = _as_unicode(name, data, encoding)
    if "\0" in content:
        raise InputError(f"{name}: this is not a text file.")
    content = content.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Text(name, plain_text(content), notes)


def _bounded(name: str, file: io.BufferedIOBase, size: int = 0) -> bytes:
    data = io.BytesIO()
    while max(size, data.tell()) <= limits.MAX_BYTES:
        if not data.write(file.read(2**20)):
            return data.getvalue()
    raise too_large(name)


def too_large(name: str) -> InputError:
    """The error for what exceeds the limit on size."""
    return InputError(f"{name}: larger than the limit of {limits.MAX_BYTES // 2**20} MB.")


def _as_unicode(name: str, data: bytes, fallback: str | None) -> tuple[str, tuple[str, ...]]:
    if fallback:
        _decoded(name, b" " * 4, fallback)  # a misspelt encoding is an error even where none is needed
    if marked := next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None):
        return _decoded(name, data, marked), ()
    start = data[:200]
    for codec, half in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if half.count(0) > len(half) / 2:
            return _decoded(name, data, codec), ()
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError:
        declared = _DECLARED.match(data)
        if codec := fallback or (declared[1].decode() if declared else ""):
            return _decoded(name, data, codec), ()
    guess = Text(name, data.decode("cp1252", errors="replace"))
    advice = "Name its code page with --encoding (such as cp1250 or mac-roman), or save it as UTF-8."
    if odd := _NOT_WESTERN.search(guess.content):
        raise guess.error(guess.line_at(odd.start()), f"the encoding is neither Unicode nor Western European. {advice}")
    word = next(word for word in re.finditer(r'[^ \t\r\n,;"]+', guess.content) if not word[0].isascii())[0][:40]
    return guess.content, (f'{name} is not Unicode, and was read as Windows-1252. If "{word}" looks wrong: {advice}',)


def _decoded(name: str, data: bytes, codec: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{name}, line {line}: not valid {codec} text. Name the encoding with --encoding.") from None
    except LookupError:
        raise InputError(f'{name}: there is no encoding "{codec}". Try cp1252, cp1250 or utf-8.') from None
