"""The requests of a file, taken to mean just what a batch takes them to."""

from __future__ import annotations

import os
import warnings

from viapath.batches.loose_hops import asked_by
from viapath.instances import InputError, Network
from viapath.instances.formats.requests.entries import open_entries
from viapath.instances.formats.sources import Columns
from viapath.instances.formats.tables.cells import Frame
from viapath.instances.formats.tables.overrides import Roles, Where
from viapath.instances.model.question import Question


def read_requests(
    path: str | os.PathLike[str] | Frame,
    network: Network,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | Roles = None,
    where: Where | None = None,
) -> list[Question]:
    """The requests and diverse sets in a file or a DataFrame. Raises `InputError` at the first bad row.

    `sheet`, `columns` and `where` are as for `read`. Unlike its namesake in `viapath.instances`, which can call no
    solver, this drops the loose hops of a GNPy service where no route has them, with a warning.
    """
    requests = []
    for entry in open_entries(path, encoding, sheet, columns, where):
        if not entry.member:
            try:
                request, notes, _ = asked_by(entry, network)
            except InputError as error:
                raise InputError(entry.located(error)) from None
            requests.append(request)
            for note in notes:
                warnings.warn(note, stacklevel=2)
    return requests
