"""Reading networks, requests and results."""

from __future__ import annotations

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from viapath.instances.collections import bundled, steinlib
from viapath.instances.errors import InputError
from viapath.instances.formats.gnpy.sheets import read_as_gnpy_does
from viapath.instances.formats.limits import within_memory
from viapath.instances.formats.networks.assembly import assemble
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.link_list import read_frame
from viapath.instances.formats.networks.recognition import parse
from viapath.instances.formats.networks.sites import add_sites
from viapath.instances.formats.requests.entries import each_request, open_entries
from viapath.instances.formats.results.files import results_text, stored_results
from viapath.instances.formats.sources import Columns, Source, column_titles, split_arguments
from viapath.instances.formats.tables.cells import Frame, is_frame
from viapath.instances.formats.tables.overrides import Overrides, Roles, Where
from viapath.instances.model.fields import as_amount
from viapath.instances.model.network import Network
from viapath.instances.model.question import Question
from viapath.instances.model.result import Result

_MANY_OBJECTS = 100_000


def read(
    source: str | os.PathLike[str] | Frame,
    *,
    cost: str | None = None,
    directed: bool = False,
    paired: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | Roles = None,
    where: Where | None = None,
    snap: float | None = None,
) -> Network:
    """Read a network from a file or a DataFrame, or by a name such as "sndlib:polska".

    `cost` names the attribute to minimise, and `directed` reads each row as an arc. `paired` says whether opposite
    rows are the two directions of one link; by default the file decides. `encoding` is the code page of a file that
    is not Unicode, and `sheet` a workbook's sheet. `columns` gives columns their roles, as {"srlg": "Trench"}, or is
    all of a table's titles in order, as "id,source,target,cost". `where` keeps some rows, as {"Status": "In service"}.
    On a map, ends of lines within `snap` metres are one node; the default is 10.
    What the reader had to decide is in the network's `notes`, and each column's role in its `columns`.
    docs/reference/formats.md has the rules.

    >>> read("sndlib:polska")
    <Network sndlib:polska: 12 nodes, 18 links, undirected, costed by length>
    """
    titles, overrides = split_arguments(columns, where)
    return read_network(source, cost, directed, paired, encoding, sheet, titles, overrides._replace(snap=snap))


def read_network(
    source: str | os.PathLike[str] | Frame,
    cost: str | None,
    directed: bool,
    paired: bool | None,
    encoding: str | None,
    sheet: str | None,
    columns: Columns,
    overrides: Overrides,
) -> Network:
    """`read`, for the command line, which may give both --columns and --column."""
    if overrides.snap is not None:
        overrides = overrides._replace(snap=as_amount("snap", overrides.snap))
    with within_memory("the DataFrame" if is_frame(source) else source), _without_collection():
        draft = _draft(source, directed and not paired, encoding, sheet, columns, overrides)
        if overrides.snap is not None and not draft.courses:
            raise draft.error(None, "--snap was given, but this is no GeoJSON or KML.")
        return assemble(draft, cost, directed, paired, overrides)


def _draft(
    source: str | os.PathLike[str] | Frame,
    as_arcs: bool,
    encoding: str | None,
    sheet: str | None,
    columns: Columns,
    overrides: Overrides,
) -> Draft:
    if is_frame(source) and sheet is None:
        return read_frame(source, column_titles(columns), overrides)
    if isinstance(source, str | os.PathLike):
        collection, colon, name = os.fspath(source).partition(":")
        if colon and re.fullmatch(r"[A-Za-z]{2,}", collection) and not Path(source).exists():
            if sheet is not None or columns is not None:
                raise InputError(f"{source} is no table, so --sheet and --columns do not apply to it.")
            if collection.lower() != "steinlib":
                return bundled.draft(collection.lower(), name, as_arcs)
            source = steinlib.locate(name)
    opened = Source(source, encoding)
    draft = parse(opened.text("links", sheet, columns, overrides))
    read_as_gnpy_does(draft, [each.title for each in opened.sheets])
    if opened.sheets:
        add_sites(
            draft, (each.text._replace(overrides=overrides) for each in opened.sheets if each.text.name != draft.name)
        )
    return draft


@contextmanager
def _without_collection() -> Iterator[None]:
    """Reading makes millions of objects and no cycles, so Python's collector would only go over them in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()  # together, these make the new objects old ones, which are seldom looked at
        if was_enabled:
            gc.enable()


def read_requests_as_written(
    path: str | os.PathLike[str] | Frame,
    network: Network,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | Roles = None,
    where: Where | None = None,
) -> list[Question]:
    """The requests in a JSON Lines, JSON or CSV file, a workbook or a DataFrame.

    `sheet`, `columns` and `where` are as for `read`. Rows that `diverse_from` joins give one `DiverseSet`. Raises
    `InputError` at the first bad row. Unlike `viapath.read_requests`, it keeps all the loose hops of GNPy's services.
    """
    return each_request(open_entries(path, encoding, sheet, columns, where), lambda entry: entry.request(network))


def read_results(path: str | os.PathLike[str]) -> list[Result]:
    """The results in a JSON Lines file, CSV file or workbook that viapath wrote."""
    return list(stored_results(results_text(path)))
