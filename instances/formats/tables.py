"""Tables as people and spreadsheets save them: any usual separator, title rows, and empty rows and columns."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from viapath.instances.formats.text import Text

SEPARATORS = (",", ";", "\t", "|", " ")
"""A space stands for any run of white space."""

_HEADER_WITHIN = 50
_SYNONYMS = {
    "source": "src from start origin tail u a node1 node_1 node_a a_end from_node source_node start_node site_a",
    "target": "dst tgt to end dest destination head v b z node2 node_2 node_b node_z b_end z_end to_node target_node "
    "end_node site_b site_z",
    "id": "link link_id linkid edge edge_id request request_id",
    "srlg": "srlgs risk_group risk_groups",
    "protect": "protection",
    "minimize": "minimise",
    "via": "via_nodes",
    "via_links": "via_link",
    "avoid": "avoid_nodes",
    "avoid_links": "avoid_link",
}
_FIELDS = {synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms.split()}
_BLANK = " \t\n\u200b\ufeff"


class Table(NamedTuple):
    """A table whose header has been found."""

    text: Text
    separator: str
    header: list[str]
    """The titles as they are written."""
    line: int

    @property
    def fields(self) -> list[str]:
        """The titles under their usual names."""
        return [field_name(title) for title in self.header]

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The rows below the header, each with its line."""
        return ((line, cells) for line, cells in records(self.text, self.separator) if line > self.line)

    def by_field(self, cells: list[str]) -> dict[str, str] | None:
        """A row's cells under their fields, or None if one lies under no title. The first column may be an index."""
        fields = self.fields + [""] * (len(cells) - len(self.header))
        if any(cell and not field for field, cell in islice(zip(fields, cells, strict=False), 1, None)):
            return None
        return {field: cell for field, cell in zip(fields, cells, strict=False) if field}


def field_name(title: str) -> str:
    """The usual name of a column or field.

    >>> [field_name(title) for title in ("From", "Via links", "Length (km)")]
    ['source', 'via_links', 'length_km']
    """
    name = "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())) or title
    return _FIELDS.get(name, name)


def find_table(text: Text) -> Table | None:
    """The table under the first row that names both a source and a target, if there is such a row."""
    start = text._replace(content="\n".join(text.content.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]))
    for separator in SEPARATORS:
        for line, cells in records(start, separator, strict=False):
            cells = cells[1:] if separator == " " and cells[0] == "#" else cells
            fields = [field_name(cell) for cell in cells]
            if _is_header(cells, fields):
                for field in {field for field in fields if field and fields.count(field) > 1}:
                    raise text.error(line, f"two columns stand for {field}. Rename or remove one.")
                return Table(text, separator, cells, line)
    return None


def _is_header(cells: list[str], fields: list[str]) -> bool:
    """Nodes may be called a and b, so a row with a number is data. With one-letter titles, a third must be there."""
    lettered = any(len(cell) == 1 and field in ("source", "target") for cell, field in zip(cells, fields, strict=True))
    if lettered and not {"cost", "weight", "length", "w", "id", "via", "protect"}.intersection(fields):
        return False
    return {"source", "target"} <= set(fields) and not any(re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in cells)


def records(text: Text, separator: str, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, each with its first line. Cells are stripped, and comment lines left out."""
    content = text.content
    if separator == " ":
        content = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", re.sub(r"[ \t]+", " ", content))
    reader, line = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=separator != "\t"), 1
    try:
        for row in reader:
            cells = [cell.strip(_BLANK) for cell in row]
            if strict and any("\n" in cell and separator in cell for cell in row) and content.count('"') % 2:
                raise text.error(line, "a quote is opened and never closed.")
            if any(cells) and not (cells[0].startswith("#") and not any(cells[1:])):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise text.error(line, f"not a valid table ({error}).") from None
