"""A digest of everything that a file's rows depend on. Each row carries it as `inputs`, and `--resume` checks it.

What release 0.1.0 did not know counts only where it is in use, so that the files which it began keep their digests.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from viapath.batches.tasks import Task
from viapath.instances import InputError, Network, Request
from viapath.instances.formats.requests.titles import AMOUNTS
from viapath.instances.formats.text import Text
from viapath.instances.names import normalize_name


def fingerprint(networks: Iterable[Network], *others: object) -> str:
    """The digest of the networks' nodes, links, costs and directions, and of the `repr` of the others."""
    digest = hashlib.sha256()
    for network in networks:
        digest.update(ascii((network.directed, network.cost_name, network.nodes)).encode())
        for link, backwards in zip(network.links, network.arc_costs[1::2], strict=True):
            unequal = () if network.directed or backwards == link.cost else (backwards,)
            digest.update(ascii((*link[:4], sorted(link.srlg), *unequal)).encode())
        for node, groups in network.node_groups.items():
            digest.update(ascii((node, sorted(groups))).encode())
    digest.update(ascii(tuple(map(_content, others))).encode())
    return digest.hexdigest()[:16]


def with_consulted(inputs: str, networks: Sequence[Network], tasks: Iterable[Task]) -> str:
    """A digest extended by what only some requests consult: attributes, and the second names of nodes and links."""
    consulted: dict[tuple[object, ...], object] = {}
    for task in tasks:
        network, entry = networks[task.network], task.entry
        if network.derived(_has_second_names) or entry.common or any(map(entry.given, (*AMOUNTS.values(), "members"))):
            with suppress(InputError):
                for path in entry.request(network).paths_on(network):
                    for name, meaning in _consulted(network, path.service):
                        consulted[task.network, *name] = meaning
    return fingerprint((), inputs, consulted) if consulted else inputs


def under_ids(network: Network) -> Network:
    """The network as release 0.1.0 read it, if only its nodes' names have changed since; or else as it is.

    That release kept a graph's ids where a `name` now replaces them. The id is a node's last alias. Rows that use the
    ids still hold, unless one of them now means another node.
    """
    ids = {node: network.aliases[node][-1] if network.aliases.get(node) else node for node in network.nodes}
    if not network.aliases or any(list(network.nodes_named(name)) != [v] for v, name in enumerate(ids.values())):
        return network
    links = [link._replace(source=ids[link.source], target=ids[link.target]) for link in network.links]
    groups = {ids[node]: own for node, own in network.node_groups.items()}
    return replace(network, links=links, nodes=tuple(ids.values()), node_groups=groups, positions={}, aliases={})


def _content(value: object) -> object:
    if not isinstance(value, Text):
        return value
    if value.overrides.roles or value.overrides.where:
        return value.content, value.columns, value.overrides.roles, value.overrides.where
    return (value.content, value.columns) if value.columns else value.content


def _has_second_names(network: Network) -> bool:
    return bool(network.aliases) or any(link.reverse_id is not None for link in network.links)


def _consulted(network: Network, request: Request) -> Iterator[tuple[tuple[str, str], object]]:
    for name in (*request.limits, *request.backup_limits, *request.at_least):
        yield ("attribute", name), network.amounts(name)
    links = (*request.via_links, *request.avoid_links)
    for link in (link for link in links if not isinstance(link, tuple)):
        if (found := network.links[network.find_link(link)].id) not in (str(link), normalize_name(link)):
            yield ("link", normalize_name(link)), found
    ends = (end for link in links if isinstance(link, tuple) for end in link)
    for node in (request.source, request.target, *request.via, *request.avoid, *ends):
        if (found := normalize_name(network.nodes[network.find_node(node)])) != normalize_name(node):
            yield ("node", normalize_name(node)), found
