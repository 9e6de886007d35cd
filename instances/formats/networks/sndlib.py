"""SNDlib's native and XML formats. Admissible paths are passed over."""

import re
from typing import Any
from xml.etree.ElementTree import Element

from viapath.instances.formats.networks.coordinates import as_position, in_degrees, look_like_degrees
from viapath.instances.formats.networks.draft import PASSED_OVER, Draft, LinkRow
from viapath.instances.formats.networks.pairs import unpaired_rows
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.formats.text import Text

_OTHER_SECTIONS = ("META", "DEMANDS", "ADMISSIBLE_PATHS")
_OF_A_LINK = ("source", "target", "routingCost", "setupCost", "preInstalledModule", "additionalModules")
_SECTION = re.compile(r"([A-Za-z_]+)\s*\(")
_NODE = re.compile(r"([^\s()]+)\s*(?:\(\s*([^\s()]+)\s+([^\s()]+)\s*\))?")
_LINK = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)\s*\S+\s+\S+\s+(\S+)\s+([^\s(]+)\s*\(([^()]*)\)")
_DEMAND = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)\s*\S+\s+(\S+)\s+(\S+)")
_OF_A_DEMAND = ("source", "target", "demandValue", "maxPathLength")


def read_native(text: Text) -> Draft:
    """The file does not say what its coordinates are: degrees, or pixels."""
    draft, rows, section, depth, seen = Draft(text.name), [], "", 0, set()
    for number, line in text.lines():
        if not (line := line.partition("#")[0].strip()) or line.startswith("?"):
            continue
        if not depth:
            if not (opening := _SECTION.match(line)):
                raise text.error(number, f'expected a section such as "NODES (", and found "{line[:40]}".')
            seen.add(section := opening[1].upper())
            if section in ("NODES", "LINKS") and line[opening.end() :].strip() not in ("", ")"):
                raise text.error(number, f"each entry of {section} must stand on a line of its own.")
        elif section == "NODES" and line != ")":
            if not (node := _NODE.fullmatch(line)):
                raise text.error(number, 'expected "name ( x y )". The file may be cut short.')
            _add_node(draft, node[1], node[2], node[3], number)
        elif section == "LINKS" and line != ")":
            if not (link := _LINK.fullmatch(line)):
                raise text.error(
                    number,
                    'expected "id ( source target )", four numbers and "( modules )". The file may be cut short.',
                )
            link_id, source, target, routing, setup, modules = link.groups()
            rows.append(LinkRow(source, target, _values(link_id, routing, setup, modules.split()[1::2]), number))
        elif line != ")":
            draft.parts[f"the section {section}"] = PASSED_OVER if section in _OTHER_SECTIONS else None
            if section == "DEMANDS":
                demand = _DEMAND.fullmatch(line)
                draft.demands.append(_demand(*demand.groups() if demand else (f"line {number}", "", "", line, "")))
        depth = max(depth + line.count("(") - line.count(")"), 0)
    if depth or not seen >= {"NODES", "LINKS"}:
        lack = f"inside {section}" if depth else "without both NODES and LINKS"
        raise text.error(text.line_at(), f"the file ends {lack}. It may be cut short.")
    return _completed(draft, rows, look_like_degrees(draft.positions.values()))


def read_xml(text: Text, root: Element) -> Draft:
    """A routing or setup cost that is left out is zero."""
    draft, rows = Draft(text.name), []
    for section in root:
        if section.tag != "networkStructure" and len(section):
            is_usual = section.tag in ("meta", "demands", "admissiblePaths")
            draft.parts[f"the section {section.tag}"] = PASSED_OVER if is_usual else None
    for node in root.findall("networkStructure/nodes/node"):
        others = {child.tag: " ".join(child.itertext()) for child in node if child.tag != "coordinates"}
        draft.describe_node(node.get("id", "").strip(), others)
        _add_node(
            draft, node.get("id", "").strip(), node.findtext("coordinates/x"), node.findtext("coordinates/y"), None
        )
    for link in root.findall("networkStructure/links/link"):
        modules = [module.findtext("cost", "") for module in link.findall("additionalModules/addModule")]
        values = _values(link.get("id"), link.findtext("routingCost", "0"), link.findtext("setupCost", "0"), modules)
        values |= {child.tag: "".join(child.itertext()).strip() for child in link if child.tag not in _OF_A_LINK}
        rows.append(LinkRow(link.findtext("source", "").strip(), link.findtext("target", "").strip(), values))
    for demand in root.findall("demands/demand"):
        draft.demands.append(_demand(demand.get("id"), *(demand.findtext(tag, "").strip() for tag in _OF_A_DEMAND)))
    kind, positions = root.findall("networkStructure/nodes")[0].get("coordinatesType"), draft.positions.values()
    return _completed(draft, rows, kind != "pixel" and in_degrees(positions) if kind else look_like_degrees(positions))


def _demand(name: str | None, *fields: str) -> dict[str, Any]:
    """What is no number stays a text, and is refused only by a plan."""
    source, target, amount, hops = fields
    number, limits = as_number(amount), {"limits": {"hops": int(hops)}} if hops.isdecimal() else {}
    return {"id": name, "source": source, "target": target, "demand": amount if number is None else number, **limits}


def _add_node(draft: Draft, name: str, x: str | None, y: str | None, line: int | None) -> None:
    draft.nodes.append(name)
    if position := as_position(x, y):
        draft.positions[name] = position
    elif x or y:
        raise draft.error(line, f'the coordinates of "{name}" are not two numbers.')


def _values(link_id: str | None, routing: str, setup: str, modules: list[str]) -> dict[str, str | None]:
    """The module cost is that of the first module listed."""
    return {"id": link_id, "routing": routing, "setup": setup} | ({"module": modules[0]} if modules else {})


def _completed(draft: Draft, rows: list[LinkRow], geographic: bool) -> Draft:
    nodes = set[object]()
    for node in draft.nodes:
        if node in nodes or not node:
            raise draft.error(None, f'each node needs a name of its own, and "{node}" is none.')
        nodes.add(node)
    for row in rows:
        for end in {row.source, row.target} - nodes:
            raise draft.error(row.line, f'link {row.values["id"]} ends at "{end}", which is not among the nodes.')
    draft.geographic, draft.measurable = geographic, True
    draft.set_rows(rows)
    draft.parts["capacities and further modules"] = PASSED_OVER
    lone, paired = unpaired_rows(draft.sources, draft.targets)
    draft.directed, draft.paired = False, paired > len(lone)
    if 0 < paired <= len(lone):
        draft.notes.append(
            f"{paired} of the links are also listed the other way round, and were read as parallel links. "
            "--paired reads each two as the directions of one link, and the rest as one-way."
        )
    return draft
