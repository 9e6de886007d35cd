"""The ports at a row's two ends, which tell whether two opposite rows are one cable."""

import re
from collections import defaultdict
from collections.abc import Sequence

from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.meanings import end_named
from viapath.instances.formats.tables.titles import ENDS
from viapath.instances.model.link import Node
from viapath.instances.names import is_blank, normalize_name, words

_PORT_WORDS = ("port", "interface", "intf", "tp", "termination")
_UNKNOWN = re.compile(r"[-–—?.:0]*[-–—?.:]0?|#?n/a|none|null|unknown|tbd")
_KIND_AND_NUMBER = re.compile(r"(\D*)(.*)", re.DOTALL)


def take_ports(draft: Draft) -> None:
    """Find a column of ports for each end, such as `src.port` beside `src.device`. One alone tells nothing."""
    if not all(map(draft.given, ENDS)):
        return
    ends, every = [draft.given(end)[0] for end in ENDS], list(draft.columns)
    for word in (*_PORT_WORDS, *["address"] * (not draft.separator)):  # a table's addresses may be those of streets
        titles = {_end_of(title, word, ends, every): title for title in reversed(draft.free)}
        if titles.keys() >= set(ENDS):
            draft.roles |= {titles[end]: f"{end}_port" for end in ENDS}
            cells = [*draft.columns[titles["source"]], *draft.columns[titles["target"]]]
            ports = _in_full([*draft.sources, *draft.targets], cells)
            draft.ports = list(zip(ports, ports[len(draft.ids) :], strict=False))
            return


def _end_of(title: str, word: str, ends: Sequence[str], titles: Sequence[str]) -> str | None:
    """The end whose ports a column has, if any. A bare "Port" is that of the end in the column before it."""
    own = [it for it in words(re.sub(r" \(2\)$", "", title)) if it not in ("id", "name")]
    if own == [word]:
        return dict(zip(ends, ENDS, strict=True)).get(titles[titles.index(title) - 1])
    if own[-1:] == [word]:
        return end_named(own[:-1], ends)
    return end_named(own[-1:], ends) if own[-2:-1] == [word] else None


def _in_full(nodes: Sequence[Node], cells: Sequence[object]) -> list[str]:
    """The ports in one spelling, or "" where unknown. A router calls Gi0/1 what its peer calls GigabitEthernet0/1."""
    names = ("" if is_blank(cell) else "".join(normalize_name(cell).casefold().split()) for cell in cells)
    parts = [_KIND_AND_NUMBER.findall("" if _UNKNOWN.fullmatch(name) else name)[0] for name in names]
    kinds = defaultdict(set)
    for node, (kind, number) in zip(nodes, parts, strict=True):
        kinds[node, number].add(kind)
    return [
        max(it for it in kinds[node, number] if it.startswith(kind)) + number if kind and number else kind + number
        for node, (kind, number) in zip(nodes, parts, strict=True)
    ]
