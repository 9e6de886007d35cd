"""GML, as the Topology Zoo writes it.

networkx refuses parallel edges without `multigraph 1` and repeated labels, and does not keep the edges' order.
"""

from __future__ import annotations

import html
import re
from typing import Any, TypeAlias

from viapath.instances.formats import limits
from viapath.instances.formats.documents import TOO_DEEP
from viapath.instances.formats.networks.attributed import AttributedGraph, draft_of
from viapath.instances.formats.networks.draft import Draft, LinkRow, Way
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.formats.text import Text

Entries: TypeAlias = "list[tuple[str, str | Entries, int]]"
"""Keys, each with its value and its line."""

_TRUTHS = {"true": 1.0, "false": 0.0}
_TOKEN = re.compile(r'#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')


def read_gml(text: Text) -> Draft:
    """Nodes are named by their labels. In a drawing by yEd, the arrowheads tell the edges' directions."""
    document = _parse(text)
    graphs = [value for key, value, _ in document if key.lower() == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise text.error(None, f"a GML file must hold one graph, and this holds {len(graphs)}.")
    drawn = any(key == "Creator" and "yfiles" in str(value).lower() for key, value, _ in document)
    nodes, edges, directed = [], [], None
    for key, value, line in graphs[0]:
        if (key := key.lower()) == "directed":
            if (number := _TRUTHS.get(str(value).lower(), as_number(value))) is None:
                raise text.error(line, f'directed must be 0 or 1, not "{str(value)[:30]}".')
            directed = number != 0
        elif key in ("node", "edge"):
            entries = value if isinstance(value, list) else []
            attributes = _attributes(entries)
            for needed in ("id",) if key == "node" else ("source", "target"):
                if not isinstance(attributes.get(needed), str):
                    raise text.error(line, f"this {key} must have one {needed}.")
            if key == "node":
                at = {axis: value for axis, value in _inner(entries, "graphics").items() if axis in ("x", "y")}
                nodes.append((attributes["id"], attributes | at))
            else:
                way = _arrows(_inner(entries, "graphics")) if drawn else None
                edges.append(LinkRow(attributes["source"], attributes["target"], attributes, line, way))
    if directed is False:
        edges = [edge._replace(way=None) for edge in edges]
    return draft_of(text.name, AttributedGraph(nodes, edges, directed, _attributes(graphs[0])), label="label")


def _attributes(entries: Entries) -> dict[str, Any]:
    """A key that repeats is GML's way to write a list. What is nested is not read, and a mark stands for it."""
    values: dict[str, list[str]] = {}
    for key, value, _ in entries:
        if isinstance(value, str):
            values.setdefault(key, []).append(value)
        elif names_risk_groups(key):
            values.setdefault(key, []).extend(item for _, item, _ in value if isinstance(item, str))
        else:
            values.setdefault(key, []).append("[…]")
    return {
        key: items[0] if len(items) == 1 else [x for x in items if x != "_networkx_list_start"]
        for key, items in values.items()
    }


def _inner(entries: Entries, name: str) -> dict[str, Any]:
    return next((_attributes(value) for key, value, _ in entries if key == name and isinstance(value, list)), {})


def _arrows(graphics: dict[str, Any]) -> Way:
    ends = graphics.get("arrow")
    at_source = graphics.get("sourceArrow", "none") != "none" or ends in ("first", "both")
    return Way.drawn(at_source, graphics.get("targetArrow", "none") != "none" or ends in ("last", "both"))


def _parse(text: Text) -> Entries:
    lists, lines, spaces, indents = map(text.content.count, ("[", "\n", " ", "  "))
    limits.check_size(text.name, len(text.content), lists, "lists", values=max(lines, spaces - 2 * indents))
    stack: list[Entries] = [[]]
    key, line, offset = None, 1, 0
    for match in _TOKEN.finditer(text.content):
        token = match[0]
        line, offset = line + text.content.count("\n", offset, match.start()), match.start()
        if token.startswith("#"):
            continue
        if key is None:
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif token[0].isalpha() or token[0] == "_":
                key = token
            else:
                raise text.error(line, f"expected a key, and found {token[:30]}.")
            continue
        if token == "[":
            inner: Entries = []
            stack[-1].append((key, inner, line))
            stack.append(inner)
            if len(stack) > limits.MAX_DEPTH:
                raise text.error(line, TOO_DEEP)
        elif token == "]" or token.count('"') == 1:
            raise text.error(line, f"{key} has no value, or its closing quote is missing.")
        else:
            stack[-1].append(
                (key, re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), token.strip('"')), line)
            )
        key = None
    if key or len(stack) > 1:
        raise text.error(text.line_at(), "the file ends inside a list. It may be cut short.")
    return stack[0]
