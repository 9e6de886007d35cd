"""Where a network or requests come from: a text file, a DataFrame, or the right sheet of a workbook."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias

from viapath.instances.errors import InputError, listed, suggestion
from viapath.instances.formats.networks.kml import unzipped
from viapath.instances.formats.networks.sites import header_of_sites
from viapath.instances.formats.tables import printed
from viapath.instances.formats.tables.cells import Frame, frame_text, is_frame
from viapath.instances.formats.tables.finding import find_table, opening
from viapath.instances.formats.tables.overrides import NO_OVERRIDES, Overrides, Roles, Where
from viapath.instances.formats.tables.titles import names_a_cost, sign_of_requests
from viapath.instances.formats.tables.workbooks import Sheet, is_workbook, sheets_of
from viapath.instances.formats.text import ZIP_ARCHIVE, Text, decode, load_bytes
from viapath.instances.names import words

Content: TypeAlias = Literal["links", "requests"]
Columns: TypeAlias = str | Sequence[str] | None
"""Titles, as a list or with commas between them."""

_LINK_WORDS = {"link", "links", "edges", "arcs", "fibres", "fibers", "spans", "topology"}


class Source:
    """A file or DataFrame that has been opened. Only a workbook has `sheets`."""

    def __init__(self, origin: str | os.PathLike[str] | Frame, encoding: str | None = None) -> None:
        self.sheets: list[Sheet] = []
        if is_frame(origin):
            self._whole = frame_text(origin)
        elif not isinstance(origin, str | os.PathLike):
            raise InputError(f"expected a file's name or a DataFrame, not {origin!r:.60}.")
        else:
            self._open(os.fspath(origin), encoding)

    def _open(self, name: str, encoding: str | None) -> None:
        if (data := load_bytes(name)).startswith(ZIP_ARCHIVE):
            data = unzipped(name, data)
        if is_workbook(data):
            self._whole, self.sheets = Text(name, ""), sheets_of(name, data)
        else:
            text = decode(name, data, encoding)
            self._whole = printed.as_csv(text) if printed.is_printed(text) else text

    def text(
        self, wanted: Content, sheet: str | None = None, columns: Columns = None, overrides: Overrides = NO_OVERRIDES
    ) -> Text:
        """The whole text, or that of the sheet which is named or which alone can hold what is wanted."""
        titles = column_titles(columns)
        if sheet is None:
            text = self._likeliest(wanted, bool(titles), overrides) if self.sheets else self._whole
        elif named := self.sheet(sheet):
            text = named.text
        elif known := [each.title for each in self.sheets]:
            hint = f"{suggestion(sheet, known)} Those with something in them are {', '.join(known)}."
            raise self._whole.error(None, f'no sheet "{sheet}".{hint}')
        elif wanted == "links" and self.is_json:
            text = self._whole._replace(sheet=sheet)
        else:
            raise self._whole.error(None, "--sheet was given, but this is no workbook.")
        return text._replace(columns=titles, overrides=overrides)

    @property
    def is_json(self) -> bool:
        """Whether it is JSON, in which a `sheet` is a list."""
        return self._whole.is_json

    def sheet(self, title: str) -> Sheet | None:
        """The sheet with this title, in any case."""
        wanted = str(title).strip().casefold()
        return next((sheet for sheet in self.sheets if sheet.title.strip().casefold() == wanted), None)

    def _likeliest(self, wanted: Content, titled_by_user: bool, overrides: Overrides) -> Text:
        tables = [sheet for sheet in self.sheets if any(sum(map(bool, row)) > 1 for _, row in opening(sheet.text, ","))]
        tables = [sheet._replace(text=sheet.text._replace(overrides=overrides)) for sheet in tables]
        unread = [sheet for sheet in tables if wanted == "links" and not header_of_sites(sheet.text)]
        if not titled_by_user:
            tables = [sheet for sheet in tables if header_of(sheet.text) is not None] or tables
        kinds = {sheet.title: content_of(sheet) for sheet in tables}
        fitting = [sheet for sheet in tables if kinds[sheet.title] == wanted]
        fitting = fitting or [sheet for sheet in tables if kinds[sheet.title] is None] or tables or self.sheets
        chosen, *rivals = [sheet for sheet in fitting if sheet.visible] or fitting
        if rivals:
            titles = ", ".join(sheet.title for sheet in (chosen, *rivals))
            raise self._whole.error(None, f"several sheets could hold the {wanted}. Choose one with --sheet: {titles}.")
        if others := listed(dict.fromkeys(sheet.title for sheet in (*tables, *unread) if sheet is not chosen)):
            note = f"The {wanted} were read from the sheet {chosen.title}, and not from {others}. --sheet chooses."
            return chosen.text._replace(notes=(note,))
        return chosen.text


def split_arguments(columns: Columns | Roles, where: Where | None) -> tuple[Columns, Overrides]:
    """In Python, `columns` stands for --columns or, as a dictionary, for --column."""
    if isinstance(columns, Mapping):
        return None, Overrides.of(columns, where)
    return columns, Overrides.of(None, where)


def column_titles(columns: Columns) -> tuple[str, ...]:
    """The titles one by one."""
    titles = columns.split(",") if isinstance(columns, str) else () if columns is None else columns
    return tuple(str(title).strip() for title in titles)


def header_of(text: Text) -> list[str] | None:
    """A table's titles, if it has a header. They are left out if they contradict each other."""
    try:
        return table.header if (table := find_table(text)) else None
    except InputError:
        return []


def content_of(sheet: Sheet) -> Content | None:
    """What a sheet holds, if its name or its titles tell."""
    header = header_of(sheet.text) or []
    if sign_of_requests([sheet.title]):
        return "requests"
    if names_a_cost(header) or _LINK_WORDS.intersection(words(sheet.title)):
        return "links"
    return "requests" if sign_of_requests(header) else None
