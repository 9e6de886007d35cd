"""What the tests have in common: the traps, small networks, and the right answer by enumeration."""

import csv
import json
import math
import random
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import pytest
from click.testing import CliRunner
from hypothesis import strategies as st

import viapath
from viapath import Link, Network, Protection, Request
from viapath.cli import cli
from viapath.instances.model.question import as_question
from viapath.validate.values import minimised

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"
"""Third-party networks and answer keys, which cannot be redistributed. Tests that need them skip without them."""

needs_shared = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="the third-party networks are not here")

PRINTED = ["q2", "ibaraki", "ibps", "ibps-1"]
GENERAL = ["dp", "milp", "auto", "ibaraki-bb"]
PYOMO = ["q3", "q3-tight"]
EXACT = PRINTED + GENERAL + PYOMO
TRAPS = [json.loads(line) for line in (DATA / "traps.jsonl").read_text().splitlines()]


@contextmanager
def tuned(tuning, **values):
    """One side's `TUNING` with other values."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in values.items():
            patch.setattr(tuning, name, value)
        yield patch


def network_of(text, **options):
    """A network from "a b 1, b c 2 duct", whose links are named L0, L1 and so on."""
    rows = [row.split() for row in text.split(",")]
    return Network([Link(f"L{i}", u, v, float(c), frozenset(g)) for i, (u, v, c, *g) in enumerate(rows)], **options)


def request_of(case):
    key_only = {"network", "directed", "expect", "next", "known", "by", "why"}
    return as_question({name: value for name, value in case.items() if name not in key_only})


def expected(case):
    return case["expect"] and tuple(case["expect"][name] for name in ("shared_nodes", "shared_links", "cost"))


def run(*arguments, **options):
    """The command line, as a process of its own."""
    command = [sys.executable, "-m", "viapath", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def invoke(*arguments):
    """The command line, in this process. Errors are raised, and the exit code is in `code`."""
    result = CliRunner().invoke(cli, list(map(str, arguments)), standalone_mode=False, catch_exceptions=False)
    result.code = result.return_value or 0
    return result


def write(name, content):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_requests(requests, name="requests.jsonl"):
    return write(name, "".join(json.dumps(r if isinstance(r, dict) else r.to_dict()) + "\n" for r in requests))


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def trap(case):
    return viapath.read(DATA / case["network"], directed=case["directed"]), request_of(case)


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def grid(rows, columns, cost=lambda: 1):
    pairs = [((r, c), end) for r in range(rows) for c in range(columns) for end in ((r + 1, c), (r, c + 1))]
    inside = [(u, v) for u, v in pairs if v[0] < rows and v[1] < columns]
    return Network([Link(str(i), u, v, cost()) for i, (u, v) in enumerate(inside)])


def planar_instance(seed, most=8):
    """A grid with some diagonals, doubled links and one-way links, and a node-protected request on it."""
    rng = random.Random(seed)
    rows, columns = rng.randint(4, most), rng.randint(5, most)
    pairs = [link[1:3] for link in grid(rows, columns).links]
    pairs += [((r, c), (r + 1, c + 1)) for r in range(rows - 1) for c in range(columns - 1) if rng.random() < 0.3]
    pairs += rng.sample(pairs, 2)
    network = Network(
        [Link(str(i), *pair, rng.randint(0, 9), oneway=rng.random() < 0.05) for i, pair in enumerate(pairs)]
    )
    request = viapath.random_requests(network, 1, seed=seed, mixes=[(rng.randint(1, 4), rng.randint(0, 1))])[0]
    return network, replace(request, minimize=rng.choice(["active", "total", "total"]))


def exact(number):
    """A number as it is written, so that 0.1 + 0.2 is 0.3."""
    return Fraction(repr(float(number)))


def steps_of(network):
    """Each link in each direction that it goes: the link, the tail, the head, and its numbers that way."""
    for link in network.links:
        numbers = {**link.attributes, "hops": 1, "cost": link.cost}
        yield link, link.source, link.target, numbers
        if not (network.directed or link.oneway):
            back = link.cost if link.reverse_cost is None else link.reverse_cost
            yield link, link.target, link.source, {**numbers, **link.reverse_attributes, "cost": back}


class Route(NamedTuple):
    nodes: list
    links: set
    groups: set
    sums: Counter


def all_paths(network, request):
    steps = [
        (link, tail, head, {name: exact(number) for name, number in numbers.items()})
        for link, tail, head, numbers in steps_of(network)
        if head not in request.avoid
        and link.id not in request.avoid_links
        and link.srlg.isdisjoint(request.avoid_groups)
        if all(numbers[name] >= least for name, least in request.at_least.items())
    ]

    def extend(path):
        if path.nodes[-1] == request.target:
            yield path
            return
        for link, tail, head, numbers in steps:
            if tail == path.nodes[-1] and head not in path.nodes:
                sums = path.sums + Counter(numbers)
                yield from extend(Route([*path.nodes, head], path.links | {link.id}, path.groups | link.srlg, sums))

    return list(extend(Route([request.source], set(), set(), Counter())))


def ranked(network, request):
    """The (shared nodes, shared links, cost) of the best active path and its alternatives. Links are named by id."""
    paths, mode, values = all_paths(network, request), request.protect, []
    via = [node for node in dict.fromkeys(request.via) if node not in (request.source, request.target)]

    def within(path, limits):
        return all(path.sums[name] <= exact(limit) for name, limit in limits.items())

    def shared(one, other):
        nodes = len(set(one.nodes[1:-1]) & set(other.nodes)) if "node" in mode else 0
        return nodes, len(one.links & other.links)

    def apart(one, other):
        return shared(one, other) == (0, 0) and not (request.srlg and one.groups & other.groups)

    def protections(active):
        if mode == "none":
            yield 0, 0, 0
            return
        candidates = [p for p in paths if within(p, request.backup_limits) and (not mode.strict or apart(active, p))]
        for backups in combinations(candidates, request.backups):
            if all(apart(*pair) for pair in combinations(backups, 2)):
                yield *shared(active, backups[0]), sum(backup.sums["cost"] for backup in backups)

    for active in paths:
        visited = [node for node in active.nodes if node in via]
        complete = visited == via if request.ordered else len(visited) == len(via)
        complete = complete and set(request.via_links) <= active.links and within(active, request.limits)
        if complete and (best := min(protections(active), default=None)):
            values.append((*best[:2], active.sums["cost"] + best[2] * (request.minimize == "total")))
    return sorted(values)[: request.alternatives + 1]


def enumerated(network, request):
    """The least (shared nodes, shared links, cost), or None."""
    return next(iter(ranked(network, request)), None)


def assert_proves(result, want, alternatives=()):
    assert result.status == ("optimal" if want else "infeasible"), result
    if want:
        got = [minimised(result.request, routing) for routing in (result, *(result.alternatives or ()))]
        for mine, right in zip(got, [want, *alternatives], strict=True):
            assert mine[:2] == right[:2] and math.isclose(mine[2], right[2], rel_tol=1e-12), (got, want, alternatives)


def assert_solves(instance, *methods):
    """Each method proves what enumeration finds, alternatives included."""
    best, *alternatives = ranked(*instance) or [None]
    for method in methods:
        assert_proves(viapath.solve(*instance, method), best, alternatives)


COSTS = [
    st.integers(0, 2),
    st.integers(0, 9),
    st.integers(0, 300).map(lambda n: n / 100),
    st.integers(0, 50).map(math.sqrt),
]


WIDE = [
    st.builds(lambda big, small, size=size: big * size + small, st.integers(0, 2), COSTS[1])
    for size in (10**7, 10**9, 10**15, 10**18)
]


@st.composite
def networks(draw, costs=COSTS):
    """A small multigraph with zero costs and self-loops: directed, undirected, or with a cost each way."""
    size, cost = draw(st.integers(2, 7)), draw(st.sampled_from(costs))
    kind = draw(st.sampled_from(["undirected", "directed", "two-way"]))
    node, groups = st.integers(0, size - 1), st.frozensets(st.sampled_from("abcd"), max_size=2)
    numbers = st.fixed_dictionaries({"delay": st.integers(0, 4).map(lambda n: n / 10), "capacity": st.integers(0, 9)})
    fields = st.fixed_dictionaries({"attributes": numbers})
    if kind == "two-way":
        back = st.fixed_dictionaries({"attributes": numbers, "reverse_cost": cost, "reverse_attributes": numbers})
        fields = fields | back | st.fixed_dictionaries({"attributes": numbers, "oneway": st.just(True)})
    most = {"undirected": 2, "directed": 4, "two-way": 3}[kind] * size + 2
    rows = draw(st.lists(st.tuples(node, node, cost, groups, fields), min_size=size + 2, max_size=most))
    links = [Link(f"L{i}", *row, **more) for i, (*row, more) in enumerate(rows)]
    return Network(links, nodes=range(size), directed=kind == "directed")


@st.composite
def instances(draw, operators=False, costs=COSTS):
    """A network and a request on it; with `operators`, one that may have any of the further fields."""
    network = draw(networks(costs))
    node, ids = st.sampled_from(network.nodes), st.sampled_from([link.id for link in network.links])
    via, via_links = draw(st.lists(node, max_size=3)), draw(st.lists(ids, max_size=2))
    protect, extra = draw(st.sampled_from(Protection)), {}
    if operators:
        needed = {0, 1, *via, *(end for link in network.links if link.id in via_links for end in link[1:3])}
        groups = sorted({group for link in network.links for group in link.srlg})
        bounds = {"delay": st.integers(0, 12).map(lambda n: n / 10), "hops": st.integers(1, 5), "cost": COSTS[1]}
        limits = st.fixed_dictionaries({}, optional=bounds)
        choices = {
            "avoid": st.lists(node, max_size=1).map(lambda some: set(some) - needed),
            "avoid_links": st.lists(ids, max_size=1).map(lambda some: set(some) - set(via_links)),
            "ordered": st.just(True),
            "srlg": st.just(protect.strict and bool(groups)),
            "minimize": st.just("total"),
            "limits": limits,
            "backup_limits": limits if protect.has_backup else st.just({}),
            "at_least": st.fixed_dictionaries({"capacity": st.integers(0, 2)}),
            "avoid_groups": st.lists(st.sampled_from(groups), max_size=1) if groups else st.just(()),
            "backups": st.integers(2, 3) if protect.strict else st.just(1),
            "alternatives": st.integers(1, 4),
        }
        extra = {name: draw(choices[name]) for name in draw(st.lists(st.sampled_from(list(choices)), unique=True))}
        if extra.get("srlg") or extra.get("backup_limits"):
            extra["backups"] = 1
    return network, Request(0, 1, via, via_links, protect, **extra)
