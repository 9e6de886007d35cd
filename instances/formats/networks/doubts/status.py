"""The doubt that links or nodes carry no traffic, by their own status. No reader leaves them out unasked."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from viapath.instances.errors import listed
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.model.doubts import Doubt, DoubtKind
from viapath.instances.names import words

_Name = TypeVar("_Name")

_TITLES = {"status", "state", "available", "visibility"}
_WORKING = {"up", "active", "live", "lit", "online", "enabled", "connected", "operational", "working"}
_WORKING |= {"in service", "in use", "production", "installed", "existing", "visible", "true", "yes"}
_NOT_WORKING = {"down", "inactive", "retired", "decommissioned", "out of service"}


def of_links(evidence: Evidence) -> Iterator[Doubt]:
    """Such as "Planned" beside "In service"."""
    draft = evidence.draft
    for title in filter(_names_a_status, draft.free):
        if idle := _idle(list(zip(draft.ids, draft.columns[title], strict=True))):
            sentence = f"{_sentence('links', title, idle)} --where leaves them out."
            yield Doubt(DoubtKind.NOT_THERE, sentence, links=frozenset(idle))


def of_nodes(evidence: Evidence) -> Iterator[Doubt]:
    """Such as a device that its controller cannot reach."""
    draft = evidence.draft
    for title in (title for title in draft.node_columns if title not in draft.node_roles and _names_a_status(title)):
        if idle := _idle([(node, cell) for node, cell in draft.node_columns[title] if str(node) in evidence.nodes]):
            sentence = f"{_sentence('nodes', title, idle)} --avoid keeps paths off them."
            yield Doubt(DoubtKind.NOT_THERE, sentence, nodes=frozenset(idle))


def _names_a_status(title: str) -> bool:
    return not _TITLES.isdisjoint(words(title)[-1:])


def _idle(cells: Sequence[tuple[_Name, object]]) -> dict[_Name, str]:
    """No list has every way to be out of service. So where some say that they work, all others are in doubt."""
    texts = {name: str(cell) for name, cell in cells if isinstance(cell, str | bool)}
    plain = {text: " ".join(words(text)) for text in set(texts.values())}
    others = set(plain.values()) - _WORKING - {""}
    doubted = others & _NOT_WORKING if _WORKING.isdisjoint(plain.values()) else others
    return {name: text for name, text in texts.items() if plain[text] in doubted}


def _sentence(kind: str, title: str, idle: dict[_Name, str]) -> str:
    values = listed(dict.fromkeys(idle.values()), 4)
    return f'Some {kind} may be out of service by their "{title}" ({values}), yet they were read: {listed(idle)}.'
