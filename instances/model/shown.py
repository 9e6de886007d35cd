"""Whether a table that may have been edited still shows the truth.

`Display` words the cells both for writing and for checking, so a cell cannot be shown without being checked.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal, InvalidOperation

from viapath.instances.model.display import (
    ASKED,
    LONGEST_CELL,
    NOT_STATED,
    ROUTES,
    SAFE_CHARACTERS,
    TOTAL,
    Cell,
    Display,
    title_of,
)
from viapath.instances.model.network import Network
from viapath.instances.model.result import Result
from viapath.instances.model.routing import Path, Routing
from viapath.instances.names import id_key, plain_text


def misstated(result: Result, network: Network | None = None) -> Iterator[str]:
    """Each of the cells that a result was `shown` in, and that says something else than the result.

    What was asked is compared if the result has its request, and the sums if there is a network.
    """
    shown = result.shown
    routes = " ".join(_essence(shown.get(column)) for column in ROUTES)
    paths = [path for routing in result.routings for path in routing.paths]
    named = {link for path in paths for link in path.links if _essence(f"-[{link}]->") in routes}
    summed = {total[2] for total in map(TOTAL.fullmatch, shown) if total and network}
    display = Display(network, sorted(summed))
    true = display.cells(result, named) | _costs_of_missing_paths(result)
    for column, cell in shown.items():
        is_unstated = shown.get("protection") == NOT_STATED and cell in ("", NOT_STATED)
        if column in ASKED and (is_unstated or result.request is None):
            continue
        if column in true and not any(says(cell, each) for each in _wordings(result, column, true[column])):
            told = display.cells(result, _in_place_of_named(paths, cell)).get(column)
            source = "the request has" if column in ASKED else "the result has"
            yield f"{title_of(column)} shows {quoted(cell)}, but {source} {quoted(told)}"


def quoted(cell: Cell) -> str:
    """A cell as a message has it."""
    return "nothing" if cell in (None, "") else f'"{cell}"'.replace("\n", " | ")


def says(cell: str, true: Cell) -> bool:
    """Whether a cell has this value, but for what a spreadsheet does to it.

    >>> says("a → b", "a -> b"), says("7", "007"), says("0.333333", 1 / 3), says("2", 2.4)
    (True, True, True, False)
    """
    if isinstance(true, int | float):
        return is_rounded(cell, true) and (len(str(true)) > SAFE_CHARACTERS or float(cell) == true)
    shown, whole = _essence(cell), _essence(true)
    if len(cell) >= LONGEST_CELL - 1 and cell.endswith("…"):
        return whole.startswith(shown[:-1].rstrip(" |->"))
    is_a_value = re.fullmatch(r"(?i)[\d.,]+|true|false", whole)
    return shown == whole or bool(is_a_value and id_key(shown) == id_key(whole))


def is_rounded(cell: str, number: float) -> bool:
    """Whether the cell shows this number, to as many digits as it has."""
    try:
        last_digit = float(f"1e{Decimal(cell).as_tuple().exponent}")
    except (InvalidOperation, ValueError):
        return False
    return abs(float(cell) - number) <= max(0.51 * last_digit, 1e-14 * number)


def _in_place_of_named(paths: Iterable[Path], cell: str) -> set[str]:
    """The links that these paths take wherever a cell names one, be it the same or another."""
    steps = (step for path in paths for step in zip(path.nodes, path.links, strict=False))
    return {link for tail, link in steps if _essence(f"{tail} -[") in _essence(cell)}


def _essence(cell: Cell) -> str:
    """A text with one spelling for each sign. Release 0.3.0 put a workbook's signs into names too."""
    text = plain_text("" if cell is None else str(cell)).replace("→", "->").replace("–", "-")
    return " ".join(re.sub(r"\s*\n\s*", " | ", text.strip()).split())


def _wordings(result: Result, column: str, true: Cell) -> Iterator[Cell]:
    """Release 0.3.0 listed what a backup shares even if that was everything."""
    yield true
    if column == "shared" and result.active and result.active == result.backup:
        shared = {name: getattr(result, name) for name in ("shared_nodes", "shared_links", "shared_groups")}
        yield Routing(active=result.active, **shared).sharing


def _costs_of_missing_paths(result: Result) -> dict[str, Cell]:
    return {f"{role}_cost": None for role in ("active", "backup") if getattr(result, role) is None}
