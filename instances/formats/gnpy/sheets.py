"""What a workbook adds to its table of links: a sheet of sites, and GNPy's defaults."""

from collections.abc import Iterable

from viapath.instances.errors import listed
from viapath.instances.formats.networks.coordinates import DEGREES, named_degrees
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.sources import header_of_sites
from viapath.instances.formats.tables.finding import records
from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.formats.text import Text

_SITE_TITLES = ("city", "name", "node", "site", "label", "id", "node_id", "site_name", "node_name")
_OF_GNPY = {"reverse_distance_km", "fiber_type", "lineic_att", "con_in", "con_out", "pmd"}
_DEFAULT_KM = "80"


def add_sites(draft: Draft, sheets: Iterable[Text]) -> None:
    """Take the nodes' coordinates from any sheet that lists them, as GNPy's "Nodes" does."""
    nodes = {*draft.sources, *draft.targets}
    for text in sheets:
        if not (header := header_of_sites(text)):
            continue
        line, titles = header
        names = list(map(plain_name, titles))
        sites = [dict(zip(names, row, strict=False)) for at, row in records(text, ",") if at > line]
        _place(draft, sites, nodes)
        for title, name in zip(titles, names, strict=True):
            if title and any(site.get(name) for site in sites):
                role = "coordinates" if any(name in pair for pair in DEGREES) else None
                draft.node_roles[title] = "name" if name in _SITE_TITLES else role
    draft.geographic = bool(draft.positions)


def _place(draft: Draft, sites: Iterable[dict[str, str]], nodes: set[object]) -> None:
    for site in sites:
        name = next((site[title] for title in _SITE_TITLES if site.get(title) in nodes), None)
        if name and (position := named_degrees(site)):
            draft.positions[name] = position
        if name and site.get("type", "").lower() == "roadm":
            draft.aliases[name] = [f"roadm {name}"]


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
