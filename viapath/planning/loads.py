"""What each channel carries, while all is well and after any one failure."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from viapath.failures import Resource, needs
from viapath.instances import InputError, Result
from viapath.instances.formats.requests.cells import number_in
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.model.capacities import Capacities, unit_in
from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.fields import as_demand
from viapath.instances.model.plan import DEMAND, Load
from viapath.instances.model.routes import arcs_along
from viapath.instances.model.shown import quoted
from viapath.instances.wording import format_cost


def demand_of(result: Result) -> float:
    """A result that states no demand counts as 1."""
    return stated_demand(result) or 1


def stated_demand(result: Result) -> float | None:
    """What a stored result carries in its column "demand", or else what its request asked."""
    for title, cell in result.extra.items():
        if unit_in(title, DEMAND) is not None and cell not in (None, ""):
            try:
                return _demand_in(cell)
            except InputError as error:
                raise InputError(f'the result "{result.id}": {error}') from None
    return result.request.demand if result.request else None


def demand_faults(entry: Entry, result: Result) -> list[str]:
    """Where a stored result shows another demand than its row of requests. A batch also carries cells that are none."""
    try:
        asked = (stated := entry.stated_demand()) or 1
    except InputError:
        return []
    added = (title for title in result.extra if title not in entry.extra and unit_in(title, DEMAND) is not None)
    titles = {entry.demand_title, *added}
    return [
        f"it carries a demand of {quoted(cell)}, but the request has {format_cost(asked)}"
        for title, cell in result.extra.items()
        if title in titles and (cell or stated) and cell != entry.extra.get(title) and not _is_demand(cell, asked)
    ]


def _is_demand(cell: object, demand: float) -> bool:
    try:
        return math.isclose(_demand_in(cell), demand, rel_tol=1e-9)
    except InputError:
        return False


def _demand_in(cell: object) -> float:
    return as_demand(number_in(cell, DEMAND) if isinstance(cell, str) else cell)


def beside(results: Sequence[Result], kept: Sequence[Result]) -> list[Result]:
    """The kept routes that are not among some results, each once. Only a result that says it was kept is a repeat."""
    repeats = {(str(result.id), result.paths) for result in results if result.kept}
    firsts = {(str(result.id), result.paths) for result in kept if not result.kept}
    others = []
    for result in kept:
        if result.paths and (key := (str(result.id), result.paths)) not in repeats:
            others += [] if result.kept and key in firsts else [result]
            firsts.add(key)
    return others


def loads_of(capacities: Capacities, results: Iterable[Result]) -> dict[int, Load]:
    """By channel. A service that is hit moves to its first backup that is not. A set's routes each carry their own."""
    network = capacities.network
    taken: dict[int, list[float]] = defaultdict(list)
    working: dict[int, list[float]] = defaultdict(list)
    changes: dict[Resource, Counter[int]] = defaultdict(Counter)
    for result in results:
        demand, routes = demand_of(result), [arcs_along(network, path) for path in result.paths]
        carrying, backups = routes[: len(result.working)], routes[len(result.working) :]
        for amounts, some in ((taken, routes), (working, carrying)):
            for arc in (arc for arcs in some for arc in arcs):
                amounts[capacities.channel(arc)].append(demand)
        standby = [(needs(network, arcs), arcs) for arcs in backups]
        for arcs in carrying:
            for failure in needs(network, arcs):
                detour: Sequence[int] = next((other for needed, other in standby if failure not in needed), ())
                for route, amount in ((arcs, -demand), (detour, demand)):
                    for channel in map(capacities.channel, route):
                        changes[failure][channel] += amount  # type: ignore[assignment]
    rises: dict[int, float] = defaultdict(float)
    for channel, change in (each for changed in changes.values() for each in changed.items()):
        rises[channel] = max(rises[channel], change)

    def load(channel: int) -> Load:
        link, back = divmod(capacities.arcs(channel)[0], 2)
        name, *ends = network.links[link][:3]
        total, usual = rounded_sum(taken[channel]), rounded_sum(working[channel])
        worst = min(float(f"{usual + rises[channel]:.12g}"), total) if rises[channel] else usual
        return Load(str(name), ends[back], ends[1 - back], capacities.sizes[channel], total, usual, worst)

    return {channel: load(channel) for channel in capacities.channels}
