"""The cells of a request table as a request's values. The network tells where each name in a cell ends."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.formats.documents import parse_json, parse_printed
from viapath.instances.formats.tables.numbers import as_number, with_decimal_points
from viapath.instances.formats.text import Text
from viapath.instances.model.bans import group_members
from viapath.instances.model.network import LinkName, Network

TRUTHS = dict.fromkeys(("true", "yes", "y", "1", "x"), True) | dict.fromkeys(("false", "no", "n", "0"), False)

NAMING = ("via", "avoid", "route", "via_links", "avoid_links", "avoid_groups")
"""The fields that list names, of which only the network can tell whether they are placeholders."""

_PLACEHOLDER = re.compile(r"[-–—]+|n/?a|n\.a\.|none|nil", re.IGNORECASE)
_BETWEEN_ENDS = re.compile(r"\s*(?:->|--|[-–>→:/])\s*|\s+")


def is_placeholder(cell: str) -> bool:
    """Whether a cell has what people write for nothing, such as "-" or "N/A"."""
    return _PLACEHOLDER.fullmatch(cell) is not None


def from_cell(network: Network, field: str, cell: Any) -> object:
    """The value of a field. What cannot be read is left for `Request` to refuse."""
    match field:
        case _ if field in NAMING and is_placeholder(cell) and not _is_name(network, field, cell):
            return None
        case "source" | "target" if cell.startswith("[") and not network.nodes_named(cell):
            return _node(_literal(cell))
        case "via" | "avoid" | "route":
            return [_node(name) for name in _listed(cell, lambda name: name if network.nodes_named(name) else None)]
        case "via_links" | "avoid_links":
            links = _listed(cell, lambda name: _link(network, name))
            return [[_node(end) for end in link] if isinstance(link, list) else link for link in links]
        case "avoid_groups":
            return _listed(cell, lambda name: name if name in network.derived(group_members) else None)
        case "backups" | "alternatives":
            return int(whole[1]) if (whole := re.fullmatch(r"(\d{1,9})(?:[.,]0{1,2})?", cell)) else cell
        case "expect":
            return _expected(cell)
    return cell


def _is_name(network: Network, field: str, cell: str) -> bool:
    if field == "avoid_groups":
        return cell in network.derived(group_members)
    return cell in network.link_index if field.endswith("_links") else bool(network.nodes_named(cell))


def _expected(cell: str) -> object:
    """A cost, the word "infeasible", or several numbers as in "cost=5; shared_links=1"."""
    if cell.casefold() in ("infeasible", "null"):
        return "infeasible"
    if "=" in cell or cell.startswith("{"):
        return amounts_in(cell, "expect")
    if isinstance(cost := number_in(cell, "expect"), float):
        return {"cost": cost}
    raise InputError(f'expect must be a cost, "infeasible", or such as "cost=5; shared_links=1", not "{cell}".')


def amounts_in(cell: str, field: str) -> dict[str, object]:
    """A whole field of numbers in one cell: as JSON, or as on the command line.

    >>> amounts_in("delay=0,5; hops=8", "limits")
    {'delay': 0.5, 'hops': 8.0}
    """
    if cell.startswith("{") and isinstance(given := _literal(cell), Mapping):
        return dict(given)
    pairs = [part.partition("=") for part in re.split(r"[;|\n]|,(?![\d\s]*(?:[,;|\n]|$))", cell) if part.strip()]
    amounts = {name.strip(): number_in(number.strip(), name.strip()) for name, equals, number in pairs if equals}
    if len(amounts) < len(pairs):
        raise InputError(f'{field} must name each attribute once, as in "delay=400; hops=8", not "{cell}".')
    return amounts


def number_in(cell: str, name: str) -> object:
    """The number in a cell that has no column to settle its decimal mark, or else the cell. Raises `InputError`."""
    with_decimal_points([cell], ";", name)  # 1.500 is as doubtful as 1,500
    number = as_number(with_decimal_points([cell], ",", name)[0])
    return cell if number is None else number


def _node(name: object) -> object:
    """A DataFrame's tuple arrives as a list."""
    return tuple(map(_node, name)) if isinstance(name, list) else name


def _literal(cell: str) -> Any:
    """JSON, or a value as Python prints it. Raises `InputError`."""
    try:
        return parse_json(Text("the list in this row", cell))
    except InputError:
        if (value := parse_printed(cell)) is None:
            raise
        return value


def _listed(cell: str, known: Callable[[str], object]) -> list[object]:
    """A cell's names: a list in brackets, or names between ; | or commas, or, where no name is cut by that, spaces."""
    if (whole := known(cell)) is not None:
        return [whole]
    if cell.startswith("[") or re.fullmatch(r"""\([-\d'"(][^,]*,.*\)|\(\)""", cell):
        return list(value) if isinstance(value := _literal(cell), list | tuple) else [value]
    separator = next((mark for mark in ";|\n," if mark in cell), ";")
    names: list[object] = []
    for part in filter(None, map(str.strip, cell.split(separator))):
        pieces = [part] if known(part) is not None or not any(map(known, part.split())) else part.split()
        names += [known(piece) or piece for piece in pieces]
    return names


def _link(network: Network, name: str) -> LinkName | None:
    """The link that a text names: by its id, or as two nodes with a dash, an arrow or a space between them."""
    if network.link_named(name) is not None:
        return name
    readings = []
    for gap in _BETWEEN_ENDS.finditer(name):
        first, second = ends = name[: gap.start()], name[gap.end() :]
        if not all(map(network.nodes_named, ends)):
            continue
        if not (gap[0].isspace() and None not in map(network.link_named, ends)):
            readings.append(ends)
        elif _are_linked(network, first, second):
            raise InputError(
                f'"{name}" can name links in more than one way. Write "{first};{second}" for the two with these ids, '
                f'or "{first}>{second}" for the one between these nodes.'
            )
    if len(readings) > 1:
        raise InputError(f'"{name}" can name links in more than one way. Write its ends in a list, as in [["U", "V"]].')
    return readings[0] if readings else None


def _are_linked(network: Network, first: str, second: str) -> bool:
    tails, heads = network.nodes_named(first), network.nodes_named(second)
    return any({*network.ends[link]} == {u, v} for u in tails for v in heads for link in network.incident[u])
