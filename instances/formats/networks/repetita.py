"""REPETITA's .graph: a table of nodes, and one of arcs that names them by position."""

from collections.abc import Iterator
from itertools import islice

from viapath.instances.formats.networks.attributed import AttributedGraph, draft_of
from viapath.instances.formats.networks.coordinates import look_like_degrees
from viapath.instances.formats.networks.draft import PASSED_OVER, Draft, LinkRow
from viapath.instances.formats.text import Text


def read_repetita(text: Text) -> Draft:
    """Nodes are named by their labels, and can be called by their positions, from 0."""
    lines = ((number, line.split()) for number, line in text.lines() if not line.startswith("#"))
    nodes = [(str(i), node) for i, (_, node) in enumerate(_table(text, lines, "NODES", ("label",)))]
    arcs = _table(text, lines, "EDGES", ("label", "src", "dest"))
    edges = [LinkRow(arc.pop("src"), arc.pop("dest"), {"id": arc.pop("label")} | arc, line) for line, arc in arcs]
    number, words = next(lines, (None, [""]))
    if number and words[0].upper() != "DEMANDS":
        raise text.error(number, f"{len(edges)} EDGES are declared, but more are listed.")
    draft = draft_of(text.name, AttributedGraph(nodes, edges, True, {}))
    draft.parts |= {"the demands": PASSED_OVER} if number else {}
    draft.paired, draft.geographic = True, look_like_degrees(draft.positions.values())
    return draft


def _table(
    text: Text, lines: Iterator[tuple[int, list[str]]], name: str, needed: tuple[str, ...]
) -> list[tuple[int, dict[str, str]]]:
    end = text.line_at(), list[str]()
    start, words = next(lines, end)
    if len(words) != 2 or words[0].upper() != name or not (words[1].isascii() and words[1].isdigit()):
        raise text.error(start, f'expected "{name}" and their number. The file may be cut short, or miscounted.')
    line, titles = next(lines, end)
    if not set(titles).issuperset(needed):
        raise text.error(line, f"expected the titles of the {name}, with {', '.join(needed)}.")
    rows = list(islice(lines, count := int(words[1][:12])))
    for line, cells in rows:
        if len(cells) != len(titles):
            raise text.error(line, f"expected one of the {count} {name}, as {' '.join(titles)}.")
    if len(rows) < count:
        raise text.error(start, f"{count} {name} are declared, but {len(rows)} are listed. The file may be cut short.")
    return [(line, dict(zip(titles, cells, strict=True))) for line, cells in rows]
