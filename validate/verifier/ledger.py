"""What the channels carry, added up in fractions."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from viapath.instances import Path
from viapath.instances.errors import listed
from viapath.instances.model.capacities import Capacities
from viapath.instances.model.routes import arcs_along
from viapath.instances.model.tolerances import as_written, with_margin
from viapath.instances.wording import format_cost

_MOST_NAMED = 5


class Ledger:
    """Each path takes its service's demand on each of its links."""

    def __init__(self, capacities: Capacities) -> None:
        self._capacities = capacities
        self._counts: dict[int, dict[float, int]] = defaultdict(lambda: defaultdict(int))
        self._names: dict[int, dict[object, None]] = defaultdict(dict)

    def add(self, name: object, arcs: Iterable[int], demand: float) -> None:
        """Enter a service by the arcs of its paths."""
        for channel in map(self._capacities.channel, arcs):
            self._counts[channel][demand] += 1
            if len(self._names[channel]) <= _MOST_NAMED:
                self._names[channel][name] = None

    def add_paths(self, name: object, paths: Iterable[Path], demand: float) -> None:
        """The same by its paths. Raises `InputError` if they are not this network's."""
        self.add(name, (arc for path in paths for arc in arcs_along(self._capacities.network, path)), demand)

    def load(self, channel: int) -> Fraction:
        """What a channel carries."""
        return sum((as_written(demand) * count for demand, count in self._counts[channel].items()), Fraction(0))

    def overloads(self) -> list[str]:
        """Each channel that carries more than its capacity, with some of its services."""
        capacities, found = self._capacities, []
        for channel in sorted(self._counts):
            if (load := self.load(channel)) > (size := capacities.sizes[channel]) and load > with_margin(size):
                names = list(self._names[channel])
                some = listed(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
                amounts = f"{format_cost(float(load))} of {format_cost(size)}"
                found.append(f"{capacities.described(channel)} carries {amounts} ({some})")
        return found
