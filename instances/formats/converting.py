"""Writing a network to a file, which is read back before it is kept."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

from viapath.instances.errors import InputError, listed
from viapath.instances.formats.networks.writing import WRITERS
from viapath.instances.formats.reading import read
from viapath.instances.model.network import Network


def converted(network: Network, suffix: str) -> bytes:
    """A file's content that reads back as the same network. Raises `InputError` if this format cannot hold that.

    Plain titles are tried first. Where they would leave the reader something to assume, the titles declare it.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"network{suffix}")
        for declared in (False, True):
            try:
                path.write_bytes(content := WRITERS[suffix](network, declared))
                fault = next(_differences(network, copy := read(path)), None)
            except (InputError, UnicodeEncodeError) as error:
                fault = str(error).replace(str(path), "the copy").rstrip(".")
            if not fault and (declared or _assumes_nothing(copy)):
                return content
    raise InputError(f"{network.name} would not read back the same from a {suffix} file: {fault}. Try another format.")


def _assumes_nothing(network: Network) -> bool:
    """Whether its only notes are those on its doubts, which are the network's own in any file."""
    return all(note.startswith(tuple(doubt.sentence for doubt in network.doubts)) for note in network.notes)


def _differences(network: Network, copy: Network) -> Iterator[str]:
    if len(copy.links) != len(network.links):
        yield f"it would have {len(copy.links)} links, not {len(network.links)}"
    if copy.cost_name != network.cost_name or not set(copy.attribute_names) >= set(network.attribute_names):
        yield f"its numbers would be {listed(copy.attribute_names)}, not {listed(network.attribute_names)}"
    for link, other in zip(network.links, copy.links, strict=False):
        own, its = ((*map(str, it[:3]), it.reverse_id, it.srlg) for it in (link, other))
        if own != its or any(network.node_groups.get(link[end]) != copy.node_groups.get(other[end]) for end in (1, 2)):
            yield f"link {link.id} ({link.source} – {link.target}) would have other names or risk groups"
    for name in network.attribute_names:
        for arc, (one, another) in enumerate(zip(network.amounts(name), copy.amounts(name), strict=False)):
            if one != another and not (math.isnan(one) and math.isnan(another)):
                yield f"the {name} of link {network.links[arc // 2].id} would be {another}, not {one}"


def left_behind(network: Network, suffix: str) -> list[str]:
    """What the network has and such a file does not."""
    lone = [node for node, links in zip(network.nodes, network.incident, strict=True) if not links]
    is_table = suffix != ".geojson"
    parts = {
        f"nodes without a link ({listed(lone, 3)})": lone and is_table,
        "the courses of the lines": network.courses and is_table,
        "coordinates that are not degrees": network.positions and not network.geographic,
        "the nodes' other names": network.aliases,
        "the terminals": network.terminals,
        "the demands": network.demands,
        "GNPy's equipment": network.elements,
    }
    return [part for part, is_lost in parts.items() if is_lost]
