"""Doubts about nodes' names. A site under two names lets a backup look node-disjoint, and a placeholder is a hub."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations

from viapath.instances.formats.networks.coordinates import great_circle
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.model.doubts import Doubt, DoubtKind

_MOST_QUOTED = 4
_TOWN = 50
"""In km."""
_STROKED = {"ł": "l", "ø": "o", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}  # noqa: RUF001
"""The letters that Unicode does not take apart into a plain one and an accent."""
DITTO = r"ditto|-do-|do\.|idem|same|(?:same as |as |see )above|same as [^\0]+|[\^\"'“”„〃″々↑, ]+"
"""A pattern for what stands for the cell above."""
_PLACEHOLDER = re.compile(
    r"\0[(<\[]?(t\.?b\.?[acd]\.?|to be \w+ed|unknown|undefined|unassigned|pending|n/?a|n\.a\.|none|null|nan|x{3,}|"
    rf"{DITTO}|[-–—?_.*^\"'“”„〃″々, ]+)[)>\]?]?(?=\0)"
)
_DOMAIN = re.compile(r"(\.[a-z][a-z0-9-]*)+\.?|(\.[A-Z][A-Z0-9-]*)+\.?")
_REGISTERED = re.compile(r"\.[\w-]+\.(com|net|org|edu|local|lan|corp|internal)\.?$", re.IGNORECASE)
_MOST_LABELS = 8


def spellings(names: Collection[str]) -> list[str]:
    """Each name without its case, accents, width, punctuation and leading zeros. A space still parts two numbers.

    >>> spellings(["St. Ives", "ŁÓDŹ", "007", "7.0", "10.1.11", "10.11.1", "-7"])
    ['stives', 'lodz', '7', '7', '10 1 11', '10 11 1', '−7']
    """
    text = unicodedata.normalize("NFKD", "\0".join(["", *names, ""])).casefold()
    if text.count("\0") != len(names) + 1:
        return list(names)
    text = re.sub(r"0(?<!\d0)(?<!\d[.,]0)0*(?=\d)", "", text)  # leading zeros, but not those of a fraction
    if ".0\0" in text or ",0\0" in text:
        text = re.sub(r"(\0\d++)[.,]0(?=\0)", r"\1", text)
    text = re.sub(r"-(?<=[\0(,\s]-)(?=\d)", "−", text)
    text = text.translate({ord(character): _plain(character) for character in set(text)})
    return re.sub(r" (?:(?<!\d )|(?!\d))", "", re.sub("  +", " ", text)).split("\0")[1:-1]


def _plain(character: str) -> str:
    if "\u0300" <= character <= "\u036f" or (category := unicodedata.category(character)) == "Cf":
        return ""
    return " " if character.isspace() or category[0] == "P" or category == "Sk" else _STROKED.get(character, character)


def alike(names: Collection[str], keys: Collection[str]) -> list[list[str]]:
    """The lists of names that have one key, where there are several."""
    found = defaultdict(list)
    for name, key in zip(names, keys, strict=True) if len(set(keys)) < len(keys) else ():
        found[key].append(name)
    return [some for key, some in found.items() if key and len(some) > 1]


def spelt_alike(evidence: Evidence) -> Iterator[Doubt]:
    """Such as "St Ives" and "St. Ives"."""
    return _one_site(evidence, alike(evidence.names, spellings(evidence.names)))


def alike_but_for_a_domain(evidence: Evidence) -> Iterator[Doubt]:
    """Such as "Elm" and "Elm.example.net". "cr1.lon.example.net" and "cr1.par.example.net" are two routers."""
    dotted = [name for name in evidence.names if "." in name]
    known = {name.casefold(): name for name in evidence.names} if dotted else {}
    hosts: dict[str, dict[str, None]] = defaultdict(dict)
    for name in dotted:
        shorter = (name.rsplit(".", labels)[0] for labels in range(min(name.count("."), _MOST_LABELS), 0, -1))
        bare = next(
            (known[it.casefold()] for it in shorter if it.casefold() in known and _DOMAIN.fullmatch(name, len(it))), ""
        )
        if bare:
            hosts[bare.casefold()] |= dict.fromkeys([bare, name])
        elif domain := _REGISTERED.search(name):
            hosts[name[: domain.start()].casefold()][name] = None
    return _one_site(evidence, (list(names) for names in hosts.values() if len(set(spellings(names))) > 1))


def _one_site(evidence: Evidence, lists: Iterable[list[str]]) -> Iterator[Doubt]:
    for names in (names for names in lists if not _lie_apart(evidence, names)):
        quoted = " and ".join(map(evidence.quoted, names[:_MOST_QUOTED])) + " and others" * (len(names) > _MOST_QUOTED)
        sentence = f"{quoted} were read as {'two' if len(names) == 2 else len(names)} nodes, but may be one."
        yield Doubt(DoubtKind.ONE_SITE, sentence, frozenset(map(evidence.nodes.__getitem__, names)))


def _lie_apart(evidence: Evidence, names: list[str]) -> bool:
    """Whether coordinates show them to be different towns."""
    at = [evidence.draft.positions.get(evidence.nodes[name]) for name in names[:_MOST_QUOTED]]
    pairs = combinations(at, 2)
    return evidence.draft.geographic and all(one and other and great_circle(one, other) > _TOWN for one, other in pairs)


def placeholders(evidence: Evidence) -> Iterator[Doubt]:
    """Such as "TBD", or a ditto mark. What has coordinates is a real site, as NA may be Naples."""
    has_any = _PLACEHOLDER.search("\0".join(["", *evidence.names, ""]).casefold())
    sites = evidence.draft.positions if evidence.draft.geographic else {}
    for name in evidence.names if has_any else ():
        if _PLACEHOLDER.match(f"\0{name.casefold()}\0") and evidence.nodes[name] not in sites:
            sentence = f"{evidence.quoted(name)} was read as a node that joins its links, but looks like a placeholder."
            yield Doubt(DoubtKind.NOT_THERE, sentence, frozenset([evidence.nodes[name]]))


def swallowed_rows(evidence: Evidence) -> Iterator[Doubt]:
    """In CSV, a bare ditto mark opens a quote, and all up to the next one becomes a name."""
    if not (separator := evidence.draft.separator) or evidence.draft.unit != "line":
        return
    for name in evidence.names if separator in "".join(evidence.names) else ():
        if name.startswith(separator) or (separator in name and "\n" in name):
            sentence = (
                f"{evidence.quoted(name)} was read as one node. If its quotes are ditto marks, write the names out."
            )
            yield Doubt(DoubtKind.ONE_SITE, sentence, frozenset([evidence.nodes[name]]))
