"""A network as a clean table or map."""

from __future__ import annotations

import io
import json
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from viapath.instances.formats.networks.declarations import OF_NODES
from viapath.instances.formats.results.table import table_row
from viapath.instances.formats.tables.titles import ENDS
from viapath.instances.model.amounts import HOPS, plain_number
from viapath.instances.model.link import Node
from viapath.instances.model.network import Network

_Table: TypeAlias = dict[str, list[Any]]
"""Cells by title. None is an empty one, and a list holds risk groups."""


def as_csv(network: Network, declared: bool) -> bytes:
    """What is known of a node stands in each of its links' rows. Excel needs a byte-order mark for all but ASCII."""
    table, of_nodes = _links(network, declared), _nodes(network, network.nodes)
    for side, end in enumerate(ENDS):
        for name in filter(of_nodes.__contains__, OF_NODES):
            table[f"{end}_node_{name}"] = [of_nodes[name][ends[side]] for ends in network.ends]
    content = "".join(map(table_row, _rows(table)))
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")


def as_workbook(network: Network, declared: bool) -> bytes:
    """A sheet of links, and one of nodes if they have coordinates or risk groups. No text becomes a formula."""
    import xlsxwriter

    linked = [node for node, links in zip(network.nodes, network.incident, strict=True) if links]
    tables = {"Links": _links(network, declared), "Nodes": _nodes(network, linked)}
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        for title, table in (each for each in tables.items() if len(each[1]) > 1):
            sheet = book.add_worksheet(title)
            for number, row in enumerate(_rows(table)):
                for column, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(number, column, cell)
                    elif cell is not None:
                        sheet.write_number(number, column, _AllDigits(cell))
            sheet.set_row(0, None, book.add_format({"bold": True}))
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return content.getvalue()


class _AllDigits(float):
    """XlsxWriter would keep 16 digits of a number, and some need 17."""

    def __format__(self, _: str) -> str:
        return repr(plain_number(float(self)))


def as_geojson(network: Network, declared: bool) -> bytes:
    """A point for each node and a line for each link, which follows its course. Without degrees they have no shape."""
    at = network.positions if network.geographic else {}
    points = [_geometry("Point", at.get(node)) for node in network.nodes]
    chords = (
        [at[end] for end in link[1:3]] if link.source in at and link.target in at else None for link in network.links
    )
    lines = [
        _geometry("LineString", network.courses.get(link.id, chord))
        for link, chord in zip(network.links, chords, strict=True)
    ]
    of_nodes = {title: cells for title, cells in _nodes(network, network.nodes).items() if title in ("name", "srlg")}
    features = (
        {"type": "Feature", "properties": dict(zip(table, cells, strict=True)), "geometry": geometry}
        for table, geometries in ((of_nodes, points), (_links(network, declared), lines))
        for geometry, *cells in zip(geometries, *table.values(), strict=True)
    )
    listed = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{listed}\n]}}\n'.encode()


def _geometry(kind: str, coordinates: object) -> dict[str, object] | None:
    return {"type": kind, "coordinates": coordinates} if coordinates else None


WRITERS: Mapping[str, Callable[[Network, bool], bytes]] = {".csv": as_csv, ".xlsx": as_workbook, ".geojson": as_geojson}
"""By suffix. Each is told whether the titles are to declare what the numbers are, as `cost=km` does."""


def _links(network: Network, declared: bool) -> _Table:
    links, two_way = network.links, [cost < math.inf for cost in network.arc_costs[1::2]]
    table: _Table = {title: [str(link[place]) for link in links] for place, title in enumerate(("id", *ENDS))}
    for name in network.attribute_names:
        amounts, role = network.amounts(name), "cost" if name == network.cost_name else "number"
        if name == HOPS and role != "cost" and not any(HOPS in link.attributes for link in links):
            continue
        there, back = (list(map(_number, amounts[side::2])) for side in (0, 1))
        table[f"{role}={name}" if declared else name] = there
        if any(goes and one != other for goes, one, other in zip(two_way, there, back, strict=True)):
            cells = [
                ("unknown" if it is None else it) if goes else None for goes, it in zip(two_way, back, strict=True)
            ]
            table[f"reverse={name}" if declared else f"reverse_{name}"] = cells
    optional: _Table = {
        "oneway": [] if all(two_way) else ["no" if goes else "yes" for goes in two_way],
        "srlg": [sorted(link.srlg) or None for link in links],
        "reverse_id": [link.reverse_id for link in links],
    }
    return table | {title: cells for title, cells in optional.items() if any(cells)}


def _number(amount: float) -> float | str | None:
    """No table has infinity, but a number that is too large is read as it."""
    return None if math.isnan(amount) else f"{'-' * (amount < 0)}1e999" if math.isinf(amount) else plain_number(amount)


def _nodes(network: Network, nodes: Sequence[Node]) -> _Table:
    at = network.positions if network.geographic else {}
    table: _Table = {
        "name": list(map(str, nodes)),
        "longitude": [at[node][0] if node in at else None for node in nodes],
        "latitude": [at[node][1] if node in at else None for node in nodes],
        "srlg": [sorted(network.node_groups.get(node, ())) or None for node in nodes],
    }
    return {title: cells for title, cells in table.items() if cells.count(None) < len(cells)}


def _rows(table: _Table) -> Iterator[list[Any]]:
    """The titles, and then the cells. Groups are a list in JSON only where semicolons would not do."""
    yield list(table)
    for row in zip(*table.values(), strict=True):
        yield [_groups(cell) if isinstance(cell, list) else cell for cell in row]


def _groups(names: list[str]) -> str:
    are_plain = all(re.fullmatch(r"\w[\w.-]*", name) for name in names)
    return ";".join(names) if are_plain else json.dumps(names, ensure_ascii=False)
