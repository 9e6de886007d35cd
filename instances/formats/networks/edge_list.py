"""networkx's edge lists, in which each edge's attributes follow as a Python dictionary."""

import re

from viapath.instances.formats.documents import parse_printed
from viapath.instances.formats.networks.draft import Draft, LinkRow
from viapath.instances.formats.text import Text
from viapath.instances.names import without_numpy

SIGN = r"\A(?:\s*+#.*+)*+\s*+[^\n{\"]+[ \t,;|]\{(?:'.*)?\}[ \t]*$"

_EDGE = re.compile(r"([^{]+?)([ \t,;|])\s*(\{.*\})")
_NOT_FINITE = re.compile(r"(?<=: )(nan|inf)(?=[,}])")


def read_edge_list(text: Text) -> Draft:
    """The file does not say whether the graph was directed."""
    draft, rows = Draft(text.name), []
    for number, line in text.lines():
        if line.startswith("#"):
            continue
        if not (edge := _EDGE.fullmatch(line)) or len(ends := edge[1].split(edge[2].strip(" ") or None)) != 2:
            cause = "expected two nodes and then {attributes}. If names have spaces, write it with delimiter=';'."
            raise text.error(number, cause)
        if not isinstance(values := _literal(edge[3]), dict):
            raise text.error(number, f"{edge[3][:60]} is no dictionary of plain numbers, texts and lists.")
        rows.append(LinkRow(ends[0].strip(), ends[1].strip(), values, number))
    draft.set_rows(rows)
    return draft


def _literal(source: str) -> object:
    return parse_printed(_NOT_FINITE.sub(lambda word: "None" if word[0] == "nan" else "1e999", without_numpy(source)))
