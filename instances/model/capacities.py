"""What the links can carry."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from viapath.instances.errors import InputError
from viapath.instances.model.fields import as_amount
from viapath.instances.model.network import Network
from viapath.instances.names import words

CAPACITY = "capacity"

_RATE = re.compile(r"[kmgt](b(it)?s?(ps)?)?")


def unit_in(title: str, name: str) -> str | None:
    """The prefix of the rate in a title that is this name with or without one: "g" for "Demand (Gbit/s)", or "".

    >>> [unit_in(title, "demand") for title in ("Demand", "demand_mbps", "Demand (Gb/s)", "Demand ID", "Gbps")]
    ['', 'm', 'g', None, None]
    """
    first, *rest = words(title) or [""]
    unit = "".join(rest)
    return unit[:1] if first == name and (not unit or _RATE.fullmatch(unit)) else None


class Capacities(NamedTuple):
    """A *channel* is what has a capacity: a link, on which both directions draw, or with `each_way` an arc.

    Channels are numbered as the links are, or as the arcs.
    """

    network: Network
    sizes: Sequence[float]
    each_way: bool
    unit: str | None = None
    """As `unit_in` has it, if the attribute's name says."""

    @classmethod
    def of(cls, network: Network, capacity: str | float = CAPACITY, each_way: bool = False) -> Capacities:
        """From an attribute of the links, or one number for all. Raises `InputError`."""
        if not isinstance(capacity, str):
            size = as_amount("the capacity", capacity)
            return cls(network, [size] * (len(network.links) * (1 + each_way)), each_way)
        titled = [name for name in network.attribute_names if unit_in(name, CAPACITY) is not None]
        try:
            amounts = network.amounts(capacity := titled[0] if capacity == CAPACITY and len(titled) == 1 else capacity)
        except InputError as error:
            raise InputError(f"{error} Say --capacity NAME for another, or --capacity NUMBER for all links.") from None
        for arc, amount in enumerate(amounts):
            if not amount >= 0:
                fault = "is blank, or is no number" if math.isnan(amount) else f"is {amount:g}, which is negative"
                where = cls(network, (), bool(arc % 2)).described(arc if arc % 2 else arc // 2)
                raise InputError(f"{network.name}: the {capacity} of {where} {fault}. Give it a value of 0 or more.")
            if arc % 2 and not each_way and network.arc_costs[arc] < math.inf and amount != amounts[arc - 1]:
                where = cls(network, (), False).described(arc // 2)
                raise InputError(f"{network.name}: {where} has another {capacity} each way. Say --each-way.")
        return cls(network, amounts if each_way else amounts[::2], each_way, unit_in(capacity, CAPACITY))

    def channel(self, arc: int) -> int:
        """The channel on which an arc draws."""
        return arc if self.each_way else arc // 2

    def arcs(self, channel: int) -> tuple[int, ...]:
        """The arcs that draw on a channel."""
        return (channel,) if self.each_way else (2 * channel, 2 * channel + 1)

    @property
    def channels(self) -> Iterator[int]:
        """All but the ways back of one-way links."""
        return (each for each in range(len(self.sizes)) if self.network.arc_costs[self.arcs(each)[0]] < math.inf)

    def described(self, channel: int) -> str:
        """The channel, for people to read."""
        link, back = divmod(self.arcs(channel)[0], 2)
        name, *ends = self.network.links[link][:3]
        return f"link {name} ({ends[back]} {'→' if self.each_way else '–'} {ends[1 - back]})"
