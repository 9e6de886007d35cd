"""The command `convert`."""

from pathlib import Path

import click

from viapath.cli.options.bundles import FILE
from viapath.cli.options.outputs import check_outputs
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.output import announce, notice, working
from viapath.instances import InputError
from viapath.instances.formats.converting import converted, left_behind, lost_doubts
from viapath.instances.formats.networks.writing import WRITERS
from viapath.instances.wording import counted


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.option("--out", "-o", type=FILE, required=True, help="The .csv, .xlsx or .geojson file to write.")
@reading_options
def convert(*, network_name: str, out: Path, reading: Reading) -> None:
    """Write the network as it was understood, in a file that reads back the same without any flag.

    \b
    Example:
      viapath convert inventory.xlsx --column srlg=Trench --where Status!=Retired -o links.csv
    """
    if (suffix := out.suffix.lower()) not in WRITERS:
        raise InputError(f"{out}: the name must end in one of {', '.join(WRITERS)}.")
    check_outputs([out], [network_name])
    with working("converting"):
        content, copy = converted(network := reading.network(network_name), suffix)
    if parts := left_behind(network, suffix):
        notice(f"note: not written: {'; '.join(parts)}.")
    if lost := lost_doubts(network, copy):
        doubts = counted(len(lost), "doubt")
        notice(f"note: {out} will not raise {doubts} of the original, so settle that first. {lost[0].sentence}")
    announce(out)
    out.write_bytes(content)
