"""The networks that come with the `topohub` package."""

import re
import zlib
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

from viapath.instances.errors import InputError, suggestion
from viapath.instances.formats.documents import parse_json
from viapath.instances.formats.networks.coordinates import in_degrees, look_like_degrees
from viapath.instances.formats.networks.draft import LENGTH, Draft, LinkRow, Way
from viapath.instances.formats.networks.node_link import read_node_link
from viapath.instances.formats.text import load

COLLECTIONS = ("sndlib", "topozoo", "gabriel", "backbone", "furnished")


def bundled_networks(collection: str | None = None) -> list[str]:
    """The names that `read` takes, of one collection or of all.

    >>> bundled_networks("sndlib")[:2]
    ['sndlib:abilene', 'sndlib:atlanta']
    """
    return [f"{group}:{name}" for group in ([collection] if collection else COLLECTIONS) for name in _files(group)]


def draft(collection: str, name: str, directed: bool) -> Draft:
    """A bundled network, costed by length. Its links go both ways, so as a directed network each is two arcs."""
    known = _files(collection)
    wanted = f"{name}/0" if collection == "gabriel" and name.isdigit() else name
    if (name := {known_name.lower(): known_name for known_name in known}.get(wanted.lower(), "")) == "":
        raise InputError(
            f'no network "{wanted}" in {collection}.{suggestion(wanted, known)} `viapath networks` lists them.'
        )
    text = load(known[name])._replace(name=f"{collection}:{name}")
    result = read_node_link(text, document := parse_json(text), label="name")
    result.demands = list(_demands(document))
    is_sndlibs = collection in ("sndlib", "furnished")
    in_the_world = look_like_degrees if is_sndlibs else in_degrees
    result.geographic, result.measurable = collection != "gabriel" and in_the_world(result.positions.values()), True
    # topohub's own lengths take pixels for degrees, so where there are pixels the plane distance stands in for them.
    pixels = is_sndlibs and not result.geographic
    lengths = [{} if pixels else {LENGTH: length} for length in result.columns["dist"]]
    if collection == "furnished":
        lengths = list(map(_furnishings, lengths, result.sources, result.targets))
        result.notes.append("The delays, capacities and risk groups of this copy of SNDlib's network are made up.")
    names = result.columns.get("id", [None] * len(lengths))
    way = None if directed else Way.BOTH
    rows = [
        LinkRow(source, target, length | ({} if name is None else {"id": name}), way=way)
        for source, target, length, name in zip(result.sources, result.targets, lengths, names, strict=True)
    ]
    if directed:
        rows += [LinkRow(row.target, row.source, length) for row, length in zip(rows, lengths, strict=True)]
    result.set_rows(rows)
    # The package's statistics are nothing of the user's.
    result.roles, result.node_columns, result.node_roles, result.parts = {}, {}, {}, {}
    if collection == "topozoo":
        result.notes.append(
            "This copy leaves out every node that has no coordinates in the Topology Zoo, with its links, so a route "
            "may be missing. The Zoo's own GML or GraphML file has them all."
        )
    if directed:
        result.directed = True
        result.notes.append("Each link was read as two opposite arcs.")
    return result


def _demands(document: Any) -> Iterator[dict[str, Any]]:
    names = {str(node["id"]): node.get("name") for node in document["nodes"]}
    for source, row in document["graph"].get("demands", {}).items():
        for target, amount in row.items():
            ends = {"source": names[source], "target": names[target]}
            yield {"id": "{source}_{target}".format(**ends), **ends, "demand": amount}


def _furnishings(length: dict[str, Any], source: object, target: object) -> dict[str, Any]:
    """A link's length, if it has one, rounded, and made-up columns that depend only on its ends."""
    chance = zlib.crc32(f"{source} {target}".encode())
    ducts = [f"duct-{end}".replace(" ", "") for bit, end in enumerate((source, target)) if not chance >> 2 * bit & 3]
    made_up = {"delay": 1 + (chance >> 4) % 50, "capacity": 100 if (chance >> 12) % 8 else 40, "srlg": ";".join(ducts)}
    return {name: round(amount) for name, amount in length.items()} | made_up


def _files(collection: str) -> dict[str, Path]:
    if collection not in COLLECTIONS:
        choices = (*COLLECTIONS, "steinlib")
        hint = suggestion(collection, choices) or f" The collections are {', '.join(choices)}."
        raise InputError(f'no file or collection "{collection}".{hint}')
    folder = Path(str(files("topohub"))) / "data" / ("sndlib" if collection == "furnished" else collection)
    paths = {path.relative_to(folder).with_suffix("").as_posix(): path for path in folder.rglob("*.json")}
    return dict(
        sorted(paths.items(), key=lambda item: re.sub(r"\d+", lambda digits: digits[0].zfill(6), item[0].lower()))
    )
