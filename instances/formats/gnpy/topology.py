"""GNPy's topology JSON: ROADMs are the nodes, and a chain of fibres and amplifiers between two is an arc."""

import math
import re
from collections import defaultdict
from typing import Any

from viapath.instances.formats.documents import objects
from viapath.instances.formats.networks.coordinates import as_position, in_degrees
from viapath.instances.formats.networks.draft import LENGTH, PASSED_OVER, Draft, LinkRow
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.formats.text import Text
from viapath.instances.model.equipment import Equipment
from viapath.instances.names import is_blank, normalize_name

YANG_WRAPPER = "gnpy-network-topology:topology"

_EQUIPMENT = re.compile(r"^(roadm|trx)[ _-]+|[ _-]+(roadm|trx)$", re.IGNORECASE)
_OF_AN_ELEMENT = {"uid", "type", "type_variety", "params", "operational", "metadata", "location", "variety_list"}
_TYPES = ("roadm", "transceiver", "fiber", "ramanfiber", "edfa", "multiband_amplifier", "fused")
_KILOMETRES = {"km": 1.0, "m": 0.001}


def read_gnpy(text: Text, document: dict[str, Any]) -> Draft:
    """A transceiver is a node only where it ends a line itself. A link's id is that of its first fibre."""
    elements: dict[str, dict[str, Any]] = {}
    for element in objects(text, document, "elements"):
        if not isinstance(uid := element.get("uid"), str) or uid in elements:
            raise text.error(None, f"each element needs a uid of its own, and {uid!r} is none.")
        elements[uid] = element
    kind = {uid: str(element.get("type")).strip().lower() for uid, element in elements.items()}
    for uid in (uid for uid in kind if kind[uid] not in _TYPES):
        known = f"GNPy's types are {', '.join(_TYPES)}."
        raise text.error(None, f'the element "{uid}" has the type "{elements[uid].get("type")}". {known}')
    onward, equipment = defaultdict(list), {}
    for connection in objects(text, document, "connections"):
        tail, head = str(connection.get("from_node")), str(connection.get("to_node"))
        for end in {tail, head} - elements.keys():
            raise text.error(None, f'a connection names "{end}", which is not among the elements.')
        if {kind[tail], kind[head]} != {"roadm", "transceiver"}:
            onward[tail].append(head)
        else:
            transceiver, roadm = (tail, head) if kind[tail] == "transceiver" else (head, tail)
            equipment[transceiver] = Equipment("transceiver", roadm, roadm)
    on_a_line = {*onward, *(head for heads in onward.values() for head in heads)}
    sites = dict.fromkeys(
        uid for uid in kind if kind[uid] == "roadm" or (kind[uid] == "transceiver" and uid in on_a_line)
    )

    draft = Draft(text.name, nodes=list(sites), cost=LENGTH, directed=True, paired=True, elements=equipment)
    rows, passed = [], set[str]()
    for site in sites:
        location = _field(elements[site], "metadata", "location")
        if position := as_position(_field(location, "longitude"), _field(location, "latitude")):
            draft.positions[site] = position
        city = _city(elements[site])
        draft.aliases[site] = [_EQUIPMENT.sub("", site), *([city] if city else [])]
        for uid in onward[site]:
            line = []
            while uid not in sites:
                if uid in passed or len(onward[uid]) != 1:
                    raise text.error(None, f'the line from "{site}" ends, forks or joins another at "{uid}".')
                passed.add(uid)
                line.append(uid)
                uid = onward[uid][0]
            lengths = {part: _length(text, elements[part]) for part in line if kind[part].endswith("fiber")}
            name = next(iter(lengths), None)
            for part in line:
                equipment[part] = Equipment(kind[part], site, uid, name, lengths.get(part, 0.0), _city(elements[part]))
            added = _additions([elements[fibre] for fibre in lengths])
            rows.append(LinkRow(site, uid, added | {"id": name, LENGTH: math.fsum(lengths.values())}))
        draft.describe_node(site, _additions([elements[site]]))
    draft.set_rows(rows)
    draft.parts["the optical parameters"] = PASSED_OVER
    draft.geographic = in_degrees(draft.positions.values())
    return draft


def _additions(elements: list[dict[str, Any]]) -> dict[str, object]:
    """What someone has added to GNPy's own fields, such as risk groups."""
    added: dict[str, list[object]] = defaultdict(list)
    for element in elements:
        metadata = element["metadata"] if isinstance(element.get("metadata"), dict) else {}
        params = element["params"] if isinstance(element.get("params"), dict) else {}
        for key, value in (
            metadata | element | {key: params[key] for key in filter(names_risk_groups, params)}
        ).items():
            if key not in _OF_AN_ELEMENT:
                added[key].append(value)
    return {key: _together(values) for key, values in added.items()}


def _together(values: list[Any]) -> object:
    """The values of a line's fibres as one cell."""
    if len(values) == 1:
        return values[0]
    if any(isinstance(value, list) for value in values):
        return [item for value in values for item in (value if isinstance(value, list) else [value])]
    return ";".join(normalize_name(value) for value in values if not is_blank(value))


def _city(element: dict[str, Any]) -> str | None:
    return city if isinstance(city := _field(element, "metadata", "location", "city"), str) else None


def _length(text: Text, fibre: dict[str, Any]) -> float:
    length, unit = as_number(_field(fibre, "params", "length")), str(_field(fibre, "params", "length_units"))
    if length is None or not 0 <= length < 1e12 or unit not in _KILOMETRES:
        raise text.error(None, f'the fibre "{fibre["uid"]}" needs a length of 0 or more, and length_units of km or m.')
    return length * _KILOMETRES[unit]


def _field(value: object, *keys: str) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
