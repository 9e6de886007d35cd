"""The options that make up one request."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click

from viapath.cli.options.bundles import Decorator, bundle, given
from viapath.instances import InputError, Network, Protection, Request
from viapath.instances.errors import suggestion
from viapath.instances.model.bans import group_members
from viapath.instances.model.link import Node


@dataclass
class RequestOptions:
    """A request without its ends."""

    via: tuple[str, ...]
    via_terminals: bool
    via_link: tuple[tuple[str, str], ...]
    via_link_id: tuple[str, ...]
    protect: str
    avoid: tuple[str, ...]
    avoid_link: tuple[tuple[str, str], ...]
    avoid_link_id: tuple[str, ...]
    ordered: bool
    srlg: bool
    minimize: str
    limit: Mapping[str, float]
    backup_limit: Mapping[str, float]
    at_least: Mapping[str, float]
    avoid_group: tuple[str, ...]
    backups: int
    alternatives: int

    def between(self, network: Network, source: Node, target: Node) -> Request:
        """The request."""
        return Request(source, target, **self.typed(network))

    def for_all(self, network: Network) -> dict[str, Any]:
        """The fields for all the rows of a file. A mistake in them is refused here, and not once in each row."""
        common = self.typed(network)
        probe = Request("source", "target", **common)
        for node in (*probe.via, *probe.avoid):
            network.find_node(node)
        for link in (*probe.via_links, *probe.avoid_links):
            network.find_link(link)
        for name in (*probe.limits, *probe.backup_limits, *probe.at_least):
            network.find_attribute(name)
        groups = network.derived(group_members) if probe.avoid_groups else {}
        for group in probe.avoid_groups:
            if group not in groups:
                raise InputError(f'no risk group "{group}" in {network.name}.{suggestion(group, sorted(groups))}')
        return common

    def typed(self, network: Network) -> dict[str, Any]:
        """The fields of a request that the options set. One that is left at its default sets none."""
        if self.via_terminals and not network.terminals:
            raise InputError(f"--via-terminals: {network.name} has no terminals. SteinLib's and PACE's files do.")
        if self.via_terminals and self.ordered:
            raise InputError("--ordered cannot go with --via-terminals: the terminals have no order.")
        lists = {
            "via": (*self.via, *(network.terminals if self.via_terminals else ())),
            "via_links": (*self.via_link, *self.via_link_id),
            "avoid": self.avoid,
            "avoid_links": (*self.avoid_link, *self.avoid_link_id),
            "avoid_groups": self.avoid_group,
            "limits": self.limit,
            "backup_limits": self.backup_limit,
            "at_least": self.at_least,
        }
        singles = filter(given, ("protect", "ordered", "srlg", "minimize", "backups", "alternatives"))
        return {name: some for name, some in lists.items() if some} | {name: getattr(self, name) for name in singles}


def _numbers(flag: str, example: str, meaning: str) -> Decorator:
    """A repeatable option whose values are NAME=NUMBER. The request judges the numbers, and the network the names."""

    def parse(_: click.Context, __: click.Parameter, values: Sequence[str]) -> dict[str, float]:
        numbers: dict[str, float] = {}
        for value in values:
            name, _equals, number = map(str.strip, value.rpartition("="))
            if not name or "=" in name or name[-1] in "<>":
                raise InputError(f'{flag} takes one NAME=NUMBER, such as {example}, not "{value}". Repeat it for more.')
            if name in numbers:
                raise InputError(f"{flag} gives {name} twice. Keep one.")
            try:
                numbers[name] = float(number)
            except ValueError:
                raise InputError(
                    f'{flag} {value}: "{number}" is not a number. Write it as in {example}, with a decimal point if '
                    "any, and without a unit."
                ) from None
        return numbers

    help = f"{meaning}, such as {example}. Repeatable."
    return click.option(flag, multiple=True, callback=parse, metavar="NAME=NUMBER", help=help)


request_options = bundle(
    "wanted",
    RequestOptions,
    click.option("--via", multiple=True, metavar="NODE", help="A node that the active path must visit. Repeatable."),
    click.option("--via-terminals", is_flag=True, help="It must visit all the terminals of a SteinLib network."),
    click.option("--via-link", multiple=True, nargs=2, metavar="U V", help="A link that it must take. Repeatable."),
    click.option("--via-link-id", multiple=True, metavar="ID", help="The same by id, for parallel links."),
    click.option(
        "--protect",
        type=click.Choice([str(mode) for mode in Protection]),
        default=str(Protection.NODE),
        help="What the backup may not share; the max- modes share as little as they can.",
    ),
    click.option("--avoid", multiple=True, metavar="NODE", help="A node that neither path may use. Repeatable."),
    click.option(
        "--avoid-link", multiple=True, nargs=2, metavar="U V", help="A link that neither may use. Repeatable."
    ),
    click.option("--avoid-link-id", multiple=True, metavar="ID", help="The same by id."),
    click.option("--ordered", is_flag=True, help="Visit the --via nodes in the order given."),
    click.option("--srlg", is_flag=True, help="Shared-risk link groups count as sharing too."),
    click.option(
        "--minimize", type=click.Choice(["active", "total"]), default="active", help="One path's cost, or all paths'."
    ),
    _numbers("--limit", "delay=400", "The most that an attribute, or hops, may sum to along the active path"),
    _numbers("--backup-limit", "delay=600", "The same for the backup"),
    _numbers("--at-least", "capacity=100", "No path uses a link that has less"),
    click.option(
        "--avoid-group", multiple=True, metavar="GROUP", help="A risk group that no path may use. Repeatable."
    ),
    click.option("--backups", default=1, metavar="N", help="How many backups, disjoint from each other too."),
    click.option("--alternatives", default=0, metavar="N", help="Also find this many next best active paths."),
)
