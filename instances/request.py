"""What a user asks for, in the network's own names."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from enum import StrEnum
from functools import partial
from typing import Any, Literal

from viapath.instances.errors import InputError, suggestion
from viapath.instances.network import LinkName, Node

BEYOND_THE_DISSERTATION = ("ordered", "srlg", "minimize")
"""The fields that its methods cannot honour. They can avoid nodes and links, by leaving them out."""


class Protection(StrEnum):
    """What the backup path may have in common with the active path."""

    has_backup: bool
    counts_nodes: bool
    """Whether common inner nodes count as sharing. Common links always do."""
    strict: bool
    """Whether sharing is forbidden. Otherwise it is minimised, before the cost."""

    NONE = "none", False, False, False
    NODE = "node", True, True, True
    LINK = "link", True, False, True
    MAX_NODE = "max-node", True, True, False
    MAX_LINK = "max-link", True, False, False

    def __new__(cls, name: str, *traits: bool) -> Protection:
        mode = str.__new__(cls, name)
        mode._value_ = name
        mode.has_backup, mode.counts_nodes, mode.strict = traits
        return mode


@dataclass(frozen=True, init=False)
class Request:
    """A loopless active path from `source` to `target` through `via` and `via_links`, and a backup beside it.

    A link is named by its id or by its two ends. Neither path uses `avoid` or `avoid_links`. With `ordered`, the
    `via` nodes are visited in the order given. With `srlg`, the paths share no shared-risk link group either.
    `minimize="total"` adds the backup's cost to the active path's.

    >>> Request("a", "d", via=["b"], via_links=[("b", "c")], protect="link").to_dict()
    {'source': 'a', 'target': 'd', 'via': ['b'], 'via_links': [['b', 'c']], 'protect': 'link'}
    """

    source: Node
    target: Node
    via: tuple[Node, ...]
    via_links: tuple[LinkName, ...]
    protect: Protection
    _: KW_ONLY
    avoid: tuple[Node, ...]
    avoid_links: tuple[LinkName, ...]
    ordered: bool
    srlg: bool
    minimize: Literal["active", "total"]
    id: str | int | None

    def __init__(
        self,
        source: Node,
        target: Node,
        via: Iterable[Node] = (),
        via_links: Iterable[LinkName | Sequence[Node]] = (),
        protect: Protection | str = Protection.NODE,
        *,
        avoid: Iterable[Node] = (),
        avoid_links: Iterable[LinkName | Sequence[Node]] = (),
        ordered: bool = False,
        srlg: bool = False,
        minimize: str = "active",
        id: str | int | None = None,
    ) -> None:
        settle = partial(object.__setattr__, self)
        settle("source", _node("source", source))
        settle("target", _node("target", target))
        for name, nodes in (("via", via), ("avoid", avoid)):
            settle(name, tuple(_node(name, node) for node in _items(name, nodes)))
        for name, links in (("via_links", via_links), ("avoid_links", avoid_links)):
            settle(name, tuple(_link(name, link) for link in _items(name, links)))
        for name, flag in (("ordered", ordered), ("srlg", srlg)):
            if not isinstance(flag, bool):
                raise InputError(f"{name} must be true or false, not {flag!r}.")
            settle(name, flag)
        settle("protect", _choice("protect", protect, list(Protection)))
        settle("minimize", _choice("minimize", minimize, ["active", "total"]))
        if isinstance(id, bool) or not isinstance(id, str | int | None):
            raise InputError(f"id must be a text or a whole number, not {id!r}.")
        settle("id", id)
        if source == target:
            raise InputError(f'the source and the target are both "{source}". They must differ.')
        if srlg and not self.protect.strict:
            raise InputError(f'srlg needs the protection "node" or "link", not "{self.protect}".')

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> Request:
        """The request in one JSON object. A null takes the field's default, and an unknown field is an error."""
        known = [f.name for f in fields(cls)]
        for name in row:
            if name not in known:
                hint = suggestion(name, known) or f" The fields are {', '.join(known)}."
                raise InputError(f'unknown field "{name}".{hint}')
        given = {name: value for name, value in row.items() if value is not None}
        for name in ("source", "target"):
            if name not in given:
                raise InputError(f'the field "{name}" is missing.')
        return cls(**given)

    def to_dict(self) -> dict[str, Any]:
        """The request as one JSON object, without the optional constraints that it does not use."""
        names = ["id"] * (self.id is not None) + ["source", "target", "via", "via_links", "protect", *self.operators]
        return {name: _plain(getattr(self, name)) for name in names}

    @property
    def operators(self) -> tuple[str, ...]:
        """The names of the optional constraints in use, which not every method can honour."""
        used = tuple(name for name in ("avoid", "avoid_links", "ordered", "srlg") if getattr(self, name))
        return (*used, "minimize") if self.minimize == "total" else used


def _plain(value: object) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Protection) else value


def _items(field: str, value: object) -> Iterable[object]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{field} must be a list, such as [{value!r}], not {value!r}.")
    return value


def _node(field: str, value: object) -> Node:
    if value is None or isinstance(value, bool) or not isinstance(value, Hashable):
        raise InputError(f"{field}: {value!r} is not the name of a node.")
    return value


def _link(field: str, value: object) -> object:
    if isinstance(value, list | tuple) and len(value) == 2:
        return _node(field, value[0]), _node(field, value[1])
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return value
    raise InputError(f"{field}: {value!r} is not a link. Give its id, or its two ends.")


def _choice(field: str, value: object, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f'{field} must be one of {", ".join(choices)}, not "{value}".{suggestion(value, choices)}')
    return choices[choices.index(value)]
