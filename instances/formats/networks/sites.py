"""A workbook's sheet of sites, which gives the nodes their coordinates and risk groups."""

from collections.abc import Collection, Iterable

from viapath.instances.errors import listed
from viapath.instances.formats.networks.coordinates import DEGREES, named_degrees
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.tables.finding import opening, records
from viapath.instances.formats.tables.headers import Record, is_header
from viapath.instances.formats.tables.overrides import find_title
from viapath.instances.formats.tables.titles import plain_name, sign_of_requests
from viapath.instances.formats.text import Text

_NAMING = ("city", "name", "node", "site", "label", "id", "node_id", "site_id", "site_name", "node_name")
_NAMING_A_DEVICE = ("router", "device", "host", "hostname", "pop")
_ROLES = dict.fromkeys((*_NAMING, *_NAMING_A_DEVICE), "name") | {
    name: "coordinates" for pair in DEGREES for name in pair
}


def header_of_sites(text: Text) -> Record | None:
    """The row of a sheet that has titles for a latitude and a longitude, or for a site and its risk groups."""
    given = [title for role, title in text.overrides.roles if role == "srlg"]
    for line, titles in opening(text, ","):
        names = list(map(plain_name, titles))
        has_groups = any(map(names_risk_groups, titles)) or any(find_title(title, titles) for title in given)
        lists_groups = has_groups and "name" in map(_ROLES.get, names) and not is_header(titles, text.overrides)
        if (lists_groups and not sign_of_requests(titles)) or named_degrees(dict.fromkeys(names, 0)):
            return line, titles
    return None


def add_sites(draft: Draft, sheets: Iterable[Text]) -> None:
    """Take the nodes' attributes from any sheet that lists them, as GNPy's "Nodes" does."""
    nodes = {*draft.sources, *draft.targets}
    for text in sheets:
        if header := header_of_sites(text):
            _add_sheet(draft, text, header, nodes)
    draft.geographic = bool(draft.positions)


def _add_sheet(draft: Draft, text: Text, header: Record, nodes: Collection[object]) -> None:
    line, titles = header
    names, strangers = list(map(plain_name, titles)), []
    for at, row in (record for record in records(text, ",") if record[0] > line):
        site, cells = dict(zip(names, row, strict=False)), list(zip(titles, row, strict=False))
        node = next((site[name] for name, role in _ROLES.items() if role == "name" and site.get(name) in nodes), None)
        if node is None:
            strangers += [at] * any(cell and names_risk_groups(title) for title, cell in cells)
            continue
        for title, cell in cells:
            draft.describe_node(node, {title: cell} if title else {})
        if position := named_degrees(site):
            draft.positions[node] = position
        if site.get("type", "").lower() == "roadm":
            draft.aliases[node] = [f"roadm {node}"]
    draft.node_roles |= {title: _ROLES[name] for title, name in zip(titles, names, strict=True) if name in _ROLES}
    if strangers:
        draft.notes.append(f"{text.name} gives risk groups to sites at which no link ends: row {listed(strangers)}.")
