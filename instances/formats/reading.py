"""Reading networks, requests and results."""

from __future__ import annotations

import os
import re
from pathlib import Path

from viapath.instances.collections import bundled, steinlib
from viapath.instances.diverse.request import Question
from viapath.instances.errors import InputError
from viapath.instances.formats.cells import Frame, is_frame
from viapath.instances.formats.networks.assembly import assemble
from viapath.instances.formats.networks.link_list import add_sites, read_frame
from viapath.instances.formats.networks.recognition import parse
from viapath.instances.formats.requests import open_entries
from viapath.instances.formats.results import stored_results
from viapath.instances.formats.sources import Columns, Source, column_titles
from viapath.instances.formats.text import load
from viapath.instances.network import Network
from viapath.instances.result import Result


def read(
    source: str | os.PathLike[str] | Frame,
    *,
    cost: str | None = None,
    directed: bool = False,
    paired: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns = None,
) -> Network:
    """Read a network from a file or a DataFrame, or by a name such as "sndlib:polska". docs/formats.md has the rules.

    `cost` names the attribute to minimise, and `directed` reads each row as an arc. `paired` says whether opposite
    rows are the two directions of one link; by default the file decides. `encoding` is the code page of a file that
    is not Unicode, `sheet` a workbook's sheet, and `columns` a table's titles in order, as "id,source,target,cost".
    What the reader had to decide is in the network's `notes`.

    >>> read("sndlib:polska")
    <Network sndlib:polska: 12 nodes, 18 links, undirected, costed by length>
    """
    if is_frame(source) and sheet is None:
        return assemble(read_frame(source, column_titles(columns)), cost, directed, paired)
    if isinstance(source, str | os.PathLike):
        collection, colon, name = os.fspath(source).partition(":")
        if colon and re.fullmatch(r"[A-Za-z]{2,}", collection) and not Path(source).exists():
            if sheet is not None or columns is not None:
                raise InputError(f"{source} is no table, so --sheet and --columns do not apply to it.")
            if collection.lower() != "steinlib":
                return assemble(
                    bundled.draft(collection.lower(), name, directed and not paired), cost, directed, paired
                )
            source = steinlib.locate(name)
    opened = Source(source, encoding)
    draft = parse(opened.text("links", sheet, columns))
    if opened.sheets:
        add_sites(draft, (each.text for each in opened.sheets if each.text.name != draft.name))
    return assemble(draft, cost, directed, paired)


def read_requests(
    path: str | os.PathLike[str] | Frame,
    network: Network,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns = None,
) -> list[Question]:
    """The requests in a JSON Lines, JSON or CSV file, a workbook or a DataFrame.

    `sheet` and `columns` are as for `read`. Rows that `diverse_from` joins give one `DiverseSet`. Raises
    `InputError` at the first bad row.
    """
    requests = []
    for entry in open_entries(path, encoding, sheet, columns):
        try:
            if not entry.member:
                requests.append(entry.request(network))
        except InputError as error:
            raise InputError(entry.located(error)) from None
    return requests


def read_results(path: str | os.PathLike[str]) -> list[Result]:
    """The results in a JSON Lines or CSV file that `viapath batch` wrote."""
    return list(stored_results(load(path)))
