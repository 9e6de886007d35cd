"""The command `plot`, and the writing of pictures, pages and GeoJSON for it and for `solve`."""

import json
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TypeVar

import click

from viapath.batches.pairing import appearing, paired, repeated
from viapath.batches.stored import results_on
from viapath.cli.options.bundles import FILE, refuse
from viapath.cli.options.capacity import CapacityOptions, capacity_options, keep_option, kept_in
from viapath.cli.options.outputs import check_outputs
from viapath.cli.options.reading import Reading, reading_options
from viapath.cli.options.request import RequestOptions, request_options
from viapath.cli.output import announce, notice
from viapath.drawing.geojson import require_geography, to_geojson
from viapath.drawing.tiles import Tiles
from viapath.explaining import Explanation
from viapath.instances import InputError, Network, Reason, Result, Status
from viapath.instances.errors import listed, suggestion
from viapath.instances.formats.requests.entries import Entry, rows_of
from viapath.instances.model.plan import Load
from viapath.planning.loads import beside, demand_faults, loads_of
from viapath.solving import problem_of
from viapath.validate.verifier.results import examine

T = TypeVar("T")

_PICTURES = (".svg", ".png", ".pdf")
_PAGES = (".html", ".htm")
_GEOJSON = (".geojson", ".json")

_NO_REFERER = (
    "note: a page that is opened from a file sends no Referer, and some tile servers refuse that, as OpenStreetMap's"
    " do. For those, put the page on a web server, or use `viapath serve`."
)


def tiles_options(command: Callable[..., T]) -> Callable[..., T]:
    """--tiles and --tiles-credit."""
    url = "A base map for the page, such as https://tiles.example.org/{z}/{x}/{y}.png."
    credit = 'What its provider requires on the map, such as "© OpenStreetMap contributors".'
    command = click.option("--tiles-credit", metavar="TEXT", help=credit)(command)
    return click.option("--tiles", metavar="URL", help=url)(command)


def tiles_of(url: str | None, credit: str | None) -> Tiles | None:
    """The base map that those options give."""
    if not url:
        refuse(["tiles_credit"], "without --tiles")
    return Tiles(url, credit) if url else None


@click.command()
@click.argument("network_name", metavar="NETWORK")
@click.argument("results", type=FILE, required=False)
@click.argument("result_id", metavar="[ID]", required=False)
@click.option(
    "--out", "-o", type=FILE, default="map.svg", help="The .html, .svg, .png, .pdf or .geojson file to write."
)
@tiles_options
@click.option("--requests", type=FILE, help="The batch's requests, to mark what is mandatory, avoided or banned.")
@request_options
@capacity_options
@keep_option
@reading_options
def plot(
    *,
    network_name: str,
    results: Path | None,
    result_id: str | None,
    out: Path,
    tiles: str | None,
    tiles_credit: str | None,
    requests: Path | None,
    wanted: RequestOptions,
    room: CapacityOptions,
    keep: tuple[Path, ...],
    reading: Reading,
) -> None:
    """Draw a network, alone or with stored answers.

    RESULTS is a file that `batch` or `solve --json` wrote. A page (.html) shows them all, and what each failure does
    to them. A picture shows one, which ID names. With --requests, give the request options that `batch` was given.

    \b
    Examples:
      viapath plot links.csv results.xlsx -o network.html
      viapath plot links.csv results.csv r7 --requests requests.csv -o r7.svg
    """
    suffix = _suffix(out, _PAGES + _PICTURES + _GEOJSON)
    check_outputs([out], [network_name, results, requests])
    if not results:
        refuse(["requests"], "without a file of results")
    if result_id is not None:
        refuse(["capacity", "each_way", "keep"], "on one result")
    if not requests:
        refuse([field.name for field in fields(RequestOptions)], "without --requests")
    if suffix not in _PAGES:
        refuse(["tiles", "capacity", "each_way", "keep"], "except on a page, which ends in .html")
    base_map = tiles_of(tiles, tiles_credit)
    network, asked = (
        reading.network_and_requests(network_name, requests) if requests else (reading.network(network_name), None)
    )
    shown = results_on(network, reading.text(results), notice) if results else []
    if results and (result_id is not None or suffix not in _PAGES):
        shown = [_one_of(shown, result_id, results)]
    if asked:
        shown = _with_requests(network, shown, rows_of(asked, wanted.for_all(network))(), asked.name)
    else:
        note_repeats(shown)
    if suffix in _PAGES:
        write_page(
            out,
            network,
            shown,
            base_map,
            _loads(network, shown, room, kept_in(keep, reading)) if result_id is None else (),
        )
    elif suffix in _GEOJSON:
        write_geojson(out, network, next(iter(shown), None))
    else:
        write_picture(out, network, next(iter(shown), None))


def note_repeats(results: Sequence[Result]) -> None:
    """Without the requests, a row that was copied cannot be told from two requests with one id."""
    if said := [f"{name} {appearing(times)}" for name, times in repeated(results).items()]:
        notice(f"note: {listed(said)}. Each row counts as a service.")


def _loads(network: Network, results: Sequence[Result], room: CapacityOptions, kept: Sequence[Result]) -> list[Load]:
    """Those of a plan, or of any results if capacities are given."""
    if not (room.are_given or kept or any(result.reason == Reason.PLANNED for result in results)):
        return []
    try:
        capacities = room.on(network)
    except InputError as error:
        if room.are_given or kept:
            raise
        notice(f"note: the links' use is not shown, since {error}")
        return []
    return list(loads_of(capacities, [*results, *beside(results, kept)]).values())


def check_drawings(network: Network, picture: Path | None, geojson: Path | None) -> None:
    """Raise `InputError` unless these can be made of the network, and are named for what they will hold."""
    if picture:
        _suffix(picture, _PAGES + _PICTURES)
    if geojson:
        require_geography(network)


def write_picture(path: Path, network: Network, subject: Result | Explanation | None) -> None:
    """Draw into a file, which may be a page. What matplotlib has to say becomes a note, once."""
    if path.suffix.lower() in _PAGES:
        result = subject.as_result() if isinstance(subject, Explanation) else subject
        write_page(path, network, [result] if result else [])
        return
    from viapath.drawing.picture import Picture

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure = Picture(network, subject).figure()
        figure.set_layout_engine(None)  # with that, or with bbox_inches="tight", everything would be drawn twice
        announce(path)
        figure.savefig(path, dpi=150, bbox_inches=figure.get_tightbbox().padded(0.1))
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        notice(f"note: {message}")


def write_geojson(path: Path, network: Network, result: Result | None) -> None:
    """Write the features into a file."""
    _write(path, json.dumps(to_geojson(network, result)))


def write_page(
    path: Path, network: Network, results: Sequence[Result], tiles: Tiles | None = None, loads: Sequence[Load] = ()
) -> None:
    """Write the page. With a plan's loads, it colours the links by their use."""
    from viapath.drawing.page import page

    _write(path, page(network, results, tiles, loads=loads))
    if tiles:
        notice(_NO_REFERER)


def _write(path: Path, text: str) -> None:
    announce(path)
    path.write_text(text, encoding="utf-8")


def _suffix(path: Path, suffixes: tuple[str, ...]) -> str:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: a picture must end in {', '.join(suffixes)}.")
    return path.suffix.lower()


def _one_of(results: Sequence[Result], wanted: str | None, path: Path) -> Result:
    chosen = [result for result in results if wanted in (None, str(result.id))]
    if len(chosen) == 1:
        return chosen[0]
    if not results:
        raise InputError(f"{path} has no results.")
    if wanted is None:
        ways = f"Name one by its id, such as {results[0].id}, or see them all with -o map.html"
        raise InputError(f"{path} has {len(results)} results. {ways}.")
    if chosen:
        raise InputError(f'{path} has {len(chosen)} results with the id "{wanted}". Copy the one to a file of its own.')
    raise InputError(f'{path} has no result with the id "{wanted}".{suggestion(wanted, [r.id for r in results])}')


def _with_requests(network: Network, results: Sequence[Result], entries: Iterable[Entry], file: str) -> list[Result]:
    """The results with the requests that they answer, which result files do not hold."""
    asked = {id(result): entry for entry, result in paired(entries, results)}
    for name, times in repeated(results).items():
        if any(str(result.id) == name and not asked[id(result)] for result in results):
            raise InputError(f"{name} {appearing(times)} among the results, which is more often than in {file}.")
    return [_with_request(network, result, asked[id(result)], file) for result in results]


def _with_request(network: Network, result: Result, entry: Entry | None, file: str) -> Result:
    if result.status == Status.ERROR:
        return result
    if entry is None:
        raise InputError(f'{file} has no requests with the id "{result.id}".')
    try:
        request = entry.answered_by(result, network)
        problem_of(network, request)
        faults = examine(network, request, replace(result, certificate=None, shown={})).faults if result.paths else []
    except InputError as error:
        raise InputError(entry.located(error)) from None
    if faults := faults or demand_faults(entry, result):
        raise InputError(entry.located(InputError(f"the result does not answer its request: {'; '.join(faults)}.")))
    return replace(result, request=request)
