"""What a table shows people of a result. These cells repeat what the cells for programs hold."""

from __future__ import annotations

import json
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from viapath.instances.model.amounts import plain_number
from viapath.instances.model.constraints import Constraint
from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.network import Network
from viapath.instances.model.question import Question
from viapath.instances.model.request import plain
from viapath.instances.model.result import MalformedResult, Result
from viapath.instances.model.roles import Role
from viapath.instances.model.routes import arcs_along
from viapath.instances.model.routing import RoutedPath, Routing
from viapath.instances.model.status import Status
from viapath.instances.model.twins import parallel_links
from viapath.instances.names import id_key, words
from viapath.instances.wording import format_cost, route

Cell: TypeAlias = str | float | None

ROUTES = ("active_route", "backup_route", "alternative_routes")
WORDED = ("shared", "diverse_set", "conflict", "strongest")
DETAILS = ("active_link_ids", "backup_link_ids", "certified", "at_risk")
ASKED = ("protection", "mandatory_nodes", "mandatory_links", "other_constraints")
FOR_PEOPLE = (*ROUTES, *WORDED, *DETAILS, *ASKED)
TOTAL = re.compile(r"(active|backup)[ _]total[ _](.+)", re.IGNORECASE)
"""The title of a column that has the paths' sums of one attribute."""
NOT_STATED = "not stated"
"""The protection in a row that was written without its request. A blank one has been edited."""
AT_RISK = "one failure can cut both paths", "one failure can cut several paths"
GROUPS_UNTRIED = "; avoiding shared risk groups was not asked for, so srlg may do better"

SAFE_CHARACTERS = 9
"""A spreadsheet saves a number as it shows it, and may round one that is longer."""
LONGEST_CELL = 16_000
"""Excel's limit is 32,767 characters, and it counts some as two."""

_DELAYS = {"delay", "latency"}
_AMOUNTS = ("limits", "backup_limits", "at_least")


class Display(NamedTuple):
    """How the cells for people are worded. The signs are ASCII by default, as Excel does not take CSV for UTF-8."""

    network: Network | None = None
    summed: Sequence[str] = ()
    """The attributes whose sums along the paths are shown."""
    arrow: str = "->"
    between: str = " | "
    """What stands between several paths in one cell."""

    @classmethod
    def of(cls, network: Network, requests: Iterable[Question]) -> Display:
        """One that shows the sums of the links' delays, and of whatever one of the requests limits."""
        services = (service for request in requests for service in request.services)
        limited = {_key(name) for service in services for name in (*service.limits, *service.backup_limits)}
        others = (name for name in network.attribute_names if name != network.cost_name)
        return cls(network, [name for name in others if _key(name) in limited or _DELAYS.intersection(words(name))])

    def in_a_workbook(self) -> Display:
        """The same, with a real arrow and a line for each path."""
        return self._replace(arrow="→", between="\n")

    @property
    def totals(self) -> list[str]:
        """The columns of the sums."""
        return [f"{role}_total_{name}" for role in ("active", "backup") for name in self.summed]

    def cells(self, result: Result, named: Collection[str] | None = None) -> dict[str, Cell]:
        """By column. The routes give the ids of the `named` links, by default of those that have a parallel one."""
        if named is None:
            known = parallel_links(self.network, result.routings) if self.network else result.parallel_links
            named = known | _parallel_among(result.routings)
        totals = {column: self._total(result, column) for column in self.totals}
        return self._routes(result, named) | self._others(result) | totals

    def _routes(self, result: Result, named: Collection[str]) -> dict[str, Cell]:
        def worded(each: RoutedPath) -> str:
            return route(each.path.nodes, each.path.links, named, ("-", self.arrow))

        def with_backups(other: Routing) -> str:
            return f"{', backup '.join(map(worded, other.routed))} (cost {format_cost(other.cost or 0)})"

        cells: dict[str, Cell] = {}
        for role in ("active", "backup"):
            paths = _paths_in(result, role)
            cells[f"{role}_route"] = self._lines((each.service, worded(each)) for each in paths)
            cells[f"{role}_link_ids"] = self._lines((each.service, "; ".join(each.path.links)) for each in paths)
        return cells | {"alternative_routes": self.between.join(map(with_backups, result.alternatives or ())) or None}

    def _others(self, result: Result) -> dict[str, Cell]:
        whole, (conflict, strongest) = result.whole, _explained(result)
        is_shared = whole.shared_nodes or whole.shared_links or whole.shared_groups
        cells = {
            "shared": whole.sharing if len(whole.paths) > 1 else None,
            "at_risk": AT_RISK[len(whole.paths) > 2] if is_shared else None,
            "diverse_set": ", ".join(map(str, whole.members)),
            "conflict": conflict,
            "strongest": strongest,
            "certified": None if result.certificate is None else "yes",
            **self._asked(result),
        }
        dash = " - " if self.arrow.isascii() else " – "
        return {column: str(cell).replace(" – ", dash) if cell else None for column, cell in cells.items()}

    def _asked(self, result: Result) -> dict[str, Cell]:
        """A row of a set has what its own member asks. Without the request, the cells stay as they were shown."""
        if result.request is None:
            unstated = {"protection": None if result.status == Status.ERROR else NOT_STATED}
            return {column: result.shown.get(column) or unstated.get(column) for column in ASKED}
        fields = result.request.to_dict()
        services = fields.get("members") or [fields | {"id": None}]
        if result.membership:
            own = [each for each in services if str(each["id"]) == str(result.id)]
            own = own or [each for each in services if id_key(each["id"]) == id_key(result.id)]
            services = [each | {"id": None} for each in own[:1]]
        backups = f", {fields['backups']} backups" if "backups" in fields else ""
        wordings = _mandatory_nodes, _mandatory_links, _other_constraints
        cells = (self._lines((each["id"], worded(each)) for each in services) for worded in wordings)
        return dict(zip(ASKED, [_protection(fields) + backups, *cells], strict=True))

    def _total(self, result: Result, column: str) -> Cell:
        """A number, or a text if the cell stands for several paths. It is blank where a link has no value."""
        role, _, name = column.split("_", 2)
        paths, sums = _paths_in(result, role), []
        known = self.network.attribute_names if self.network else self.summed
        name = name if name in known else next((other for other in known if _key(other) == _key(name)), "")
        for each in paths:
            if self.network and name:
                sums.append(
                    rounded_sum(map(self.network.amounts(name).__getitem__, arcs_along(self.network, each.path)))
                )
            else:
                sums.append(each.path.totals.get(name, math.nan))
        if not all(map(math.isfinite, sums)):
            return None
        if len(sums) == 1:
            return plain_number(sums[0])
        return self._lines((each.service, format_cost(total)) for each, total in zip(paths, sums, strict=True))

    def _lines(self, texts: Iterable[tuple[object, str]]) -> str | None:
        """Each text after the id of its member, if it has one."""
        return self.between.join(text if name is None else f"{name}: {text}" for name, text in texts if text) or None


def title_of(column: str) -> str:
    """What a workbook calls a column."""
    if total := TOTAL.fullmatch(column):
        return f"{total[1].capitalize()} total {total[2]}"
    return "ID" if column == "id" else column.replace("_", " ").capitalize()


def spelling_of(node: object) -> str:
    """A node's name as a table has it in the columns of the ends."""
    return node if isinstance(node, str) else json.dumps(plain(node), ensure_ascii=False, default=str)


def _key(attribute: str) -> str:
    return "".join(words(attribute))


def _paths_in(result: Result, role: str) -> list[RoutedPath]:
    """The routes of a set stand in the columns of the active path."""
    return [each for each in result.routed if (each.role is Role.BACKUP) == (role == Role.BACKUP)]


def _parallel_among(routings: Iterable[Routing]) -> set[str]:
    """The links that are seen to be parallel even without the network."""
    between = defaultdict(set)
    for path in (path for routing in routings for path in routing.paths):
        for ends, link in zip(pairwise(map(str, path.nodes)), path.links, strict=False):
            between[frozenset(ends)].add(link)
    return {link for links in between.values() if len(links) > 1 for link in links}


def _explained(result: Result) -> tuple[str, str | None]:
    """The conflict and the strongest protection."""
    explanation = result.explanation or {}
    try:
        conflict = " + ".join(str(Constraint.from_dict(each)) for each in explanation.get("conflict") or ())
        best = explanation.get("strongest")
        caveat = GROUPS_UNTRIED * bool(explanation.get("groups_untried"))
        return conflict, best and f"{_protection(best)}, at a cost of {format_cost(best['cost'])}{caveat}"
    except (AttributeError, LookupError, TypeError, ValueError):
        raise MalformedResult(f'the explanation of "{result.id}" is damaged') from None


def _protection(fields: Mapping[str, Any]) -> str:
    return f"{fields['protect']} with srlg" if fields.get("srlg") else str(fields["protect"])


def _mandatory_nodes(fields: Mapping[str, Any]) -> str:
    return (", then " if fields.get("ordered") else "; ").join(map(str, fields.get("via", ())))


def _mandatory_links(fields: Mapping[str, Any]) -> str:
    links = fields.get("via_links", ())
    return "; ".join(" – ".join(map(str, link)) if isinstance(link, list) else str(link) for link in links)


def _other_constraints(fields: Mapping[str, Any]) -> str:
    """In the order of the alphabet, since that of the options means nothing."""
    items = [(field, item) for field in ("avoid", "avoid_links", "avoid_groups") for item in fields.get(field, ())]
    items += [(field, list(item)) for field in _AMOUNTS for item in fields.get(field, {}).items()]
    said = {str(Constraint.from_dict({"field": field, "value": item})) for field, item in items}
    flags = {"shortest": "shortest", "route": "existing route", "minimize": "minimize total"}
    return "; ".join(sorted(said.union(text for field, text in flags.items() if fields.get(field))))
