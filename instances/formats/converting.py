"""Writing a network to a file, which is read back before it is kept."""

import math
import tempfile
from collections import Counter
from collections.abc import Hashable, Iterator
from pathlib import Path

from viapath.instances.errors import InputError, listed
from viapath.instances.formats.networks.writing import WRITERS
from viapath.instances.formats.reading import read
from viapath.instances.model.doubts import Doubt, NoteOnDoubts
from viapath.instances.model.network import Network


def converted(network: Network, suffix: str) -> tuple[bytes, Network]:
    """A file's content, and the same network as it reads back. Raises `InputError` if this format cannot hold it.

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
            if not fault and (declared or all(isinstance(note, NoteOnDoubts) for note in copy.notes)):
                return content, copy
    raise InputError(f"{network.name} would not read back the same from a {suffix} file: {fault}. Try another format.")


def lost_doubts(network: Network, copy: Network) -> list[Doubt]:
    """The doubts that a copy no longer raises, such as that about a hidden row. Their lines' numbers may differ."""
    lost = Counter(map(_subject, network.doubts)) - Counter(map(_subject, copy.doubts))
    kept = set(copy.doubts)
    return [doubt for doubt in network.doubts if _subject(doubt) in lost and doubt not in kept]


def _subject(doubt: Doubt) -> Hashable:
    return doubt.kind, frozenset(map(str, doubt.nodes)), doubt.links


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
