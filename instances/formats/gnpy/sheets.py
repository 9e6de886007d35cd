"""GNPy's defaults for a workbook's table of links."""

from collections.abc import Iterable

from viapath.instances.errors import listed
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.tables.titles import plain_name

_OF_GNPY = {"reverse_distance_km", "fiber_type", "lineic_att", "con_in", "con_out", "pmd"}
_DEFAULT_KM = "80"


def read_as_gnpy_does(draft: Draft, sheet_titles: Iterable[str]) -> None:
    """If the table is GNPy's, an empty distance is 80 km."""
    titles = {plain_name(title): title for title in draft.columns}
    has_signs = not titles.keys().isdisjoint(_OF_GNPY) or {"Nodes", "Links"} <= {*sheet_titles}
    if not (has_signs and titles.keys() >= {"node_a", "node_z", "distance_km"}):
        return
    distances = draft.columns[titles["distance_km"]]
    if blank := [line for line, cell in zip(draft.lines, distances, strict=True) if not cell]:
        draft.columns[titles["distance_km"]] = [cell or _DEFAULT_KM for cell in distances]
        draft.notes.append(
            f"An empty distance was read as {_DEFAULT_KM} km, as GNPy does: {draft.unit} {listed(blank)}."
        )
