"""Branching rules. Each branch closes some items, and every solution stays open in one branch at least."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from viapath.milp.arcs import Floats, Ints, Mask
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.faces import Faces
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.solutions import NOTHING, Groups

_SOME = 1e-3


class Branching(NamedTuple):
    """Two branches, and how much of the solution each cuts off. Few are taken, so the branches are made later."""

    key: tuple[str, Hashable]
    cuts: Sequence[float]
    branches: Callable[[], Sequence[Ints]]


def branchings(relaxation: ColumnGeneration, closed: Mask) -> list[Branching]:
    """The branchings that cut off the last solution in both branches."""
    legs, used, problem = relaxation.legs, relaxation.used, relaxation.legs.problem
    found = [*_directions(legs, used), *_successors(legs, used), *_forks(legs, used)]
    if relaxation.rows.has_backup and relaxation.rows.allowance == NOTHING:
        found += _owners(legs, used)
        if problem.srlg:
            found += _groups(legs, used)
        if relaxation.rows.faces:
            found += _sides(legs, used, relaxation.rows.faces, closed)
    return [branching for branching in found if min(branching.cuts) > _SOME]


def _either(key: tuple[str, Hashable], used: Floats, first: Ints, second: Ints) -> Branching:
    """No solution has items of both sets."""
    cuts = [min(sum(used[items].tolist()), 1) for items in (first, second)]
    return Branching(key, cuts, lambda: (first, second))


def _directions(legs: Legs, used: Floats) -> Iterator[Branching]:
    """A mandatory link is taken in one direction."""
    for link in legs.problem.via_links:
        arcs = legs.arcs.on([link])
        yield _either(("direction", link), used, arcs[:1], arcs[1:])


def _successors(legs: Legs, used: Floats) -> Iterator[Branching]:
    """A stop is followed by a certain other, or it is not."""

    def follows_or_not(first: int, second: int) -> list[Ints]:
        leaving = np.flatnonzero(legs.stop == first)[:, None]
        return [
            legs.pair(leaving, np.flatnonzero(those)).ravel() for those in (legs.stop == second, legs.stop != second)
        ]

    between = legs.between_stops(used)
    for first, second in np.argwhere((between > _SOME) & (between < 1 - _SOME)).tolist():
        amount = between.item(first, second)
        yield Branching(("successor", (first, second)), (amount, 1 - amount), partial(follows_or_not, first, second))


def _forks(legs: Legs, used: Floats) -> Iterator[Branching]:
    """The active path leaves a node by one arc. At a stop, that is mostly a matter of its successor."""
    arcs = legs.arcs
    for node in np.flatnonzero(np.bincount(arcs.tail[used[legs.active] > _SOME]) > 1).tolist():
        leaving = np.arange(arcs.leaving(node).start, arcs.leaving(node).stop)
        first = leaving.item(used[leaving].argmax())
        if not (legs.at_stop[node] and legs.at_stop[arcs.head[first]]):
            yield _either(("fork", first), used, np.array([first]), leaving[leaving != first])


def _owners(legs: Legs, used: Floats) -> Iterator[Branching]:
    """A node, or a link if nodes may be shared, is not on both paths."""
    arcs, by_node = legs.arcs, legs.problem.protect.counts_nodes
    places = arcs.head if by_node else arcs.link
    for place in set(places[used[legs.active] > _SOME].tolist()).intersection(
        places[used[legs.backup] > _SOME].tolist()
    ):
        if not (by_node and place == legs.problem.target):
            there = arcs.entering(place) if by_node else arcs.on([place])
            yield _either(("owner", place), used, there, legs.backup.start + there)


def _groups(legs: Legs, used: Floats) -> Iterator[Branching]:
    """Nor is a risk group."""
    arcs, groups = legs.arcs, Groups.contested(legs.problem)
    active, backup = (groups.of(arcs.link[used[part] > _SOME]) for part in (legs.active, legs.backup))
    for group in np.flatnonzero(active & backup).tolist():
        there = arcs.on(groups.link[groups.group == group])
        yield _either(("group", group), used, there, legs.backup.start + there)


def _paths_with_sides(legs: Legs) -> list[tuple[slice, bool]]:
    """The paths that are held to the faces' sides, each with whether it has the inside on its left.

    The cycle is that of the active path and one backup, so a second backup need not keep to its sides. And a backup
    that costs nothing could go round any face, so nothing would be gained.
    """
    binds_backup = legs.problem.backups == 1 and legs.problem.total
    return [(legs.active, True), (legs.backup, False)] if binds_backup else [(legs.active, True)]


class _Touch(NamedTuple):
    """So much of a path takes two arcs in a row, and so claims that a face at their node is inside, or outside."""

    face: int
    inside: bool
    node: int
    first: int
    second: int
    amount: float


def _touches(legs: Legs, used: Floats, faces: Faces, path: slice, inside_left: bool) -> Iterator[_Touch]:
    for first, second, amount in faces.turns(used[path]):
        node = legs.arcs.head.item(first)
        left, right = faces.sides(node, faces.in_place[first], faces.out_place[second])
        for inside, touched in ((inside_left, left), (not inside_left, right)):
            for face in touched:
                yield _Touch(face, inside, node, path.start + first, path.start + second, amount)


def _sides(legs: Legs, used: Floats, faces: Faces, closed: Mask) -> Iterator[Branching]:
    """A face is inside the two paths' cycle, or outside. Where that is settled, a path cannot turn the wrong way round
    one of its corners, so it does not take both arcs of such a turn.
    """
    claims: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for path, inside_left in _paths_with_sides(legs):
        at_corner: dict[tuple[int, bool, int], float] = defaultdict(float)
        for face, inside, node, first, second, amount in _touches(legs, used, faces, path, inside_left):
            at_corner[face, inside, node] += amount
            claims[face][inside] = max(claims[face][inside], at_corner[face, inside, node])
            if closed[legs.side(face, inside)]:
                yield _either(("turn", (face, node)), used, np.array([first]), np.array([second]))
    for item in np.flatnonzero(used[legs.sides]).tolist():
        face, side = divmod(item, 2)
        claims[face][side] = max(claims[face][side], used.item(legs.sides.start + item))
    for face, cuts in claims.items():
        if all(cuts) and not (closed[legs.side(face, True)] or closed[legs.side(face, False)]):
            yield Branching(("face", face), cuts, partial(_inside_or_outside, legs, faces, face))


def _inside_or_outside(legs: Legs, faces: Faces, face: int) -> list[Ints]:
    """Each branch closes the other side, and the arcs that have the face there. A direct link may enclose nothing."""
    direct = (legs.arcs.tail == legs.problem.source) & (legs.arcs.head == legs.problem.target)
    on_left, on_right = (np.flatnonzero((side == face) & ~direct) for side in (faces.left, faces.right))
    branches = []
    for inside in (True, False):
        wrong = [path.start + (on_right if inside == left else on_left) for path, left in _paths_with_sides(legs)]
        branches.append(np.concatenate([[legs.side(face, not inside)], *wrong]))
    return branches


def deviations(relaxation: ColumnGeneration, closed: Mask) -> tuple[list[int], list[tuple[Ints, list[int]]]]:
    """The path that follows most of the solution as far as it can, and Lawler's branches for every other path.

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
        visited.add(head)
        node = head
    return path, branches
