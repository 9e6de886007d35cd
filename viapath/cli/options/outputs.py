"""Checks on the files that a command is to write, made before it solves anything."""

from __future__ import annotations

import errno
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from viapath.cli.options.bundles import refuse
from viapath.cli.output import notice
from viapath.instances import InputError
from viapath.instances.collections import steinlib

ROW_FORMATS = {"jsonl": "JSON Lines", "csv": "CSV", "xlsx": "a workbook"}
_NAMED_FORMATS = {".jsonl": "jsonl", ".ndjson": "jsonl", ".csv": "csv", ".json": "json", ".tsv": "tsv", ".xlsx": "xlsx"}
_OTHER_FORMATS = re.compile(
    r"\.(xl[st][xmb]?|ods|numbers|parquet|feather|arrow|h5|pkl|pickle|db|sqlite3?|gz|bz2|xz|zst|zip|7z|tar|tgz"
    r"|xml|html?|ya?ml|toml|md|tex|docx?|pdf|svg|png|jpe?g|geojson|kml|gpkg|shp|gml|graphml|lp|mps)"
)


def check_outputs(
    outputs: Iterable[Path | None], inputs: Iterable[str | Path | None], *, folders: Iterable[Path | None] = ()
) -> None:
    """Raise `InputError` unless each output can be written, and is neither an input nor another output.

    `inputs` are paths or network names, as they were typed. `folders` are those that the command makes if they are
    missing. What does not exist yet is made and removed again, because only the file system knows which names it
    accepts and which it takes for the same.
    """
    taken = [(path, f"the input {name}") for name in inputs if name and (path := _file_of(name))]
    with ExitStack() as undo:
        for folder in filter(None, folders):
            with _writing(folder):
                _try_folder(folder, undo)
        for output in filter(None, outputs):
            with _writing(output):
                for path, role in taken:
                    if output.is_file() and output.samefile(path):
                        raise InputError(f"{output} would replace {role}. Name another file.")
                _try_file(output, undo)
            taken.append((output, f"the other output, {output}"))


def require_new(out: Path | None, overwrite: bool) -> None:
    """Raise `InputError` if a file that is written whole would replace one without --overwrite."""
    if not out:
        refuse(["overwrite"], "without --out")
    elif out.is_file() and out.stat().st_size and not overwrite:
        raise InputError(f"{out} exists. Add --overwrite to replace it, or name another.")


def row_format(out: Path | None, resume: bool, asked: str | None, among: Sequence[str]) -> str:
    """The format to write rows in: the one that was `asked` for, else the one that the name says, else JSON Lines.

    A name that promises a format which is not `among` those on offer is refused, unless an earlier release, which
    took any name, has begun the file.
    """
    suffix = out.suffix.lower() if out else ""
    named, other = _NAMED_FORMATS.get(suffix), _OTHER_FORMATS.fullmatch(suffix)
    is_begun = bool(resume and out and out.is_file())
    if out and is_begun and named == "xlsx" and _is_text(out):
        among = [form for form in among if form != "xlsx"]
    form = asked or (named if named and named in among else "jsonl")
    if out and form != named and (other or (named and not asked)):
        if not is_begun:
            names = " or ".join(f"{out.with_suffix(f'.{name}')} for {ROW_FORMATS[name]}" for name in among)
            raise InputError(f"{out}: this command does not write {suffix} files. Name it {names}.")
        notice(f"note: {out} is resumed as {ROW_FORMATS.get(form, form)}, whatever its name says.")
    return form


def require_json_lines(out: Path | None, resume: bool) -> None:
    """Raise `InputError` if the name of a file of JSON Lines promises another format."""
    row_format(out, resume, None, ["jsonl"])


def _is_text(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(1) in (b"{", b"i")  # a JSON object, or a header that begins with id


def _file_of(name: str | Path) -> Path | None:
    if Path(name).exists():
        return Path(name)
    collection, _, instance = str(name).partition(":")
    return steinlib.locate(instance) if collection.lower() == "steinlib" else None


def _try_folder(folder: Path, undo: ExitStack) -> None:
    for level in (*reversed(folder.parents), folder):
        if not level.exists():
            level.mkdir()
            undo.callback(level.rmdir)
    tempfile.TemporaryFile(dir=folder).close()


def _try_file(output: Path, undo: ExitStack) -> None:
    if output.is_dir():
        raise InputError(f"{output} is a folder. Name a file in it.")
    if output.is_file():
        output.open("ab").close()
    elif output.exists():  # a pipe or a device, to which being opened would mean something
        if not os.access(output, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    else:
        target = Path(os.path.realpath(output))  # it may be a link to a file that is yet to be made
        if not target.parent.exists():
            raise InputError(f"{output} cannot be written: there is no folder {target.parent}. Make it first.")
        target.touch(exist_ok=False)
        undo.callback(target.unlink)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
