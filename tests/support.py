"""What the tests have in common: the traps, small networks, and the right answer by enumeration."""

import csv
import json
import math
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import strategies as st

import viapath
from viapath import Link, Network, Protection, Request
from viapath.cli import cli
from viapath.validate.verifier import minimised

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"
"""Third-party networks and answer keys, which cannot be redistributed. Tests that need them skip without them."""

needs_shared = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="the third-party networks are not here")

PRINTED = ["q3", "q2", "ibaraki", "ibps", "ibps-1"]
GENERAL = ["dp", "milp", "auto"]
EXACT = PRINTED + GENERAL
TRAPS = [json.loads(line) for line in (DATA / "traps.jsonl").read_text().splitlines()]


def network_of(text, **options):
    """A network from "a b 1, b c 2 duct", whose links are named L0, L1 and so on."""
    rows = [row.split() for row in text.split(",")]
    return Network([Link(f"L{i}", u, v, float(c), frozenset(g)) for i, (u, v, c, *g) in enumerate(rows)], **options)


def request_of(case):
    return Request.from_dict({k: v for k, v in case.items() if k not in ("network", "directed", "expect", "by", "why")})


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


def all_paths(network, request):
    def extend(nodes, links):
        if nodes[-1] == request.target:
            yield nodes, links
            return
        for link in network.links:
            for tail, head in [(link.source, link.target), (link.target, link.source)][: 2 - network.directed]:
                if tail == nodes[-1] and head not in (*nodes, *request.avoid) and link.id not in request.avoid_links:
                    yield from extend([*nodes, head], [*links, link])

    return list(extend([request.source], []))


def enumerated(network, request):
    """The least (shared nodes, shared links, cost) over all pairs of paths, or None. Links are named by id."""
    paths, mode, values = all_paths(network, request), request.protect, []
    via = [node for node in dict.fromkeys(request.via) if node not in (request.source, request.target)]
    for nodes, links in paths:
        visited = [node for node in nodes if node in via]
        if (visited != via if request.ordered else len(visited) < len(via)) or set(request.via_links) - {
            x.id for x in links
        }:
            continue
        risks = {group for link in links for group in link.srlg} if request.srlg else set()
        for other_nodes, other_links in paths if mode != "none" else [([], [])]:
            shared = (
                len(set(nodes[1:-1]) & set(other_nodes)) if "node" in mode else 0,
                len(set(links) & set(other_links)),
            )
            if (mode.startswith("max-") or shared == (0, 0)) and not any(link.srlg & risks for link in other_links):
                counted = links + other_links * (request.minimize == "total")
                values.append((*shared, sum(Fraction(link.cost) for link in counted)))
    return min(values, default=None)


def assert_proves(result, want):
    got = minimised(result.request, result)
    assert result.status == ("optimal" if want else "infeasible"), result
    if want:
        assert got[:2] == want[:2] and math.isclose(got[2], want[2], rel_tol=1e-12), (got, want)


COSTS = [
    st.integers(0, 2),
    st.integers(0, 9),
    st.integers(0, 300).map(lambda n: n / 100),
    st.integers(0, 50).map(math.sqrt),
]


@st.composite
def instances(draw, operators=False, costs=COSTS):
    """A small multigraph with zero costs and self-loops, directed or not, and a request on it."""
    size, directed, cost = draw(st.integers(2, 7)), draw(st.booleans()), draw(st.sampled_from(costs))
    node, groups = st.integers(0, size - 1), st.frozensets(st.sampled_from("abcd"), max_size=2)
    rows = draw(
        st.lists(st.tuples(node, node, cost, groups), min_size=size + 2, max_size=(4 if directed else 2) * size + 2)
    )
    network = Network([Link(f"L{i}", *row) for i, row in enumerate(rows)], nodes=range(size), directed=directed)
    ids = [link.id for link in network.links]
    via, via_links = draw(st.lists(node, max_size=3)), draw(st.lists(st.sampled_from(ids), max_size=2))
    protect, extra = draw(st.sampled_from(Protection)), {}
    if operators:
        needed = {0, 1, *via, *(end for link in network.links if link.id in via_links for end in link[1:3])}
        extra = {
            "avoid": set(draw(st.lists(node, max_size=1))) - needed,
            "avoid_links": set(draw(st.lists(st.sampled_from(ids), max_size=1))) - set(via_links),
            "ordered": draw(st.booleans()),
            "srlg": protect.strict and any(link.srlg for link in network.links) and draw(st.booleans()),
            "minimize": draw(st.sampled_from(["active", "total"])),
        }
    return network, Request(0, 1, via, via_links, protect, **extra)
