"""The command `impact`."""

import json
from collections.abc import Sequence
from pathlib import Path

import click

from viapath import failures
from viapath.cli.options.bundles import FILE
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.output import notice
from viapath.failures import KINDS, Failure
from viapath.instances import Network
from viapath.instances.errors import listed
from viapath.instances.formats.results.files import stored_results
from viapath.instances.model.roles import Id
from viapath.instances.wording import counted, printable

_MOST_IDS = 5


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("results", type=FILE)
@click.option("--kind", "kinds", type=click.Choice(KINDS), multiple=True, help="Only such failures. Repeatable.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each failure, with all the ids.")
@reading_options
def impact(*, network_name: str, results: Path, kinds: tuple[str, ...], as_json: bool, reading: Reading) -> None:
    """List what the failure of each link, node and risk group would do to stored results, worst first.

    A service is switched if a backup survives, or a diverse partner between the same two ends, and is otherwise down.
    It is not counted at its own ends.

    \b
    Example:
      viapath impact links.csv results.xlsx --kind group
    """
    network, services = reading.network(network_name), list(stored_results(reading.text(results)))
    found = [failure for failure in failures.impact(network, services) if not kinds or failure.kind in kinds]
    if as_json:
        for failure in found:
            click.echo(json.dumps(failure.to_dict()))
    elif found:
        _print_table(network, found)
    unrouted = [failures.service_id(result, i) for i, result in enumerate(services, 1) if not result.paths]
    if unrouted:
        notice(f"note: left out, for having no paths: {listed(unrouted)}")
    routed, fatal = counted(len(services) - len(unrouted), "service"), sum(bool(failure.down) for failure in found)
    notice(f"{routed}, hit by {counted(len(found), 'failure')}; {fatal or 'none'} would take a service down")


def _print_table(network: Network, found: Sequence[Failure]) -> None:
    """By hand, as rich takes a second for each thousand rows."""
    names = [printable(_described(network, failure)) for failure in found]
    width = max(map(len, ["failure", *names]))
    click.secho(f"{'failure':<{width}}  {'down':>5}  switched  services down", bold=True)
    for name, failure in zip(names, found, strict=True):
        ids = printable(listed((_with_survivors(failure, service) for service in failure.down), _MOST_IDS))
        click.echo(f"{name:<{width}}  {len(failure.down):>5}  {len(failure.switched):>8}  {ids}".rstrip())


def _with_survivors(failure: Failure, service: Id) -> str:
    survivors = failure.survivors.get(service)
    return f"{service} (still up: {listed(survivors)})" if survivors else str(service)


def _described(network: Network, failure: Failure) -> str:
    if failure.kind != "link":
        return f"{failure.kind} {failure.name}"
    link = network.links[network.link_index[str(failure.name)]]
    return f"link {link.id} ({link.source} – {link.target})"
