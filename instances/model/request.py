"""What a user asks for, in the network's own names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import partial
from itertools import combinations
from typing import Any, ClassVar, Literal, NamedTuple

from viapath.instances.errors import InputError, suggestion
from viapath.instances.model.amounts import NO_AMOUNTS, Amounts, plain_number
from viapath.instances.model.expectation import OPEN, Expected, as_expected, expect_field
from viapath.instances.model.fields import (
    as_amounts,
    as_choice,
    as_count,
    as_demand,
    as_flag,
    as_group,
    as_id,
    as_items,
    as_link,
    as_node,
)
from viapath.instances.model.link import Node
from viapath.instances.model.network import LinkName, Network
from viapath.instances.model.protection import Protection
from viapath.instances.model.roles import Role
from viapath.instances.names import native

BEYOND_THE_DISSERTATION = ("ordered", "srlg", "minimize", "limits", "backup_limits", "backups", "alternatives")
"""The fields that its methods cannot honour. They can honour the bans, by leaving links out."""

MOST_BACKUPS = 32
MOST_ALTERNATIVES = 1000


@dataclass(frozen=True, init=False)
class Request:
    """A loopless active path from `source` to `target` through `via` and `via_links`, and a backup beside it.

    The protection is "node" unless another is given. A link is named by its id or by its two ends. Neither path uses
    `avoid` or `avoid_links`. With `ordered`, the `via` nodes are visited in the order given. With `srlg`, shared-risk
    link groups count as sharing too. `minimize="total"` adds the backups' costs to the active path's.

    `limits` and `backup_limits` bound a path's sums of link attributes, such as `{"delay": 400, "hops": 8}`. No path
    takes a link that has less than `at_least`, or is in one of `avoid_groups`. `backups` asks for that many, disjoint
    from each other too, and `alternatives` for that many next best active paths.

    `expect` has no effect on the answer, but is held against it: `{"cost": 12}`, or None or "infeasible". `demand`
    is what each path takes of its links' capacity in a plan.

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
    limits: Mapping[str, float]
    backup_limits: Mapping[str, float]
    at_least: Mapping[str, float]
    avoid_groups: tuple[str, ...]
    backups: int
    alternatives: int
    id: str | int | None
    expect: Expected
    demand: float

    _states_protect: ClassVar[bool]

    def __init__(
        self,
        source: Node,
        target: Node,
        via: Iterable[Node] | None = (),
        via_links: Iterable[LinkName | Sequence[Node]] | None = (),
        protect: Protection | str | None = None,
        *,
        avoid: Iterable[Node] | None = (),
        avoid_links: Iterable[LinkName | Sequence[Node]] | None = (),
        ordered: bool = False,
        srlg: bool = False,
        minimize: str = "active",
        limits: Mapping[str, float] | None = NO_AMOUNTS,
        backup_limits: Mapping[str, float] | None = NO_AMOUNTS,
        at_least: Mapping[str, float] | None = NO_AMOUNTS,
        avoid_groups: Iterable[str] | None = (),
        backups: int = 1,
        alternatives: int = 0,
        id: str | int | None = None,
        expect: Expected | Mapping[str, float] | None = OPEN,
        demand: float = 1,
    ) -> None:
        settle = partial(object.__setattr__, self)
        settle("source", as_node("source", source))
        settle("target", as_node("target", target))
        for name, nodes in (("via", via), ("avoid", avoid)):
            settle(name, tuple(as_node(name, node) for node in as_items(name, nodes)))
        for name, links in (("via_links", via_links), ("avoid_links", avoid_links)):
            settle(name, tuple(as_link(name, link) for link in as_items(name, links)))
        for name, flag in (("ordered", ordered), ("srlg", srlg)):
            settle(name, as_flag(name, flag))
        settle("demand", as_demand(demand))
        settle("protect", Protection.NODE if protect is None else as_choice("protect", protect, list(Protection)))
        settle("_states_protect", protect is not None)
        settle("minimize", as_choice("minimize", minimize, ["active", "total"]))
        for name, numbers in (("limits", limits), ("backup_limits", backup_limits), ("at_least", at_least)):
            settle(name, as_amounts(name, numbers))
        settle(
            "avoid_groups", tuple(as_group("avoid_groups", group) for group in as_items("avoid_groups", avoid_groups))
        )
        settle("backups", as_count("backups", backups, 1, MOST_BACKUPS))
        settle("alternatives", as_count("alternatives", alternatives, 0, MOST_ALTERNATIVES))
        settle("id", as_id(id))
        settle("expect", as_expected(expect, self.protect.minimises(self.srlg)))
        self._reject_contradictions()

    def _reject_contradictions(self) -> None:
        if self.source == self.target:
            raise InputError(f'the source and the target are both "{self.source}". They must differ.')
        if self.backups > 1 and not self.protect.strict:
            raise InputError(f'more than one backup needs the protection "node" or "link", not "{self.protect}".')
        for name in ("srlg", "backup_limits"):
            if getattr(self, name) and not self.protect.has_backup:
                raise InputError(f'{name} needs a backup, but the protection is "{self.protect}".')
            if self.backups > 1 and getattr(self, name):
                raise InputError(f"backups above 1 cannot be combined with {name}. Drop one of the two.")

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> Request:
        """The request in one JSON object. A null takes the field's default, and an unknown field is an error."""
        for name in row:
            if name not in FIELDS:
                hint = suggestion(name, FIELDS) or f" The fields are {', '.join(FIELDS)}."
                raise InputError(f'unknown field "{name}".{hint}')
        given = without_blanks(row)
        for name in ("source", "target"):
            if name not in given:
                raise InputError(f'the field "{name}" is missing.')
        return cls(**given)

    def to_dict(self) -> dict[str, Any]:
        """The request as one JSON object, without the optional constraints that it does not use."""
        names = ["id"] * (self.id is not None) + ["source", "target", "via", "via_links", "protect", *self.operators]
        return (
            {name: plain(getattr(self, name)) for name in names} | demand_field(self.demand) | expect_field(self.expect)
        )

    @property
    def operators(self) -> tuple[str, ...]:
        """The names of the optional constraints in use, which not every method can honour."""
        return tuple(name for name, unused in _UNUSED.items() if getattr(self, name) != unused)

    @property
    def services(self) -> tuple[Request, ...]:
        """The request itself, as a diverse set has its members."""
        return (self,)

    @property
    def pairs(self) -> tuple[tuple[int, int], ...]:
        """Each two of its paths are to be apart."""
        return tuple(combinations(range(1 + self.backups), 2)) if self.protect.has_backup else ()

    def paths_on(self, network: Network) -> list[AskedPath]:
        """The active path, and then the backups."""
        backups = [AskedPath(Role.BACKUP, self)] * self.backups if self.protect.has_backup else []
        return [AskedPath(Role.ACTIVE, self), *backups]

    def with_services(self, services: Iterable[Request]) -> Request:
        """The one request that takes this one's place."""
        (service,) = services
        return service

    def renamed(self, node: Callable[[Node], Node], link: Callable[[LinkName], LinkName]) -> Request:
        """The same request, with other names for its nodes and links."""
        nodes = {name: tuple(map(node, getattr(self, name))) for name in ("via", "avoid")}
        links = {name: tuple(map(link, getattr(self, name))) for name in ("via_links", "avoid_links")}
        return changed(self, source=node(self.source), target=node(self.target), **nodes, **links)


class AskedPath(NamedTuple):
    """One of the paths that are asked for. A backup has its service's ends and bans, and nothing mandatory."""

    role: Role
    service: Request
    shortest: bool = False

    @property
    def limits(self) -> Mapping[str, float]:
        """The most that it may have of some attributes."""
        return self.service.backup_limits if self.role is Role.BACKUP else self.service.limits

    @property
    def counted(self) -> bool:
        """Whether its cost is part of the objective."""
        return self.role is not Role.BACKUP or self.service.minimize == "total"

    def concerning(self, sentence: object) -> str:
        """A sentence on this path, after the name of its member if it has one."""
        return f'member "{self.service.id}": {sentence}' if self.role is Role.ROUTE else str(sentence)


def changed(request: Request, **fields: Any) -> Request:
    """`replace`, for fields whose names are known only as it runs."""
    return replace(request, **fields)


FIELDS = tuple(field.name for field in fields(Request))

_UNUSED = {
    "avoid": (),
    "avoid_links": (),
    "ordered": False,
    "srlg": False,
    "minimize": "active",
    "limits": NO_AMOUNTS,
    "backup_limits": NO_AMOUNTS,
    "at_least": NO_AMOUNTS,
    "avoid_groups": (),
    "backups": 1,
    "alternatives": 0,
}


def demand_field(demand: float) -> dict[str, Any]:
    """What a JSON object has of a demand."""
    return {} if demand == 1 else {"demand": plain_number(demand)}


def without_blanks(row: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that say something. A null says nothing, but for `expect`, where it says infeasible."""
    return {name: value for name, value in row.items() if value is not None or name == "expect"}


def plain(value: object) -> Any:
    """A value as JSON has it: with lists for tuples, and Python's numbers for NumPy's."""
    if isinstance(value := native(value), tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, Amounts):
        return {name: plain_number(number) for name, number in value.items()}
    return str(value) if isinstance(value, Protection) else value
