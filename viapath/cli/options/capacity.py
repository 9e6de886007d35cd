"""The options that say what the links can carry."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from viapath.cli.options.bundles import FILE, bundle, given
from viapath.cli.options.reading import Reading
from viapath.cli.options.request import RequestOptions
from viapath.cli.output import notice
from viapath.instances import Network, Result
from viapath.instances.formats.requests.entries import Entry, own_demands, rows_of
from viapath.instances.formats.results.files import stored_results
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.model.capacities import CAPACITY, Capacities

if TYPE_CHECKING:
    from viapath.planning.orders import Orders


@dataclass
class CapacityOptions:
    """What the links can carry."""

    capacity: str
    each_way: bool

    @property
    def are_given(self) -> bool:
        """Whether either was typed."""
        return given("capacity") or self.each_way

    def on(self, network: Network) -> Capacities:
        """Raises `InputError`."""
        number = None if self.capacity in network.attribute_names else as_number(self.capacity)
        return Capacities.of(network, self.capacity if number is None else number, self.each_way)


capacity_options = bundle(
    "room",
    CapacityOptions,
    click.option(
        "--capacity", default=CAPACITY, metavar="NAME|NUMBER", help="An attribute, or one number for all links."
    ),
    click.option("--each-way", is_flag=True, help="Each direction of a link has the capacity to itself."),
)
keep_option = click.option(
    "--keep", type=FILE, multiple=True, metavar="RESULTS", help="Routes that stay, and take their capacity. Repeatable."
)


def kept_in(files: tuple[Path, ...], reading: Reading) -> list[Result]:
    """The results in the files of --keep."""
    return [result for path in dict.fromkeys(files) for result in stored_results(reading.text(path))]


def network_and_rows(
    reading: Reading, network_name: str, requests: Path | None, wanted: RequestOptions
) -> tuple[Network, Iterator[Entry]]:
    """The network with the rows of a file of requests, or without one, with its own demands."""
    if requests:
        network, text = reading.network_and_requests(network_name, requests)
        return network, rows_of(text, wanted.for_all(network))()
    return (network := reading.network(network_name)), iter(own_demands(network, wanted.for_all(network)))


def orders_of(
    network: Network, rows: Iterable[Entry], room: CapacityOptions, keep: tuple[Path, ...], reading: Reading
) -> Orders:
    """What a plan is asked for, with the notes on it said aloud."""
    from viapath.planning.orders import Orders

    def say(note: str) -> None:
        notice(f"note: {note}")

    if (rows := list(rows)) and rows[0].note:
        say(rows[0].note)
    return Orders.of(room.on(network), rows, kept_in(keep, reading), say)
