"""Result files: JSON Lines, a table or a workbook."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple, Protocol

from viapath.instances.errors import InputError
from viapath.instances.formats.requests.entries import json_rows
from viapath.instances.formats.results.rows import fitness, table_rows
from viapath.instances.formats.sources import Source
from viapath.instances.formats.text import Text
from viapath.instances.model.result import Result
from viapath.instances.model.shown import misstated


class Codec(Protocol):
    """How rows are written to a file, and read back."""

    header: str

    def continuing(self, first_line: bytes) -> Codec:
        """The codec for a file that begins so: this one, or that of the earlier release which wrote it."""

    def encode(self, row: Mapping[str, Any]) -> str:
        """One record, with its line end."""

    def decode(self, record: str) -> dict[str, Any]:
        """The row in one record. Raises `ValueError`."""

    def is_whole(self, record: bytes) -> bool:
        """Whether these lines make a record."""


class JsonLines:
    """One JSON object a line."""

    header = ""

    def continuing(self, first_line: bytes) -> JsonLines:
        return self

    def encode(self, row: Mapping[str, Any]) -> str:
        return json.dumps(row) + "\n"

    def decode(self, record: str) -> dict[str, Any]:
        if not isinstance(row := json.loads(record), dict):
            raise ValueError("not an object")
        return row

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n")


class StoredRow(NamedTuple):
    """A result, with its place in its file and the digest of its inputs."""

    place: str
    result: Result
    inputs: str | None


def results_text(path: str | os.PathLike[str], encoding: str | None = None) -> Text:
    """The text of a file of results; of a workbook, that of the sheet which has them."""
    source = Source(path, encoding)
    if not source.sheets:
        return source.text("requests")
    return max(source.sheets, key=lambda sheet: (fitness(sheet.text), sheet.visible)).text


def stored_results(text: Text) -> Iterator[Result]:
    """The results in a file that `batch` or `solve --json` wrote. A table that shows other ones is refused."""
    return (row.result for row in unedited_rows(text))


def unedited_rows(text: Text) -> Iterator[StoredRow]:
    """The same, with their places."""
    for row in stored_rows(text):
        place, result, _ = row
        for fault in misstated(result) if result.shown else ():
            way_out = "To change a route, list its links in the request's column via_links, and run the batch again."
            raise InputError(f"{place} has been edited: {fault}. {way_out}")
        yield row


def stored_rows(text: Text) -> Iterator[StoredRow]:
    """The results as they are stored, whatever a table shows of them."""
    for place, row in json_rows(text, "results") if text.is_json or not text.content.strip() else table_rows(text):
        if isinstance(row, InputError):
            raise row
        for each in row["results"] if is_a_plan(row) else [row]:  # type: ignore[index]
            fields = each if isinstance(each, dict) else {}
            try:
                yield StoredRow(place, Result.from_dict(fields), fields.get("inputs"))
            except InputError as error:
                raise InputError(f"{place}: {error}") from None


def is_a_plan(row: object) -> bool:
    """Whether a JSON value is a whole plan, which stands for its results."""
    return isinstance(row, dict) and "loads" in row and isinstance(row.get("results"), list)


def stored_plan(text: Text) -> Any:
    """The JSON object of a plan, if the text is one."""
    return (
        next((row for _, row in islice(json_rows(text, "results"), 1) if is_a_plan(row)), None)
        if text.is_json
        else None
    )
