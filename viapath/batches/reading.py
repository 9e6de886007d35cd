"""The requests of a file, taken to mean just what a batch takes them to."""

from __future__ import annotations

import os
import warnings

from viapath.batches.loose_hops import asked_by
from viapath.instances import Network
from viapath.instances.formats.requests.entries import Entry, each_request, open_entries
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

    `sheet`, `columns` and `where` are as for `read`. The loose hops of a GNPy service are dropped where no route has
    them, with a warning.
    """

    def read(entry: Entry) -> Question:
        asked = asked_by(entry, network)
        for note in asked.notes:
            warnings.warn(note, stacklevel=4)
        return asked.request

    return each_request(open_entries(path, encoding, sheet, columns, where), read)
