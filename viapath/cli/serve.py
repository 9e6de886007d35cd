"""The command `serve`."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import asdict
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import click

from viapath.batches.stored import results_on
from viapath.cli.options.bundles import FILE, given
from viapath.cli.options.method import Limits, limit_options, method_option
from viapath.cli.options.outputs import ROW_FORMATS, check_outputs, require_new, row_format
from viapath.cli.options.reading import Reading, as_typed, reading_options
from viapath.cli.output import notice
from viapath.cli.plot import note_repeats, tiles_of, tiles_options
from viapath.instances import InputError
from viapath.methods.table import load

_OF_SERVE_ALONE = "port", "tiles", "tiles_credit", "out", "overwrite"


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("results", type=FILE, required=False)
@click.option("--port", type=click.IntRange(0, 65535), default=8800, metavar="N", help="0 takes any that is free.")
@click.option("--out", "-o", type=FILE, help="Write the services here each time one is kept: .xlsx, .csv or .jsonl.")
@click.option("--overwrite", is_flag=True, help="Replace what is in --out.")
@tiles_options
@method_option
@limit_options()
@reading_options
def serve(
    *,
    network_name: str,
    results: Path | None,
    port: int,
    out: Path | None,
    overwrite: bool,
    tiles: str | None,
    tiles_credit: str | None,
    method: str,
    limits: Limits,
    reading: Reading,
) -> None:
    """Route by clicking on a map, in a browser on this computer.

    RESULTS are services that exist already, as `batch` wrote them. Those that you add last until Ctrl-C ends the
    server: save them from the page, or give --out.

    \b
    Example:
      viapath serve sndlib:germany50
    """
    if not find_spec("flask"):
        raise InputError('serve needs Flask, which the extra "serve" has. Run: pip install "flask>=3.1"')
    from viapath.serving.app import LOOPBACK, Settings, create_app, listen
    from viapath.serving.jobs import warm_up
    from viapath.serving.services import Services
    from viapath.serving.worker import Worker

    require_new(out, overwrite)
    file = (out, row_format(out, False, None, list(ROW_FORMATS))) if out else None
    check_outputs([out], [network_name, results])
    load(method, limits.solver)
    network = reading.network(network_name)
    services = Services(network, results_on(network, reading.text(results), notice) if results else [], file)
    note_repeats(services.earlier)
    solving = {"method": method, **asdict(limits)}
    options = list(_options_for_solve(reading.as_used_by(network)))
    settings = Settings(network_name, solving, options, tiles_of(tiles, tiles_credit))
    with closing(Worker(network, partial(warm_up, **solving))) as worker:
        server = listen(create_app(network, services, settings, worker), port)
        worker.wait()
        click.echo(f"http://{LOOPBACK}:{server.port}/")
        notice(f"Open that address in a browser to route on {network.name}. Ctrl-C ends the server.")
        server.serve_forever()


def _options_for_solve(reading: Reading) -> Iterator[str]:
    """The options that were typed or set, and that `solve` has too."""
    context = click.get_current_context()
    values = {name: value for name, value in (context.params | asdict(reading)).items() if name not in _OF_SERVE_ALONE}
    for option in context.command.params:
        if isinstance(option, click.Option) and option.name in values and given(option.name):
            value = values[option.name]
            if option.is_flag:
                yield (option.opts if value else option.secondary_opts)[0]
            else:
                for each in value if option.multiple else [value]:
                    yield from (option.opts[0], as_typed(*each) if isinstance(each, tuple) else str(each))
