"""What the titles of links' columns suggest, beside their ends and their cost."""

import re
from collections.abc import Collection, Sequence

from viapath.instances.formats.tables.titles import ENDS, cost_rank, describes_a_node, field_name, is_rate, plain_name
from viapath.instances.names import words

_RISK_GROUPS = re.compile(r"(^|_)(srl?g_?s?|(shared_)?risk(_link)?_?groups?|shared_risks?)(ids?|list|\d+)?($|_)")
_ABOUT_GROUPS = {"count", "cost", "penalty", "description", "comment", "comments", "note", "notes", "type", "of"}
_ABOUT_GROUPS |= {"disjoint", "diverse", "diversity", "checked", "status", "date", "owner", "length", "km"}
_MEASURES = set(
    "delay latency time rtt jitter duration price fee toll value routing setup module capacity bandwidth bw speed "  # noqa: SIM905
    "load utilisation utilization loss osnr availability reliability ms db gbps mbps eur usd gbp hops".split()
)
_THERE = "forward|fwd|outbound|a(?:_|_to_|2)?[bz]|ft|from_to|1_(?:to_)?2|(?:source|src)_(?:to_)?(?:target|dst|dest)"
_BACK = (
    "reversed?|rev|backwards?|back|bwd|return|inbound|opposite|[bz](?:_|_to_|2)?a|tf|to_from|2_(?:to_)?1"
    "|(?:target|dst|dest)_(?:to_)?(?:source|src)"
)
_MARKS = [re.compile(rf"(?:^|_)(?:{marks})(?:_direction)?(?:$|_)") for marks in (_THERE, _BACK)]
_SIDES = [
    set(pair.split("/"))
    for pair in "a/z a/b east/west eastbound/westbound up/down upstream/downstream uplink/downlink in/out tx/rx "  # noqa: SIM905
    "ingress/egress from/to source/target src/dst local/remote near/far".split()
]
_PLAINLY_BACK = re.compile(r"(^|_)(reverse|[bz](_|_to_)?a)($|_)")


def names_risk_groups(title: str) -> bool:
    """Whether a column lists risk groups.

    >>> [names_risk_groups(title) for title in ("SRLG (secondary)", "Duct risk group", "SRLG count")]
    [True, True, False]
    """
    return _RISK_GROUPS.search(plain_name(title)) is not None and _ABOUT_GROUPS.isdisjoint(words(title))


def beside_risk_groups(title: str) -> list[str]:
    """A title's words, without those that say "risk groups"."""
    return words(_RISK_GROUPS.sub("_", plain_name(title)))


def end_named(own: Sequence[str], ends: Sequence[str]) -> str | None:
    """The end that some words name: by a word that only its title among the `ends` has, or else as titles usually do.

    >>> [end_named(own, ["Host", "Peer"]) for own in (["peer"], ["a", "site"], ["spare"])]
    ['target', 'source', None]
    """
    sides = [{word for word in own if word in words(title) and not describes_a_node(word)} for title in ends]
    if len(sides) == 2 and (sides[0] > sides[1] or sides[0] < sides[1]):
        return ENDS[sides[0] < sides[1]]
    return field if (field := field_name(" ".join(own))) in ENDS else None


def names_a_measure(title: str) -> bool:
    """Whether a column's numbers are surely amounts. Those under "Duct" or "Active" may mean something else."""
    return cost_rank(title) is not None or is_rate(title) or not _MEASURES.isdisjoint(words(title))


def names_the_way_back(title: str) -> bool:
    """Whether a column can only be meant for the way from the target to the source."""
    return _PLAINLY_BACK.search(plain_name(title)) is not None


def differ_by_side(one: str, other: str) -> bool:
    """Whether two titles are the same but for a side, which does not tell which is the way from the source.

    >>> differ_by_side("Metric at A", "Metric at Z"), differ_by_side("Cost 2025", "Cost 2026")
    (True, False)
    """
    return set(words(one)).symmetric_difference(words(other)) in _SIDES


def ways_back(titles: Collection[str]) -> dict[str, str]:
    """The titles that have another beside them for the way from the target to the source.

    >>> ways_back(["Metric A-Z", "Metric Z-A", "Length (km)", "Return length", "cost", "rcost"])
    {'Metric A-Z': 'Metric Z-A', 'Length (km)': 'Return length', 'cost': 'rcost'}
    """
    names = {title: re.sub(r"^r(cost|length)$", r"reverse_\1", plain_name(title)) for title in titles}
    back = [title for title in titles if _MARKS[1].search(names[title])]
    there: dict[frozenset[str], str] = {}
    for with_unit in (True, False):
        for title in (title for title in titles if title not in back):
            name = names[title] if with_unit else plain_name(re.sub(r"[(\[].*", "", title))
            there.setdefault(frozenset(words(_MARKS[0].sub("_", name))), title)
    bases = {title: frozenset(words(_MARKS[1].sub("_", names[title], count=1))) for title in back}
    return {there[base]: title for title, base in bases.items() if base and base in there}
