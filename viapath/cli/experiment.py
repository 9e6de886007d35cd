"""The commands `experiment thesis` and `experiment steinlib`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import click

from viapath.batches.digests import fingerprint
from viapath.batches.tasks import Compare, Task
from viapath.cli.options.bundles import FOLDER, Decorator, given, listed, refuse
from viapath.cli.options.method import Limits, limit_options
from viapath.cli.options.outputs import check_outputs
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.running import Running, running_options
from viapath.cli.output import Exit, notice, working
from viapath.cli.tally import Tally
from viapath.instances import InputError, Network, Protection
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.formats.results.files import JsonLines
from viapath.methods.own_solvers import OwnSolver
from viapath.methods.table import load
from viapath.validate.crosscheck.comparison import CrossCheck, Solver
from viapath.validate.experiments import folder, plans
from viapath.validate.experiments.memory import Measured

_NETWORK_SUFFIXES = (".stp", ".gr", ".stp.gz", ".gr.gz")

_out_option = click.option("--out", "-o", type=FOLDER, required=True, help="The folder for the rows and the report.")
_seed_option = click.option("--seed", default=0, help="The seed of the requests.")


def _list_option(
    name: str, default: Sequence[object], description: str, choices: Sequence[str] | None = None
) -> Decorator:
    return click.option(
        name, default=", ".join(map(str, default)), callback=listed(choices), metavar="A,B", help=description
    )


@click.group()
def experiment() -> None:
    """Run a cross-checked experiment, and write its rows and an HTML report."""


@experiment.command()
@_out_option
@_list_option("--networks", plans.THESIS_NETWORKS, "SNDlib names, or any NETWORK.")
@_list_option("--mixes", list(plans.MIX_NAMES), "Mandatory nodes (N) and links (A).", list(plans.MIX_NAMES))
@_list_option("--modes", plans.THESIS_MODES, "Protection.", list(Protection))
@_list_option("--methods", plans.THESIS_METHODS, "The methods to compare.")
@click.option("--requests", "count", type=click.IntRange(1), default=20, help="For each network and mix.")
@click.option("--quick", is_flag=True, help="Unless told otherwise, three small networks and one request a mix.")
@_seed_option
@limit_options()
@running_options
@reading_options
def thesis(
    *,
    out: Path,
    networks: list[str],
    mixes: list[str],
    modes: list[str],
    methods: list[str],
    count: int,
    quick: bool,
    seed: int,
    limits: Limits,
    running: Running,
    reading: Reading,
) -> Exit:
    """Chapter 4 and appendices B and D of the dissertation."""
    if quick:
        networks = networks if given("networks") else list(plans.QUICK_NETWORKS)
        count = count if given("count") else 1
    names = [name if ":" in name or Path(name).is_file() else f"sndlib:{name}" for name in networks]
    _check_folder(out, names)
    graphs = list(map(reading.network, names))
    settings = {"experiment": "thesis", "mixes": mixes, "modes": modes, "requests": count, "seed": seed}
    return _run(
        out,
        settings,
        graphs,
        plans.thesis(graphs, mixes, modes, count, seed),
        limits.cross_check(methods),
        limits,
        running,
    )


@experiment.command()
@click.argument("sources", nargs=-1, metavar="[FILE_OR_FOLDER]...")
@_out_option
@_list_option("--elements", plans.ELEMENTS, "The numbers of mandatory elements.")
@_list_option("--modes", ["node"], "Protection.", list(Protection))
@_list_option(
    "--methods", ["dp", "milp", "q3-tight"], f"Unless you name it, q3-tight stops at {plans.Q3_LINKS:,} links."
)
@click.option("--requests", "count", type=click.IntRange(1), default=3, help="For each network and number of elements.")
@click.option("--within-block", is_flag=True, help="Draw the requests inside the largest biconnected block.")
@click.option("--quick", is_flag=True, help="Only the generated networks of up to 500 nodes.")
@_seed_option
@click.option("--certify", is_flag=True, help="Store a certificate for each answer, and report on them.")
@limit_options(time_limit=10.0)
@running_options
@reading_options
def steinlib(
    *,
    sources: tuple[str, ...],
    out: Path,
    elements: list[str],
    modes: list[str],
    methods: list[str],
    count: int,
    within_block: bool,
    certify: bool,
    quick: bool,
    seed: int,
    limits: Limits,
    running: Running,
    reading: Reading,
) -> Exit:
    """Time, memory and share proved, against network size and the number of mandatory elements.

    Folders are searched for .stp and .gr files. With none, hypercubes and sparse random graphs are generated.
    """
    if not all(item.isdecimal() and int(item) for item in elements):
        raise InputError(f"--elements takes whole numbers above 0, not {','.join(elements)}.")
    paths = [path for source in sources for path in _files(source)]
    _check_folder(out, paths)
    if sources:
        refuse(["quick"], "when networks are given")
        graphs = list(map(reading.network, paths))
    else:
        refuse(list(asdict(reading)), "on generated networks")
        graphs = plans.generated_networks(seed, largest=500 if quick else None)
    begun = folder.settings_of(out) if running.resume else {}  # perhaps under an earlier release's defaults
    sizes = sorted(map(int, elements if given("elements") else begun.get("elements", elements)))
    methods = methods if given("methods") else begun.get("methods", methods)
    settings = {"experiment": "steinlib", "elements": sizes, "modes": modes, "requests": count, "seed": seed}
    instances = plans.scaling(graphs, sizes, modes, count, seed, within_block, skipped=notice)
    check = limits.cross_check(methods, certify)
    solvers: dict[str, Solver] = {
        name: Measured(solver, solver.load if isinstance(solver, OwnSolver) else partial(load, name))
        for name, solver in check.solvers.items()
    }
    if "q3-tight" in methods and not given("methods") and (not begun or "q3_links" in begun):
        solvers["q3-tight"], settings["q3_links"] = partial(plans.if_small, solvers["q3-tight"]), plans.Q3_LINKS
    settings |= {"within_block": within_block, **({"certify": True} if certify else {})}
    return _run(out, settings, graphs, instances, replace(check, solvers=solvers), limits, running)


def _check_folder(out: Path, inputs: Sequence[str | Path]) -> None:
    files = [out / name for name in (folder.DESCRIPTION, folder.ROWS, folder.TRIALS, folder.REPORT)]
    check_outputs([*files, *(out / folder.CHARTS).glob("*.svg")], inputs, folders=[out, out / folder.CHARTS])


def _files(source: str) -> Sequence[str | Path]:
    if not Path(source).is_dir():
        return [source]
    if not (paths := sorted(path for path in Path(source).rglob("*") if path.name.lower().endswith(_NETWORK_SUFFIXES))):
        raise InputError(f"{source}: there is no .stp or .gr file in this folder.")
    return paths


def _run(
    out: Path,
    settings: Mapping[str, object],
    networks: Sequence[Network],
    instances: Sequence[plans.Instance],
    check: CrossCheck,
    limits: Limits,
    running: Running,
) -> Exit:
    if not instances:
        raise InputError("no network is large enough for these requests.")
    names = [network.name for network in networks]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two networks are called {repeated[0]}, so the report could not tell them apart.")
    settings = {**settings, "networks": names, "methods": list(check.solvers), **asdict(limits)}

    def tasks() -> Iterator[Task]:
        return (Task(Entry.of(request, 0), network, labels) for network, request, labels in instances)

    out.mkdir(parents=True, exist_ok=True)
    tally, inputs = Tally(check, out), fingerprint(networks, settings)
    with running.rows(Compare(check), networks, tasks, out / folder.ROWS, JsonLines(), [settings]) as rows:
        folder.describe(out, settings, inputs, running.scheduler or f"{running.jobs} at a time")
        for instance, row in zip(instances, rows, strict=True):
            tally.add(networks[instance.network], row)
    tally.show(f"costed by {', '.join(dict.fromkeys(network.cost_name for network in networks))}")
    with working("drawing the report"):
        from viapath.validate.experiments.report import write_report

        notice(f"The report is {write_report(out)}.")
    return tally.finish()
