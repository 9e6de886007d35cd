"""Which format a text is in. Its content decides, and its extension only where the content shows no sign."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from viapath.instances.formats.documents import parse_json, parse_xml
from viapath.instances.formats.gnpy import topology as gnpy
from viapath.instances.formats.networks import (
    edge_list,
    geojson,
    gml,
    graphml,
    kml,
    link_list,
    nested,
    node_link,
    numbered,
    repetita,
    sndlib,
)
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.records import flattened
from viapath.instances.formats.tables.cells import text_of
from viapath.instances.formats.tables.finding import find_table
from viapath.instances.formats.tables.headers import is_header
from viapath.instances.formats.text import Text

_SIGNS_WITHIN = 2**18
_INSTEAD = "Save it as GraphML, GML, or a table with the header source,target,cost."


class Format(NamedTuple):
    """A network format, a pattern that its content shows, and its extensions."""

    read: Callable[[Text], Draft]
    sign: str
    suffixes: tuple[str, ...] = ()


def _read_json(text: Text) -> Draft:
    document = parse_json(text)
    if text.sheet is not None:
        return nested.read_nested(text, document)
    if isinstance(document, list) and document and all(isinstance(item, dict) for item in document):
        return _read_list(text, document)
    fields = document if isinstance(document, dict) else {}
    if isinstance(wrapped := fields.get(gnpy.YANG_WRAPPER), dict):
        return gnpy.read_gnpy(text, wrapped)
    if "adjacency" in fields:
        raise text.error(None, f"this is networkx's adjacency JSON, which is not read. {_INSTEAD}")
    if fields.get("type") in geojson.KINDS:
        return geojson.read_geojson(text, fields)
    if node_link.is_node_link(fields) or (isinstance(fields.get("nodes"), list) and not nested.has_links(text, fields)):
        return node_link.read_node_link(text, fields)
    if "elements" in fields:
        is_gnpy = "connections" in fields or '"data"' not in text.content
        return (gnpy.read_gnpy if is_gnpy else node_link.read_cytoscape)(text, fields)
    return nested.read_nested(text, document)


def _read_list(text: Text, items: list[dict[str, Any]]) -> Draft:
    """A list of objects is a table, unless its ends lie deeper than a table's titles can tell."""
    if all("data" in item for item in items):
        return node_link.read_cytoscape(text, {"elements": items})
    if all(item.get("type") == "Feature" for item in items):
        return geojson.read_geojson(text, {"features": items})
    rows = list(map(flattened, items))
    titles = list(dict.fromkeys(key for row in rows for key in row))
    if not is_header(titles, text.overrides) and nested.has_links(text, items):
        return nested.read_nested(text, items)
    cells: list[list[Any]] = [titles, *([row.get(title) for title in titles] for row in rows)]
    return link_list.read_link_list(text_of(text.name, cells, first_row=0)._replace(overrides=text.overrides))


def _read_xml(text: Text) -> Draft:
    root = parse_xml(text)
    if root.tag == "graphml":
        return graphml.read_graphml(text, root)
    if root.tag == "kml":
        return kml.read_kml(text, root)
    if root.find("networkStructure/nodes") is not None:
        return sndlib.read_xml(text, root)
    raise text.error(None, f"this XML is a <{root.tag}> document, not GraphML, KML or an SNDlib network. {_INSTEAD}")


def _not_read(name: str) -> Callable[[Text], Draft]:
    def refuse(text: Text) -> Draft:
        raise text.error(None, f"this is {name}, which is not read. {_INSTEAD}")

    return refuse


FORMATS = [
    Format(_not_read("a TNTP file"), r"^<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>"),
    Format(_not_read("a web page"), r"\A\s*<(!DOCTYPE )?html"),
    Format(_read_json, r"\A\s*+((//|```).*+\s*+)*+(\{|\[\s*[\[{\]])"),
    Format(_read_xml, r"\A\s*<(?![^<>\n]*>[,;])", (".graphml",)),
    Format(numbered.read_stp, r"\A\s*33D32945|^[ \t]*SECTION[ \t]+(Graph|Comment)[ \t]*(#.*)?$", (".stp",)),
    Format(sndlib.read_native, r"\A\s*\?SNDlib|^NODES[ \t]*\([ \t]*$"),
    Format(gml.read_gml, r'^[ \t]*(Creator "[^"]*"[^\n"\[]*)?graph\s*\[', (".gml",)),
    Format(numbered.read_dimacs, r"^[ \t]*p[ \t]+sp[ \t]+\d+[ \t]+\d"),
    Format(repetita.read_repetita, r"^NODES[ \t]+\d+\s+label\b"),
    Format(edge_list.read_edge_list, edge_list.SIGN),
    Format(
        _not_read("a DIMACS file of another problem than shortest paths"), r"^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$"
    ),
    Format(_not_read("a Pajek file"), r"^\*Vertices[ \t]+\d"),
    Format(_not_read("a Graphviz file"), r"^[ \t]*(strict[ \t]+)?(di)?graph\b[^\n{,;]*\n?\{"),
    Format(_not_read("a Matrix Market file"), r"\A%%MatrixMarket"),
    Format(_not_read("a TSPLIB file"), r"^[ \t]*(EDGE_WEIGHT_TYPE[ \t]*:|NODE_COORD_SECTION)"),
    Format(_not_read("a LEMON file"), r"^@(nodes|arcs|edges)[ \t]*$"),
    Format(_not_read("a GDF file"), r"\Anodedef>"),
    Format(_not_read("a table of REPETITA's demands"), r"\A\s*DEMANDS[ \t]+\d+\s+label\b"),
]
_TABLE = Format(link_list.read_link_list, "")


def parse(text: Text) -> Draft:
    """The draft of a text in any network format."""
    start = text.content[:_SIGNS_WITHIN] if text.first_row is None else ""
    found = next((each for each in FORMATS if re.search(each.sign, start, re.IGNORECASE | re.MULTILINE)), None)
    if found and text.columns:
        raise text.error(None, "--columns was given, but this is no table.")
    if not (found or text.columns or find_table(text)):
        found = next((each for each in FORMATS if text.suffix in each.suffixes), None)
    draft = (found or _TABLE).read(text)
    if not (draft.nodes or draft.ids):
        raise text.error(None, "the network has no nodes.")
    draft.notes[:0] = text.notes
    return draft
