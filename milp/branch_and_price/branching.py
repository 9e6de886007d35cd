"""Ways to split a subproblem. Each branch closes some items, and every solution stays open in one branch at least."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from viapath.milp.arcs import Floats, Ints, Mask
from viapath.milp.branch_and_price.column_generation import Relaxation
from viapath.milp.branch_and_price.faces import Faces
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.solutions import NOTHING, Groups

_SOME = 1e-3


class Split(NamedTuple):
    """Two branches, and how much of the mix each cuts off. Few splits are taken, so the branches are made later."""

    key: tuple[str, Hashable]
    cuts: Sequence[float]
    branches: Callable[[], Sequence[Ints]]


def splits(relaxation: Relaxation, closed: Mask) -> list[Split]:
    """The splits that cut off the last mix in both branches."""
    legs, used, problem = relaxation.legs, relaxation.used, relaxation.legs.problem
    found = [*_directions(legs, used), *_successors(legs, used), *_forks(legs, used)]
    if relaxation.rows.has_backup and relaxation.rows.allowance == NOTHING:
        found += _owners(legs, used)
        if problem.srlg:
            found += _groups(legs, used)
        if relaxation.rows.faces:
            found += _faces(legs, used, relaxation.rows.faces, closed)
    return [split for split in found if min(split.cuts) > _SOME]


def _either(key: tuple[str, Hashable], used: Floats, first: Ints, second: Ints) -> Split:
    """No solution has items of both sets."""
    cuts = [min(sum(used[items].tolist()), 1) for items in (first, second)]
    return Split(key, cuts, lambda: (first, second))


def _directions(legs: Legs, used: Floats) -> Iterator[Split]:
    """A mandatory link is taken in one direction."""
    for link in legs.problem.via_links:
        arcs = legs.arcs.on([link])
        yield _either(("direction", link), used, arcs[:1], arcs[1:])


def _successors(legs: Legs, used: Floats) -> Iterator[Split]:
    """A stop is followed by a certain other, or it is not."""

    def follows_or_not(first: int, second: int) -> list[Ints]:
        leaving = np.flatnonzero(legs.stop == first)[:, None]
        return [
            legs.pair(leaving, np.flatnonzero(those)).ravel() for those in (legs.stop == second, legs.stop != second)
        ]

    between = legs.between_stops(used)
    for first, second in np.argwhere((between > _SOME) & (between < 1 - _SOME)).tolist():
        amount = between.item(first, second)
        yield Split(("successor", (first, second)), (amount, 1 - amount), partial(follows_or_not, first, second))


def _forks(legs: Legs, used: Floats) -> Iterator[Split]:
    """The active path leaves a node by one arc. At a stop, that is mostly a matter of its successor."""
    arcs = legs.arcs
    for node in np.flatnonzero(np.bincount(arcs.tail[used[legs.active] > _SOME]) > 1).tolist():
        leaving = np.arange(arcs.leaving(node).start, arcs.leaving(node).stop)
        first = leaving.item(used[leaving].argmax())
        if not (legs.at_stop[node] and legs.at_stop[arcs.head[first]]):
            yield _either(("fork", first), used, np.array([first]), leaving[leaving != first])


def _owners(legs: Legs, used: Floats) -> Iterator[Split]:
    """A node, or a link if nodes may be shared, is not on both paths."""
    arcs, by_node = legs.arcs, legs.problem.protect.counts_nodes
    places = arcs.head if by_node else arcs.link
    for place in set(places[used[legs.active] > _SOME].tolist()).intersection(
        places[used[legs.backup] > _SOME].tolist()
    ):
        if not (by_node and place == legs.problem.target):
            there = arcs.entering(place) if by_node else arcs.on([place])
            yield _either(("owner", place), used, there, legs.backup.start + there)


def _groups(legs: Legs, used: Floats) -> Iterator[Split]:
    """Nor is a risk group."""
    arcs, groups = legs.arcs, legs.problem.network.derived(Groups)
    active, backup = (groups.of(arcs.link[used[part] > _SOME]) for part in (legs.active, legs.backup))
    for group in np.flatnonzero(active & backup).tolist():
        there = arcs.on(groups.link[groups.group == group])
        yield _either(("group", group), used, there, legs.backup.start + there)


def _faces(legs: Legs, used: Floats, faces: Faces, closed: Mask) -> Iterator[Split]:
    """A face is inside the two paths' cycle, or outside. Where that is settled, a path cannot turn the wrong way round
    one of its corners, so it does not both come and go as such a turn does.
    """
    arcs, parts = legs.arcs, [legs.active, legs.backup][: 1 + (legs.problem.backups == 1 and legs.problem.total)]

    def inside_or_not(face: int) -> list[Ints]:
        direct = (arcs.tail == legs.problem.source) & (arcs.head == legs.problem.target)
        left, right = (np.flatnonzero((side == face) & ~direct) for side in (faces.left, faces.right))
        return [
            np.concatenate([[legs.side(face, not inside)], *(part.start + wrong[i] for i, part in enumerate(parts))])
            for inside, wrong in ((True, (right, left)), (False, (left, right)))
        ]

    claims: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for swapped, part in enumerate(parts):
        touches: dict[tuple[bool, int, int], float] = defaultdict(float)
        for first, second, amount in faces.turns(used[part]):
            node, entry, exit = arcs.head.item(first), faces.in_place[first], faces.out_place[second]
            for on_right, touched in enumerate(faces.sides(node, entry, exit)):
                inside = on_right == swapped
                for face in touched:
                    touches[inside, face, node] += amount
                    if closed[legs.side(face, inside)]:
                        yield _either(("turn", (face, node)), used, *np.array([[first], [second]]) + part.start)
        for (inside, face, _), amount in touches.items():
            claims[face][inside] = max(claims[face][inside], amount)
    for item in np.flatnonzero(used[legs.sides]).tolist():
        claims[item // 2][item % 2] = max(claims[item // 2][item % 2], used.item(legs.sides.start + item))
    for face, cuts in claims.items():
        if all(cuts) and not (closed[legs.side(face, True)] or closed[legs.side(face, False)]):
            yield Split(("face", face), cuts, partial(inside_or_not, face))


def deviations(relaxation: Relaxation, closed: Mask) -> tuple[list[int], list[tuple[Ints, list[int]]]]:
    """The path that follows most of the mix as far as it can, and Lawler's branches for every other path.

    In the ith branch, a path keeps to this one for i arcs and then leaves it. Each comes with the arcs that leave it.
    """
    arcs, used, problem = relaxation.legs.arcs, relaxation.used, relaxation.legs.problem
    path, branches, kept_off = [], [], list[int]()
    node, visited = problem.source, {problem.source}
    while ways := [arc for arc in arcs.leaving(node) if not closed[arc] and arcs.head.item(arc) not in visited]:
        path.append(max(ways, key=used.item))
        ways.remove(path[-1])
        if ways:
            branches.append((np.array([*kept_off, path[-1]]), ways))
        head = arcs.head.item(path[-1])
        kept_off += [arc for arc in (*arcs.leaving(node), *arcs.entering(head).tolist()) if arc != path[-1]]
        visited.add(node := head)
    return path, branches
