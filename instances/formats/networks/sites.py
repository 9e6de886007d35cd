"""A workbook's sheet of sites, which gives the nodes their coordinates and risk groups."""

import re
from collections.abc import Collection, Iterable, Sequence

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
_MEMBERS = re.compile(r"members?|(member_)?(node|site|router|link|circuit|span)s?(_ids?)?")


def header_of_sites(text: Text) -> Record | None:
    """The row of a sheet that has titles for a latitude and a longitude, or for a site and its risk groups."""
    for line, titles in opening(text, ","):
        names = list(map(plain_name, titles))
        has_groups = bool(_titles_of_groups(text, titles))
        lists_groups = has_groups and "name" in map(_ROLES.get, names) and not is_header(titles, text.overrides)
        if (lists_groups and not sign_of_requests(titles)) or named_degrees(dict.fromkeys(names, 0)):
            return line, titles
    return None


def _titles_of_groups(text: Text, titles: Sequence[str]) -> set[str | None]:
    given = (find_title(title, titles) for role, title in text.overrides.roles if role == "srlg")
    return {*filter(names_risk_groups, titles), *filter(None, given)}


def _lists_members(text: Text) -> bool:
    """Whether a sheet has titles for risk groups and for their members, and is no table of links or requests."""
    return any(
        _titles_of_groups(text, titles)
        and any(_MEMBERS.fullmatch(plain_name(title)) for title in titles)
        and not (is_header(titles, text.overrides) or sign_of_requests(titles))
        for _, titles in opening(text, ",")
    )


def add_sites(draft: Draft, sheets: Iterable[Text]) -> None:
    """Take the nodes' attributes from any sheet that lists them, as GNPy's "Nodes" does."""
    nodes = {*draft.sources, *draft.targets}
    for text in sheets:
        if header := header_of_sites(text):
            _add_sheet(draft, text, header, nodes)
        elif _lists_members(text):
            draft.lists_of_members.append(text.name)
    draft.geographic = bool(draft.positions)


def _add_sheet(draft: Draft, text: Text, header: Record, nodes: Collection[object]) -> None:
    line, titles = header
    names, of_groups = list(map(plain_name, titles)), _titles_of_groups(text, titles)
    for at, row in (record for record in records(text, ",") if record[0] > line):
        site, cells = dict(zip(names, row, strict=False)), list(zip(titles, row, strict=False))
        called = [site[name] for name, role in _ROLES.items() if role == "name" and site.get(name)]
        if (node := next((name for name in called if name in nodes), None)) is None:
            if any(cell and title in of_groups for title, cell in cells):
                draft.stray_sites.append((f"{text.name}, row {at}", next(iter(called), "")))
            continue
        for title, cell in cells:
            draft.describe_node(node, {title: cell} if title else {})
        if position := named_degrees(site):
            draft.positions[node] = position
        if site.get("type", "").lower() == "roadm":
            draft.aliases[node] = [f"roadm {node}"]
    draft.node_roles |= {title: _ROLES[name] for title, name in zip(titles, names, strict=True) if name in _ROLES}
