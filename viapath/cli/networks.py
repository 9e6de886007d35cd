"""The commands about networks: `info`, `networks` and `fetch`."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import click

from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.output import notice, show, working
from viapath.instances.collections import bundled, steinlib
from viapath.instances.model.structure import describe, describe_links
from viapath.instances.wording import counted

_MOST_NAMED = 12


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with every node's name.")
@click.option("--links", "with_links", is_flag=True, help="List every link too, with its id and its numbers.")
@reading_options
def info(*, network_name: str, as_json: bool, with_links: bool, reading: Reading) -> None:
    """Show a network's size, costs, risk groups and weak points.

    Components, bridges and cut nodes are those of the network with its directions ignored.
    """
    with working("reading"):
        facts = describe(network := reading.network(network_name))
    if with_links:
        facts["link_list"] = describe_links(network)
    if as_json:
        click.echo(json.dumps(facts))
        return
    ends = zip(facts["bridges"], facts["bridge_ends"], strict=True)
    show(
        [
            ("network", facts["name"]),
            ("nodes", _named(facts["node_names"])),
            *([("terminals", _named(facts["terminals"]))] if facts["terminals"] else []),
            ("links", _directions(facts)),
            ("cost", f"{facts['cost']} (on offer: {', '.join(facts['costs'])})"),
            ("for limits", ", ".join(facts["attributes"])),
            ("components", f"{facts['components']}; the largest biconnected block has {facts['largest_block']} nodes"),
            ("bridges", _named([f"{source} – {target} (link {name})" for name, (source, target) in ends])),
            ("cut nodes", _named(facts["cut_nodes"])),
            ("risk groups", _named(list(_groups(facts)))),
            ("coordinates", f"for {facts['nodes_with_coordinates']} nodes"),
            *_roles("columns", facts["columns"]),
            *_roles("of nodes", facts["node_columns"]),
            *((f"link {link['id']}", _link_line(link, network.cost_name)) for link in facts.get("link_list", ())),
        ]
    )


def _named(names: Sequence[str]) -> str:
    return f"{len(names)}: {', '.join(names[:_MOST_NAMED])}{', …' * (len(names) > _MOST_NAMED)}" if names else "0"


def _groups(facts: dict[str, Any]) -> Iterator[str]:
    nodes = Counter(group for groups in facts["node_groups"].values() for group in groups)
    for name, links in facts["risk_group_sizes"].items():
        sizes = {"link": links, "node": nodes[name]}
        yield f"{name} ({', '.join(counted(size, noun) for noun, size in sizes.items() if size)})"


def _roles(label: str, roles: Mapping[str, str]) -> list[tuple[str, str]]:
    shown = (title if title == role else f"{title} ({role})" for title, role in roles.items())
    return [(label, ", ".join(shown))] if roles else []


def _directions(facts: dict[str, Any]) -> str:
    if facts["directed"]:
        return f"{facts['links']}, directed"
    kinds = {"one-way": facts["one_way_links"], "with a different cost each way": facts["links_with_two_costs"]}
    special = " and ".join(f"{count} {kind}" for kind, count in kinds.items() if count)
    return f"{facts['links']}, {f'of them {special}' if special else 'undirected'}"


def _link_line(link: dict[str, Any], cost_name: str) -> str:
    there = {cost_name: link["cost"], **link["attributes"]}
    one_way = link["reverse_cost"] is None
    back = there if one_way else {cost_name: link["reverse_cost"], **link["reverse_attributes"]}
    parts = [f"{link['source']} {'→' if one_way else '–'} {link['target']}"]
    for name in there | back:
        first, second = (f"{numbers[name]:.12g}" if name in numbers else "unknown" for numbers in (there, back))
        parts.append(f"{name} {first}" + f" (back {second})" * (first != second))
    parts += [f"groups {'; '.join(link['srlg'])}"] * bool(link["srlg"])
    parts += [f"also called {link['reverse_id']}"] * bool(link["reverse_id"])
    return ", ".join(parts)


@click.command()
@click.argument("collection", type=click.Choice([*bundled.COLLECTIONS, "steinlib"]), required=False)
def networks(collection: str | None) -> None:
    """List the networks that can be read by name: the bundled ones, and the SteinLib sets that were fetched."""
    names = bundled.bundled_networks(collection) if collection != "steinlib" else []
    if collection in (None, "steinlib"):
        names += [f"steinlib:{name}" for name in sorted(steinlib.cached())]
    click.echo("\n".join(names))


@click.command()
@click.argument("library", type=click.Choice(["steinlib"]))
@click.argument("sets", nargs=-1, required=True, metavar="SET...")
@click.option("--url", default=steinlib.ADDRESS, envvar="VIAPATH_STEINLIB_URL", help="The folder that holds SET.tgz.")
def fetch(library: str, sets: tuple[str, ...], url: str) -> None:
    """Download SteinLib sets into the cache, so that names such as steinlib:d04 work.

    \b
    Example:
      viapath fetch steinlib D PUC
    """
    for name in sets:
        with working("downloading"):
            paths, kept = steinlib.fetch(name, url)
        for path in kept:
            notice(f"kept {path}, which differs from the set's. Delete it and fetch again to get that one.")
        notice(f"{name}: {len(paths)} networks in {paths[0].parent}, such as {library}:{paths[0].stem}")
