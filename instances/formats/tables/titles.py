"""What the title of a column, or the name of an attribute, stands for. --column overrules all of it."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from viapath.instances.formats.tables.overrides import UNUSED
from viapath.instances.names import words

ENDS = ("source", "target")
COST_NAMES = ("cost", "weight", "length", "distance", "dist")
"""The titles that are taken for the cost, in order of preference."""

_COST_WORDS = (*COST_NAMES, "costs", "metric", "km", "kilometres", "kilometers", "miles", "len", "w")
_NOT_A_COST = {"per", "h", "max", "min", "unit", "units", "id", "type", "class", "code", "center", "centre", "srlg"}
_RATE = re.compile(
    r"(/|\bper\b)\s*(\d+\s*)?(k?m|mi|miles?|ft|kilomet\w+|met(re|er)s?|[kmgt]b\w*)\b|\b(db|ps|dbkm)\b|attenuat|dispers"
)
_REQUESTS_ONLY = {"via", "via_links", "protect", "avoid", "avoid_links", "avoid_groups", "ordered", "minimize"}
_REQUESTS_ONLY |= {"limits", "backup_limits", "at_least", "backups", "alternatives"}
_DEMAND_WORDS = {"demand", "demands", "traffic", "trips", "volume", "request", "requests", "service", "services"}

_SURE = {
    "source": "source src from node1 node_1 node_a a_end from_node source_node start_node site_a",
    "target": "target dst tgt to dest destination node2 node_2 node_b node_z b_end z_end to_node target_node "
    "end_node site_b site_z",
    "id": "id link_id linkid edge_id request_id",
    "srlg": "srlg srlgs risk_group risk_groups",
    "protect": "protection",
    "minimize": "minimise",
    "via": "via_nodes",
    "via_links": "via_link",
    "avoid": "avoid_nodes",
    "avoid_links": "avoid_link",
    "avoid_groups": "avoid_group",
}
_LIKELY = {"source": "origin tail u a", "target": "head v b z", "id": "link edge request"}
_SYNONYMS = [{word: field for field, some in table.items() for word in some.split()} for table in (_SURE, _LIKELY)]
_OFTEN_TIMES = {"start": "source", "end": "target"}

_THING = "(?:node|site|vertex|router|switch|city|location|station|device|host|pop|bus|endpoint|point|side|object)"
_END_WORDS = {
    "source": f"source|src|from|start|origin|orig|init|tail|local|ingress|a|a_?end|end_?a|{_THING}_?(?:a|1|i)|f_?node",
    "target": f"target|tgt|dst|dest|destination|to|end|term|head|remote|egress|sink|[bz]|[bz]_?end|end_?[bz]"
    f"|{_THING}_?(?:b|z|2|j)|t_?node",
}
_COMPOUNDS = {
    field: re.compile(rf"(?:{_THING}_?|id_)?(?:{end})(?:_?{_THING})*(?:_?(?:id|name))?")
    for field, end in _END_WORDS.items()
}
"""Titles such as SourceID, from_node_id and Router A."""
_OF_A_NODE = re.compile(rf"(?:{_THING}_?)*(?:id|name)?")
_AS_A_SOURCE = re.compile(rf"^(?:{_COMPOUNDS['source'].pattern}|u)$".replace("_", "[-_ ]"), re.MULTILINE)


def field_name(title: str) -> str:
    """The usual name of a column or field.

    >>> [field_name(title) for title in ("From", "Via links", "Length (km)", "DestinationID")]
    ['source', 'via_links', 'length_km', 'target']
    """
    return meaning(title)[1]


@lru_cache(maxsize=1024)
def meaning(title: str) -> tuple[int, str]:
    """How doubtful the reading is, from 0, and the field."""
    name = plain_name(title)
    for doubt, synonyms in enumerate(_SYNONYMS):
        if name in synonyms:
            return doubt, synonyms[name]
    if name in _OFTEN_TIMES:
        return len(_SYNONYMS) + 1, _OFTEN_TIMES[name]
    return next(((len(_SYNONYMS), end) for end, form in _COMPOUNDS.items() if form.fullmatch(name)), (0, name))


def plain_name(title: str) -> str:
    """A title in lower case, with underscores between its words."""
    return "_".join(words(title)) or title


def field_names(titles: Sequence[str], given: Mapping[str, str], dated: Collection[int] = ()) -> list[str]:
    """The field of each title: the role that it was `given`, or else its usual name. It is empty if outranked.

    Beside a plain "source" and "target", a "Start" or a "source_id" is something else. So is a column of dates.

    >>> field_names(["Router A", "Router B", "Start", "End", "Ref", "ID"], {"Ref": "id"})
    ['source', 'target', '', '', 'id', '']
    """
    meanings = [(0, "") if title in given else meaning(title) for title in titles]
    taken = set(given.values())
    contested = {
        field: {i: doubt for i, (doubt, name) in enumerate(meanings) if name == field and i not in dated}
        for field in {*ENDS, "id"} - taken
    }
    level = max((min(contested[end].values()) for end in ENDS if contested.get(end)), default=0)
    fields = [
        given.get(title, "" if name in taken else name) for title, (_, name) in zip(titles, meanings, strict=True)
    ]
    for field, doubts in contested.items():
        best = level if field in ENDS and level in doubts.values() else min(doubts.values(), default=0)
        fields = ["" if name == field and doubts.get(i) != best else name for i, name in enumerate(fields)]
    return ["" if field == UNUSED else field for field in fields]


def rivalries(titles: Sequence[str], fields: Sequence[str], single: Iterable[str]) -> list[str]:
    """A sentence for each of the fields that need a `single` column, and have several."""
    sentences = []
    for field in dict.fromkeys(single):
        if len(rivals := [title for title, name in zip(titles, fields, strict=True) if name == field]) > 1:
            first, second = rivals[:2]
            choose = "name all with --columns" if first == second else f'choose with --column "{field}=TITLE"'
            sentences.append(f'two columns stand for {field}, "{first}" and "{second}". Rename one, or {choose}.')
    return sentences


def describes_a_node(title: str) -> bool:
    """Whether this says no more than "Site" or "Node name" do, as under "A-End" in a header of two rows."""
    return _OF_A_NODE.fullmatch(plain_name(title)) is not None


def has_title_of_a_source(names: Iterable[str]) -> bool:
    """Whether one of very many names is spelt like the title of a column of sources."""
    return _AS_A_SOURCE.search("\n".join(names).casefold()) is not None


def cost_rank(title: str) -> int | None:
    """How plainly a title names a cost, from 0. None if it does not, or if it names a rate.

    >>> sorted(["Length (km)", "igp_metric", "Weight"], key=cost_rank), cost_rank("Loss (dB/km)")
    (['Weight', 'Length (km)', 'igp_metric'], None)
    """
    if (name := plain_name(title)) in COST_NAMES:
        return COST_NAMES.index(name)
    parts = {re.sub(r"(?<=.)km$", "", word) for word in words(title)}  # GML writers drop the _ of length_km
    ranks = (len(COST_NAMES) + rank for rank, word in enumerate(_COST_WORDS) if word in parts)
    return None if parts & _NOT_A_COST or is_rate(title) else next(ranks, None)


def is_rate(text: str) -> bool:
    """Whether a title or a unit is of something that does not add up along a path, as a price per km does not."""
    return _RATE.search(text.casefold().replace("_", " ")) is not None


def names_a_cost(titles: Iterable[str]) -> bool:
    """Whether one of these is named like a cost."""
    return any(cost_rank(title) is not None for title in titles)


def sign_of_requests(titles: Iterable[str]) -> str | None:
    """The first title that belongs to a table of requests or demands, and not to one of links."""
    signs = (title for title in titles if field_name(title) in _REQUESTS_ONLY or _DEMAND_WORDS & set(words(title)))
    return next(signs, None)
