"""The command `regression`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from viapath.batches.tasks import Compare, Task
from viapath.cli.options.bundles import FILE, FOLDER, given, listed
from viapath.cli.options.method import Limits, limit_options
from viapath.cli.options.outputs import check_outputs, require_json_lines
from viapath.cli.options.running import Running, running_options
from viapath.cli.output import Exit
from viapath.cli.tally import Tally
from viapath.comparing import if_supported
from viapath.instances import read
from viapath.instances.formats.requests.entries import open_entries
from viapath.instances.formats.results.files import JsonLines
from viapath.instances.regression import regression_suite
from viapath.methods.own_solvers import is_reference


@click.command()
@click.option(
    "--methods",
    default="q3-tight,dp",
    callback=listed(),
    metavar="A,B",
    help="Those in `viapath solve --help`, or your own as package.module:function.",
)
@limit_options()
@click.option("--out", "-o", type=FILE, help="Write one JSON line for each request here.")
@click.option("--save", type=FOLDER, default=".", help="Where a small input that shows a disagreement is saved.")
@running_options
def regression(*, methods: list[str], limits: Limits, out: Path | None, save: Path, running: Running) -> Exit:
    """Hold methods against each other, and against the answers of the regression suite that comes with viapath.

    A method declines the requests that it cannot honour.

    \b
    Example:
      viapath regression --methods q3-tight,ibaraki
    """
    suite, check = regression_suite(), limits.cross_check(methods)
    check_outputs([out], list(suite.values()), folders=[save if given("save") else None])
    require_json_lines(out, running.resume)
    ours = {name: partial(if_supported, name, it) for name, it in check.solvers.items() if not is_reference(name)}
    check, networks = replace(check, solvers={**check.solvers, **ours}), list(map(read, suite))

    def tasks() -> Iterator[Task]:
        for place, (name, path) in enumerate(suite.items()):
            yield from (Task(entry, place, {"network": name}) for entry in open_entries(path))

    tally, settings = (
        Tally(check, save),
        [[path.read_text(encoding="utf-8") for path in suite.values()], methods, limits],
    )
    with running.rows(Compare(check), networks, tasks, out, JsonLines(), settings) as rows:
        for task, row in zip(tasks(), rows, strict=True):
            tally.add(networks[task.network], row)
    tally.show(f"on {len(networks)} networks")
    return tally.finish()
