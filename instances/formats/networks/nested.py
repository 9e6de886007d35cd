"""JSON in which the list of links lies anywhere, as in RFC 8345 and in what controllers and routers export.

A list is one of links if two of its fields can be the ends. The list of nodes is the one that has those ends' names.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from viapath.instances.errors import InputError, errors_at, listed
from viapath.instances.formats.networks.attributed import AttributedGraph, draft_of
from viapath.instances.formats.networks.coordinates import DEGREES
from viapath.instances.formats.networks.draft import PASSED_OVER, Draft, LinkRow
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.networks.records import (
    Fields,
    end_titles,
    flattened,
    identity_of,
    is_name,
    key_title,
    names_under,
)
from viapath.instances.formats.tables.advice import how_to_name_ends
from viapath.instances.formats.tables.titles import ENDS, sign_of_requests
from viapath.instances.formats.text import Text
from viapath.instances.names import normalize_name, words

_Keys: TypeAlias = tuple[str, ...]

_OF_LINKS = re.compile(r"link|edge|adjacenc|connection|span|cable|fib(re|er)", re.IGNORECASE)
_ONE_WAY_BY_DEFINITION = {"source.source-node": "RFC 8345", "src.device": "ONOS", "local-vertex-id": "a TE database"}
"""The titles of the source in those models whose links are arcs, so that a fibre is a pair of them."""
_OF_A_NODE = {"name", "label", *(title for pair in DEGREES for title in pair)}
"""These attributes count however deep they lie."""


class _Listing(NamedTuple):
    """Some objects in a list, or in an object that has them by their ids."""

    owner: _Keys
    """The way to the nearest object around them that is itself an item of a list."""
    keys: _Keys
    """The way on from there."""
    rows: list[Fields]
    ends: tuple[str, str] | None
    directed: bool | None = None
    """What the object around them says, if anything."""

    @property
    def path(self) -> _Keys:
        return *self.owner, *self.keys

    @property
    def link_rows(self) -> list[Fields]:
        """What a link lists, such as its spans, describes that link. What a node lists, such as ports, does not."""
        return list(map(flattened, self.rows))

    @property
    def is_called_links(self) -> bool:
        return any(map(_OF_LINKS.search, self.keys[-1:]))


def has_links(text: Text, document: Any) -> bool:
    """Whether any list in a document is one of links."""
    with errors_at(text.name):
        return any(listing.ends for listing in _listings(text, document, (), ()))


def read_nested(text: Text, document: Any) -> Draft:
    """Where several lists could be the links, the text's `sheet` must name one."""
    with errors_at(text.name):
        listings = list(_listings(text, document, (), ()))
    rivals = _gathered([it for it in listings if it.ends and (text.sheet or not sign_of_requests(it.keys[-1:]))])
    if not rivals:
        raise _no_links(text, listings)
    links = _chosen(text, rivals)
    assert links.ends
    rows = links.link_rows
    ends = [names_under(title, rows) for title in links.ends]
    nearby = [it for it in listings if not it.ends and it.owner == links.owner[: len(it.owner)]]
    nodes = _nodes(nearby, ends)
    if not nodes and (
        nodes := _nodes(nearby, bare := [[it and it.rpartition(":")[0] for it in some] for some in ends])
    ):
        for title, names in zip(links.ends, ends, strict=True):  # containerlab writes an end as node:interface
            for row, name in zip(rows, names, strict=True):
                row[f"{title}.interface"] = name and name.rpartition(":")[2]
        ends = bare
    edges = [LinkRow(source, target, row) for source, target, row in zip(*ends, rows, strict=True)]
    whole = [edge for edge in edges if edge.source and edge.target]
    unlisted = dict.fromkeys(end for edge in whole for end in edge[:2] if end not in nodes)
    graph = AttributedGraph([*nodes.items(), *((name, {}) for name in unlisted)], whole, links.directed, {})
    draft = draft_of(text.name, graph)
    draft.roles = dict(zip(links.ends, ENDS, strict=True))
    _take_aliases(draft)
    beside = (
        it
        for it in listings
        if it.path[:-1] == links.path[:-1] and (it.ends or 2 * key_title(it.rows, {*nodes})[0] <= len(nodes))
    )
    unread = [it for it in (*(() if text.sheet else rivals), *beside) if it.path != links.path]
    draft.parts |= {f"the list {'/'.join(it.path)}": None for it in unread}
    if loose := [place for place, edge in enumerate(edges, 1) if not (edge.source and edge.target)]:
        draft.notes.append(f"Entries of the list of links that lack an end were left out: {listed(loose)}.")
    if nodes and unlisted:
        draft.notes.append(f"Some links end at nodes that are not in the list of nodes: {listed(unlisted)}.")
    _take_te_attributes(draft)
    if model := _ONE_WAY_BY_DEFINITION.get(links.ends[0]):
        draft.paired = True
        if {edge[:2] for edge in whole}.isdisjoint(edge[1::-1] for edge in whole):
            draft.notes.append(f"In {model} a link goes one way, and none here has an opposite. See --no-paired.")
    return draft


def _listings(text: Text, value: Any, owner: _Keys, keys: _Keys) -> Iterator[_Listing]:
    """All that lie in a value, but not those within a list of links."""
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        listing, inner = _listing(text, owner, keys, value), list[_Listing]()
        for place, item in enumerate(() if listing.ends and (listing.is_called_links or not keys) else value, 1):
            inner += _within(text, item, (*listing.path, normalize_name(identity_of(item, place))), ())
        if not listing.ends and inner and not any(it.ends for it in inner):  # the ends may lie in those lists
            listing = listing._replace(ends=end_titles(listing.link_rows, text.overrides))
        yield from (listing, *inner)
    elif isinstance(value, dict):
        if keys and value and all(isinstance(item, dict | None) for item in value.values()):
            rows = [{"id": name} | flattened(item or {}, lists=False) for name, item in value.items()]
            ends = end_titles(rows, text.overrides) if _OF_LINKS.search(keys[-1]) else None
            yield _Listing(owner, keys, rows, ends)
            if ends:
                return
        yield from _within(text, value, owner, keys)


def _listing(text: Text, owner: _Keys, keys: _Keys, items: Sequence[Fields]) -> _Listing:
    rows = [flattened(item, lists=False) for item in items]
    return _Listing(owner, keys, rows, end_titles(rows, text.overrides))


def _within(text: Text, item: Fields, owner: _Keys, keys: _Keys) -> Iterator[_Listing]:
    for key, value in item.items():
        for listing in _listings(text, value, owner, (*keys, key)):
            says = isinstance(item.get("directed"), bool) and listing.directed is None
            yield listing._replace(directed=item["directed"]) if says else listing


def _gathered(listings: Sequence[_Listing]) -> list[_Listing]:
    """Where each node lists its own links, those lists are one."""
    own: dict[tuple[_Keys, _Keys, tuple[str, str] | None], list[Fields]] = defaultdict(list)
    others = []
    for listing in listings:
        names = names_under(listing.ends[0], listing.rows) if listing.ends else ()
        if listing.owner and set(names) == {listing.owner[-1]}:
            own[listing.owner[:-2], (listing.owner[-2], *listing.keys), listing.ends] += listing.rows
        else:
            others.append(listing)
    return [*others, *(_Listing(owner, keys, rows, ends) for (owner, keys, ends), rows in own.items())]


def _no_links(text: Text, listings: Sequence[_Listing]) -> InputError:
    """The error names the fields of the likeliest list."""
    cause = "this JSON is no network: no list of links in it has a source and a target."
    if listing := max(listings, key=lambda it: (it.is_called_links, len(it.rows)), default=None):
        fields = listing.link_rows
        titles = list(dict.fromkeys(title for row in fields for title in row))
        rows = [
            [name or "" for name in row] for row in zip(*(names_under(it, fields[:50]) for it in titles), strict=True)
        ]
        cause += f" The likeliest is {'/'.join(listing.path) or 'the whole'}. {how_to_name_ends(titles, rows)}"
    return text.error(None, cause)


def _chosen(text: Text, rivals: Sequence[_Listing]) -> _Listing:
    """The one that --sheet names, or the only one that is called like a list of links, or the only one."""
    common = set(rivals[0].path).intersection(*(it.path for it in rivals)) if len(rivals) > 1 else set()
    names = ["/".join(key for key in it.path if key not in common) or "/".join(it.path) for it in rivals]
    if wanted := text.sheet:
        fitting = [it for it, name in zip(rivals, names, strict=True) if wanted in (name, "/".join(it.path))]
        fitting = fitting or [it for it in rivals if wanted in (*it.path, *(key.rpartition(":")[2] for key in it.keys))]
    else:
        fitting = [it for it in rivals if it.is_called_links] or list(rivals)
    if len(fitting) != 1:
        fault = "several lists could hold the links" if fitting else f'no list of links is called "{wanted}"'
        raise text.error(None, f"{fault}. Choose one with --sheet: {listed(names, 30)}.")
    return fitting[0]


def _nodes(listings: Sequence[_Listing], ends: Sequence[Sequence[str | None]]) -> dict[Any, Fields]:
    """The attributes of each node, from the list that has most of the ends, if that is more than half."""
    names = {name for some in ends for name in some if name}
    offers = [(*key_title(listing.rows, names), listing) for listing in listings]
    count, title, listing = max(offers, key=lambda offer: (offer[0], len(offer[2].owner)), default=(0, "", None))
    if not listing or 2 * count <= len(names):
        return {}
    rows = zip(names_under(title, listing.rows), listing.rows, strict=True)
    return {name: _attributes(row, title) for name, row in rows if name}


def _attributes(row: Fields, key: str) -> Fields:
    attributes: Fields = {}
    for title, value in row.items():
        last = title.rpartition(".")[2]
        is_known = last in _OF_A_NODE and is_name(value) and last not in row and last not in attributes
        attributes["id" if title == key and "id" not in row else last if is_known else title] = value
    return attributes


def _take_te_attributes(draft: Draft) -> None:
    """RFC 8795 lists what each source of information says of a link, beside the values that are in force.

    A risk group counts whichever source knows of it.
    """
    for title in draft.columns:
        in_force = title.replace(".information-source-entry.", ".te-link-attributes.")
        if in_force != title and in_force in draft.columns and not names_risk_groups(title):
            draft.roles[title] = PASSED_OVER
    draft.cost = next((title for title in draft.free if title.endswith(".te-default-metric")), None)


def _take_aliases(draft: Draft) -> None:
    """An id or a name that tells all nodes apart, such as `router-id`, names them too. A mere number does not."""
    for title, cells in draft.node_columns.items():
        names = {value for _, value in cells if isinstance(value, str) and not value.isdigit()}
        is_unique = len(names) == len(draft.nodes) and names.isdisjoint(draft.nodes)
        if is_unique and title not in draft.node_roles and words(title)[-1:] in (["id"], ["name"]):
            draft.node_roles[title] = "name"
            for node, name in cells:
                draft.aliases.setdefault(node, []).append(normalize_name(name))
