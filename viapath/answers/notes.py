"""Where a request or a network may not mean what it was taken to mean, as far as that bears on one answer."""

import json
from collections.abc import Container, Iterator, Sequence
from itertools import product

from viapath.answers.doubts import notes_on_doubts
from viapath.instances import InputError, Network, Path, Result, Routing
from viapath.instances.errors import listed
from viapath.instances.model.link import Node
from viapath.instances.model.question import Question
from viapath.instances.model.result import amended
from viapath.instances.model.twins import opposite_rows, parallel_links

_FLAGS = {"via_links": "--via-link", "avoid_links": "--avoid-link"}


def annotated(network: Network, request: Question, result: Result, seconds: float) -> Result:
    """A verified result with what a reader needs beside it: its notes, its parallel links and the time taken."""
    routings, notes = result.routings, [note for _, note in _bare_pairs(network, request)]
    notes += _on_opposite_rows(network, routings)
    if request.srlg and network.node_groups:
        notes += _on_uncounted_groups(network, request, result)
    notes += result.notes
    if network.doubts:
        notes += notes_on_doubts(network, request, result)
    return amended(result, notes=tuple(notes), parallel_links=parallel_links(network, routings), seconds=seconds)


def refuse_bare_ends(network: Network, request: Question) -> None:
    """Raise `InputError` if what stands for two links' ids is not that, but is the two ends of one link."""
    for pair, note in _bare_pairs(network, request):
        for name in pair:
            if network.link_named(name) is None:
                raise InputError(f'no link with the id "{name}" in {network.name}. {note}') from None


def _bare_pairs(network: Network, request: Question) -> Iterator[tuple[Sequence[Node], str]]:
    """Each list of two link ids that also name the ends of a link, and how it is read."""
    for service, (field, flag) in product(request.services, _FLAGS.items()):
        pair = getattr(service, field)
        if len(pair) == 2 and tuple not in map(type, pair) and _linked(network, *map(network.nodes_named, pair)):
            first, second = pair
            note = (
                f'In {field}, "{first}" and "{second}" are read as the ids of two links. For the one link between the '
                f"nodes of those names, write {json.dumps([pair], ensure_ascii=False)}, or {flag} {first} {second}."
            )
            yield pair, note


def _on_opposite_rows(network: Network, routings: Sequence[Routing]) -> Iterator[str]:
    """Warn of paths that are only disjoint if two opposite rows of the network's file do not fail together."""
    if pairs := opposite_rows(network, routings):
        (link, source, target, *_), (twin, *_) = pairs[0]
        more = f" There are {len(pairs)} such pairs." if len(pairs) > 1 else ""
        yield (
            f"The links {link} ({source} → {target}) and {twin} ({target} → {source}) lie one on each path, and count "
            f"as two.{more} If they are the two directions of one link, they fail together: delete one of the "
            "two rows. If the file has a row for each direction of every link, read it with --paired (paired=True)."
        )


def _on_uncounted_groups(network: Network, request: Question, result: Result) -> Iterator[str]:
    """Name the groups that are not counted since they hold a common end, if both paths also meet them elsewhere."""
    paths, found = result.whole.paths, set[str]()
    for i, j in request.pairs if paths else ():
        ends = {paths[i].nodes[0], paths[i].nodes[-1]} & {paths[j].nodes[0], paths[j].nodes[-1]}
        at_ends = {group for end in ends for group in network.node_groups.get(end, ())}
        found |= at_ends.intersection(*(_groups_beyond(network, paths[k], ends) for k in (i, j)))
    if found:
        yield f"Risk groups that hold an end of both paths were not counted as shared: {listed(sorted(found))}."


def _groups_beyond(network: Network, path: Path, ends: Container[Node]) -> set[str]:
    at_nodes = (network.node_groups.get(node, ()) for node in path.nodes if node not in ends)
    return set[str]().union(*at_nodes, *(network.links[network.link_index[link]].srlg for link in path.links))


def _linked(network: Network, these: Sequence[int], those: Sequence[int]) -> bool:
    return any(end in those and end != v for v in these for link in network.incident[v] for end in network.ends[link])
