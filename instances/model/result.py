"""The answer to a request, and its JSON form."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.model.amounts import plain_number
from viapath.instances.model.fields import as_choice
from viapath.instances.model.link import Node
from viapath.instances.model.question import Question
from viapath.instances.model.request import plain
from viapath.instances.model.roles import Id, Role
from viapath.instances.model.routing import Path, RoutedPath, Routing
from viapath.instances.model.status import Status
from viapath.instances.model.summary import Summary
from viapath.instances.wording import Line, as_text


class MalformedResult(InputError):
    """A JSON object is not that of a result. Its argument is the cause."""

    def __str__(self) -> str:
        return f"not a result: {super().__str__()}."


@dataclass(frozen=True)
class Membership:
    """What a row of a sheet's diverse set knows of the answer to the whole set."""

    id: Id | None
    cost: float | None
    bound: float | None
    members: tuple[Id, ...]
    routes: tuple[Path, ...]

    def to_dict(self) -> dict[str, Any]:
        """The set as a JSON object."""
        numbers = {"cost": plain_number(self.cost), "bound": plain_number(self.bound)}
        return {"id": self.id, **numbers, **_routes_to_dict(self.members, self.routes)}


@dataclass(frozen=True, kw_only=True)
class Result(Routing):
    """The answer to one request or diverse set. `print` it for a summary."""

    status: Status
    method: str
    id: str | int | None = None
    bound: float | None = None
    """No optimal solution costs less."""
    seconds: float = 0.0
    reason: str | None = None
    """A `Reason`; for the status `error`, what is wrong."""
    message: str | None = None
    """The reason as a sentence, in the network's own names."""
    error_kind: str | None = None
    """With the status `error`, an `ErrorKind`. Releases up to 0.3.0 stated none."""
    alternatives: tuple[Routing, ...] | None = None
    """The next best active paths, in order, if any were asked for."""
    notes: tuple[str, ...] = ()
    """What the request was taken to mean, and what to beware of in the answer, as sentences."""
    dropped_hops: tuple[Id, ...] = ()
    """The ids of GNPy's services whose loose hops no route has, and which were therefore routed without them."""
    kept: bool = False
    """Whether a plan took its routes as they were, from earlier results."""
    cost_name: str | None = None
    """What the costs measure."""
    stats: Mapping[str, float] = field(default_factory=dict, hash=False)
    """The method's own counts, such as `table_size`."""
    source: Node | None = field(default=None, compare=False)
    target: Node | None = field(default=None, compare=False)
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The columns of a request sheet that are no constraints, carried through."""
    members: tuple[Id, ...] = ()
    """The ids of a diverse set's members."""
    routes: tuple[Path, ...] = ()
    """Their paths, in that order. `cost` is then that of them all, and there is no `active` path."""
    membership: Membership | None = None
    """The set, if this is the result of one row of it. `active` and `cost` are then the row's own."""
    certificate: Any = field(default=None, repr=False, hash=False)
    """A proof of the status, as plain JSON, which `verify` checks."""
    explanation: Mapping[str, Any] | None = field(default=None, repr=False, hash=False)
    """What `--explain` found, as plain JSON. `Explanation.of` reads it."""
    request: Question | None = field(default=None, repr=False, compare=False)
    """The request that was answered. It is not part of the JSON form."""
    parallel_links: frozenset[str] = field(default=frozenset(), repr=False, compare=False)
    """The paths' links that their ends do not identify, and that the summary therefore names. Not in JSON either."""
    shown: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    """If it was read from a table, the cells that show it to people, by column. `verify` checks those too."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.status, Status):
            object.__setattr__(self, "status", as_choice("status", self.status, list(Status)))

    @property
    def routed(self) -> list[RoutedPath]:
        """Every path that it holds, with its role and its service. For the whole answer to a row, see `whole`."""
        if not self.routes:
            return super().routed
        named = zip_longest(self.routes, self.members[: len(self.routes)])
        return [RoutedPath(Role.ROUTE, path, i, member) for i, (path, member) in enumerate(named, 1)] + super().routed

    @property
    def routings(self) -> tuple[Routing, ...]:
        """The result's own paths and then its alternatives; nothing if it has no paths."""
        return (self, *(self.alternatives or ())) if self.active or self.routes else ()

    @property
    def gap(self) -> float | None:
        """The share of the cost by which it exceeds the bound, if there are both."""
        if self.cost is None or self.bound is None:
            return None
        return self.cost and (self.cost - self.bound) / self.cost

    @property
    def whole(self) -> Result:
        """The result of the diverse set of which this is one row's; any other result as it is."""
        if self.membership is None:
            return self
        of_the_row: dict[str, Any] = {"active": None, "source": None, "target": None, "extra": {}, "shown": {}}
        return replace(self, **vars(self.membership), membership=None, **of_the_row)

    def of_member(self, place: int) -> Result:
        """The result of one row of this diverse set."""
        route = self.routes[place] if place < len(self.routes) else None
        cost = route.cost if route else None
        return replace(
            self,
            id=self.members[place],
            active=route,
            cost=cost,
            bound=cost if self.status.proved else None,
            members=(),
            routes=(),
            shown={},
            membership=Membership(self.id, self.cost, self.bound, self.members, self.routes),
        )

    def to_dict(self) -> dict[str, Any]:
        """The result as one JSON object. Fields that most results lack are there only if they say something."""
        row = {
            "id": self.id,
            "status": str(self.status),
            "method": self.method,
            "cost": plain_number(self.cost),
            "bound": plain_number(self.bound),
            "seconds": round(self.seconds, 6),
            "reason": self.reason and str(self.reason),
            "message": self.message,
            **super().to_dict(),
            **(_routes_to_dict(self.members, self.routes) if self.members or self.routes else {}),
            "cost_name": self.cost_name,
            "stats": {name: plain(count) for name, count in self.stats.items()},
        }
        optional = {
            "source": plain(self.source),
            "target": plain(self.target),
            "alternatives": None if self.alternatives is None else [other.to_dict() for other in self.alternatives],
            "error_kind": self.error_kind and str(self.error_kind),
            "notes": list(self.notes) or None,
            "dropped_hops": list(self.dropped_hops) or None,
            "kept": self.kept or None,
            "extra": dict(self.extra) or None,
            "set": self.membership and self.membership.to_dict(),
            "explanation": self.explanation,
        }
        said = {name: value for name, value in optional.items() if value is not None}
        return row | said | {"certificate": self.certificate}

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> Result:
        """Read what `to_dict` wrote. Fields that this release does not know are passed over."""
        others = row.get("alternatives")
        try:
            source, target = _names([row.get("source"), row.get("target")])
            return cls(
                status=Status(row["status"]),
                method=str(row.get("method", "")),
                id=row.get("id"),
                bound=_number(row.get("bound")),
                seconds=float(row.get("seconds") or 0),
                reason=row.get("reason"),
                message=row.get("message"),
                **_routing(row),
                alternatives=None if others is None else tuple(Routing(**_routing(other)) for other in others),
                error_kind=row.get("error_kind"),
                notes=tuple(map(str, row.get("notes") or ())),
                dropped_hops=tuple(row.get("dropped_hops") or _dropped_in_notes(row.get("notes") or ())),
                kept=bool(row.get("kept")),
                cost_name=row.get("cost_name"),
                stats=dict(row.get("stats") or {}),
                source=source,
                target=target,
                extra=dict(row.get("extra") or {}),
                **_routes(row),
                membership=_membership(row["set"]) if row.get("set") else None,
                certificate=row.get("certificate"),
                explanation=dict(row.get("explanation") or {}) or None,
                shown={str(column): str(cell) for column, cell in (row.get("shown") or {}).items()},
            )
        except KeyError as error:
            raise MalformedResult(f"the field {error} is missing") from None
        except (AttributeError, TypeError, ValueError, OverflowError) as error:
            raise MalformedResult(str(error)) from None

    def summary(self) -> list[Line]:
        """The lines of the printed summary, each as a label and a text."""
        return Summary.of(self).lines

    def __str__(self) -> str:
        return as_text(self.summary())

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = (
            f"<tr><th {left}>{html.escape(label)}</th><td {left}>{html.escape(text)}</td></tr>"
            for label, text in self.summary()
        )
        return f"<table>{''.join(rows)}</table>"


def amended(result: Result, **changes: Any) -> Result:
    """A copy with other values of fields that need no check. `replace` would take a tenth of an easy request's time."""
    vars(copy := object.__new__(Result)).update(vars(result), **changes)
    return copy


def path_fields(first: Role, paths: Sequence[Path]) -> dict[str, Any]:
    """The fields in which a result keeps paths, of which the first has this role."""
    if first is Role.ROUTE:
        return {"routes": tuple(paths)}
    active, *backups = paths
    return {"active": active, "backup": backups[0] if backups else None, "backups": tuple(backups)}


def _dropped_in_notes(notes: Iterable[object]) -> list[str]:
    """Release 0.3.0 had no field for dropped hops, and stored them in this sentence."""
    stored = r'The loose hops of "(.*)" were dropped, as no (?:route has|diverse routes have) them\.'
    return [found[1] for note in notes if (found := re.fullmatch(stored, str(note)))]


def _number(value: Any) -> float | None:
    return None if value is None else float(value)


def _names(values: Any) -> tuple[Node, ...]:
    names = tuple(_names(value) if isinstance(value, list) else value for value in values)
    hash(names)  # refuses what cannot name a node
    return names


def _path(row: Any) -> Path:
    totals = {str(name): float(total) for name, total in (row.get("totals") or {}).items()}
    return Path(_names(row["nodes"]), tuple(map(str, row["links"])), float(row["cost"]), totals)


def _routes(row: Mapping[str, Any]) -> dict[str, Any]:
    return {"members": _names(row.get("members") or ()), "routes": tuple(map(_path, row.get("routes") or ()))}


def _routes_to_dict(members: Sequence[Id], routes: Sequence[Path]) -> dict[str, Any]:
    return {"members": list(members), "routes": [path.to_dict() for path in routes]}


def _membership(row: Mapping[str, Any]) -> Membership:
    return Membership(row.get("id"), _number(row.get("cost")), _number(row.get("bound")), **_routes(row))


def _routing(row: Mapping[str, Any]) -> dict[str, Any]:
    groups = row.get("shared_groups")
    return {
        "cost": _number(row.get("cost")),
        **{name: _path(row[name]) for name in ("active", "backup") if row.get(name) is not None},
        "backups": tuple(map(_path, row.get("backups") or ())),
        "shared_nodes": _names(row.get("shared_nodes") or ()),
        "shared_links": tuple(map(str, row.get("shared_links") or ())),
        "shared_groups": None if groups is None else tuple(map(str, groups)),
    }
