"""A file of GNPy's services, in any of its three forms, as the JSON that GNPy reads."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from viapath.instances.errors import InputError, listed
from viapath.instances.formats.documents import objects, parse_json
from viapath.instances.formats.tables.finding import opening, records, separators
from viapath.instances.formats.tables.numbers import AmbiguousNumberError, as_number, with_decimal_points
from viapath.instances.formats.text import Text
from viapath.instances.names import words

SERVICES, VECTORS, ROUTE = "path-request", "synchronization", "explicit-route-objects"
HOPS = "route-object-include-exclude"
YANG_WRAPPER = "gnpy-path-computation:services"

_MARKS = "route id", "Source", "Destination", "TRX type"
"""The titles by which the Service sheet is known."""
_NUMBERS = "System: spacing", "System: nb of channels", "System: input power (dBm)", "path bandwidth"
_TITLES = (*_MARKS, *_NUMBERS, "Mode", "routing: disjoint from", "routing: path", "routing: is loose?")
_LOOSE = {"": True, "yes": True, "no": False}


class ServiceFile(NamedTuple):
    """`content` has the list of services, and perhaps that of the synchronization vectors."""

    content: dict[str, Any]
    places: list[str]
    """Where each service stands, for a message."""
    is_wrapped: bool = False
    faults: Mapping[int, InputError] = {}
    """What is wrong with a sheet's rows, by their positions."""
    note: str | None = None


def service_file(text: Text) -> ServiceFile | None:
    """The services in a text, or None if it is not a file of GNPy's services."""
    if not text.is_json:
        return None if text.columns else _from_sheet(text)
    if not re.search(rf'"{SERVICES}"\s*:\s*\[', text.content):
        return None
    document = parse_json(text)
    is_wrapped = isinstance(document, dict) and YANG_WRAPPER in document
    content = document[YANG_WRAPPER] if is_wrapped else document
    if not (isinstance(content, dict) and SERVICES in content):
        raise text.error(None, f'expected "{SERVICES}" at the top, or within "{YANG_WRAPPER}".')
    count = len(objects(text, content, SERVICES))
    return ServiceFile(content, [f"{text.name}, service {i}" for i in range(1, count + 1)], is_wrapped)


def route_through(elements: Iterable[str], loose: bool) -> dict[str, Any]:
    """A service's explicit route, which includes these elements in order."""
    kind = {"link-tp-id": "link-tp-id is not used", "hop-type": "LOOSE" if loose else "STRICT"}
    hops = [
        {"index": i, "explicit-route-usage": "route-include-ero", "num-unnum-hop": {"node-id": name, **kind}}
        for i, name in enumerate(elements)
    ]
    return {HOPS: hops}


def _from_sheet(text: Text) -> ServiceFile | None:
    """The Service sheet, converted as GNPy converts it. Only the letters of a title count."""
    known = {"".join(words(title)): title for title in _TITLES}
    for separator in separators(text):
        for header_line, header in opening(text, separator):
            titles = [known.get("".join(words(title)), title) for title in header]
            if set(_MARKS).issubset(titles):
                rows = ((line, cells) for line, cells in records(text, separator) if line > header_line)
                return _from_table(text, separator, titles, dict(rows))
    return None


def _from_table(text: Text, separator: str, titles: Sequence[str], cells: Mapping[int, Sequence[str]]) -> ServiceFile:
    for title in _TITLES:
        if titles.count(title) > 1:
            raise text.error(None, f'{titles.count(title)} columns have the title "{title}".')
    rows = {line: dict(zip(titles, own, strict=False)) for line, own in cells.items()}
    for title in _NUMBERS:
        try:
            column = with_decimal_points([row.get(title, "") for row in rows.values()], separator, title)
        except AmbiguousNumberError as error:
            raise text.error(list(rows)[error.position], str(error)) from None
        for row, cell in zip(rows.values(), column, strict=True):
            row[title] = cell
    unused = listed(f'"{title}"' for title in titles if title and title not in _TITLES)
    note = f"GNPy's Service sheet has no such columns, so they are not used: {unused}." if unused else None
    return _from_rows(text, rows)._replace(note=note)


def _from_rows(text: Text, rows: Mapping[int, Mapping[str, str]]) -> ServiceFile:
    services, vectors, faults = [], [], {}
    for position, row in enumerate(rows.values()):
        name = row.get("route id", "")
        try:
            services.append(_service(row))
        except InputError as error:
            services.append({"request-id": name})
            faults[position] = error
        if others := _parts(row.get("routing: disjoint from", "")):
            vector = {"relaxable": False, "disjointness": "node link", "request-id-number": [name, *others]}
            vectors.append({"synchronization-id": name, "svec": vector})
    places = [f"{text.name}, row {line}" for line in rows]
    return ServiceFile({SERVICES: services, VECTORS: vectors}, places, False, faults)


def _service(row: Mapping[str, str]) -> dict[str, Any]:
    for title in _MARKS[:3]:
        if not row.get(title):
            raise InputError(f'"{title}" is blank.')
    source, target = f"trx {row['Source']}", f"trx {row['Destination']}"
    service: dict[str, Any] = {"request-id": row["route id"], "source": source, "destination": target}
    service |= {"src-tp-id": source, "dst-tp-id": target, "bidirectional": False}
    service["path-constraints"] = {"te-bandwidth": _signal(row)}
    if hops := _parts(row.get("routing: path", "")):
        if (loose := row.get("routing: is loose?", "")).casefold() not in _LOOSE:
            raise InputError(f'"routing: is loose?" must be yes, no or blank, not "{loose}".')
        service[ROUTE] = route_through(hops, _LOOSE[loose.casefold()])
    return service


def _signal(row: Mapping[str, str]) -> dict[str, Any]:
    """The sheet has GHz, dBm and Gbit/s, where the JSON has Hz, W and bit/s."""
    spacing, channels, power, bandwidth = (_number(row, title) for title in _NUMBERS)
    return {
        "technology": "flexi-grid",
        "trx_type": row.get("TRX type") or None,
        "trx_mode": row.get("Mode") or None,
        "effective-freq-slot": [{"N": None, "M": None}],
        "spacing": None if spacing is None else spacing * 1e9,
        "max-nb-of-channel": None if channels is None else int(channels),
        "output-power": None if power is None else 10 ** (min(power, 300) / 10) * 1e-3,
        "path_bandwidth": (bandwidth or 0) * 1e9,
    }


def _number(row: Mapping[str, str], title: str) -> float | None:
    if not (cell := row.get(title)):
        return None
    if (number := as_number(cell)) is None or not abs(number) < 1e15:
        raise InputError(f'"{title}" must be a number, not "{cell}".')
    return number


def _parts(cell: str) -> list[str]:
    return [name for part in cell.split("|") if (name := part.strip())]
