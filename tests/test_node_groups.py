"""Risk groups that hold nodes, against an enumeration that looks at the paths' nodes themselves."""

import json
import pickle
import random
from dataclasses import replace
from itertools import combinations, product

import pytest
import xlsxwriter

import viapath
from support import all_paths, invoke, network_of, write
from viapath import DiverseSet, InputError, Link, Member, Network, Request
from viapath.batches.digests import fingerprint
from viapath.drawing.page.content import network_content
from viapath.drawing.roles import Roles
from viapath.instances.formats.networks.node_link import to_node_link

MODES = ["node", "link", "max-node", "max-link"]
HALLS = network_of("s p 1, p t 1, s q 2, q t 2, s r 5, r t 5", node_groups={"p": ["hall"], "q": "hall"})


def random_network(rng):
    size = rng.randint(5, 7)
    pairs = [(v, (v + 1) % size) for v in range(size)] + [rng.sample(range(size), 2) for _ in range(rng.randint(3, 5))]

    def groups(chance):
        return frozenset(group for group in "abc" if rng.random() < chance)

    links = [
        Link(f"L{i}", *pair, rng.randint(0, 9), groups(0.06), oneway=rng.random() < 0.1) for i, pair in enumerate(pairs)
    ]
    node_groups = {node: groups(0.17) for node in range(size)}
    node_groups[rng.randrange(size)] |= {"a"}
    return Network(links, node_groups=node_groups)


def groups_of(network, nodes):
    return {group for node in nodes for group in network.node_groups.get(node, ())}


def routes(network, request):
    for path in all_paths(network, request):
        if groups_of(network, path.nodes).isdisjoint(request.avoid_groups) and set(request.via) <= set(path.nodes):
            yield path


def best(network, question, choices, pairs, counted):
    values = []
    for paths in product(*choices):
        nodes, links, groups = set(), set(), set()
        for one, other in ((paths[i], paths[j]) for i, j in pairs):
            ends = {one.nodes[0], one.nodes[-1]} & {other.nodes[0], other.nodes[-1]}
            nodes |= set(one.nodes).intersection(other.nodes) - ends if "node" in question.protect else set()
            links |= one.links & other.links
            mine, theirs = (path.groups | groups_of(network, path.nodes) for path in (one, other))
            groups |= (mine & theirs) - groups_of(network, ends)
        if not (question.protect.strict and (nodes or links or groups)):
            values.append((len(nodes), len(links), len(groups), sum(path.sums["cost"] for path in paths[:counted])))
    return min(values, default=None)


def assert_finds(network, question, want, methods):
    for method in methods:
        result = viapath.solve(network, question, method, certify=method == "dp")
        assert result.status == ("optimal" if want else "infeasible"), method
        assert method != "dp" or result.certificate
        nodes = len(result.shared_nodes) * ("node" in question.protect)
        assert not want or (nodes, len(result.shared_links), len(result.shared_groups), result.cost) == want, method


@pytest.mark.parametrize("seed", range(60))
def test_each_method_finds_the_optimum_of_a_request(seed):
    network = random_network(rng := random.Random(seed))
    for protect in rng.sample(MODES, 2):  # two requests, so that one could find what the other has left in a cache
        source, target, *others = rng.sample(network.nodes, 3)
        fields = {"minimize": rng.choice(["active", "total"]), "avoid_groups": ["a"] * (rng.random() < 0.15)}
        request = Request(source, target, others[: rng.randint(0, 1)], protect=protect, srlg=True, **fields)
        choices = [list(routes(network, each)) for each in (request, replace(request, via=()))]
        want = best(network, request, choices, [(0, 1)], 1 + (request.minimize == "total"))
        assert_finds(
            network, request, want, ["dp", "milp", "auto", "q3", "q3-tight", *["ibaraki-bb"] * request.protect.strict]
        )


@pytest.mark.parametrize("seed", range(60))
def test_each_method_finds_the_optimum_of_a_set_whose_members_have_different_ends(seed):
    network = random_network(rng := random.Random(seed))
    members = [Member(*rng.sample(network.nodes[:4], 2)) for _ in range(rng.randint(2, 3))]
    apart = rng.sample(pairs := list(combinations(range(1, len(members) + 1), 2)), rng.randint(1, len(pairs)))
    asked = DiverseSet(members, rng.choice(MODES), srlg=True, apart=apart)
    want = best(network, asked, [list(routes(network, it)) for it in asked.services], asked.pairs, len(members))
    assert_finds(network, asked, want, ["dp", "milp", "auto", "q3", "q3-tight"])


def test_the_verifier_refuses_a_backup_through_the_same_hall():
    request = Request("s", "t", srlg=True)
    blind = viapath.solve(replace(HALLS, node_groups={"r": ["other"]}), request)
    assert "the paths share the risk group hall" in viapath.verify(HALLS, request, blind)


def test_a_certificate_that_relies_on_a_hall_fails_where_the_hall_holds_an_end():
    request = Request("s", "t", srlg=True, avoid=["r"])
    proved = viapath.solve(HALLS, request, certify=True)
    assert proved.status == "infeasible" and '"hall"' in proved.message and not viapath.verify(HALLS, request, proved)
    assert viapath.verify(replace(HALLS, node_groups={**HALLS.node_groups, "s": frozenset(["hall"])}), request, proved)


def test_a_shared_hall_is_reported_even_if_it_was_not_asked_about():
    assert viapath.solve(HALLS, Request("s", "t")).shared_groups == ("hall",)


def test_a_group_that_holds_an_end_cannot_be_avoided():
    result = viapath.solve(HALLS, Request("p", "t", avoid_groups=["hall"]))
    assert result.status == "infeasible" and 'since it holds "p"' in result.message


def test_a_note_names_a_group_that_is_not_counted_though_the_paths_meet_it_again():
    network = network_of("s p 1 west, p t 1, s q 2 west, q t 2", node_groups={"s": ["west"], "t": ["east"]})
    result = viapath.solve(network, Request("s", "t", srlg=True))
    assert result.shared_groups == () and len(result.notes) == 1 and "west" in result.notes[0]


def test_a_hall_takes_down_what_passes_it_but_not_what_ends_in_it():
    results = [viapath.solve(HALLS, Request(source, "t", id=source)) for source in "sp"]
    assert [(it.name, it.down, it.switched) for it in viapath.impact(HALLS, results) if it.kind == "group"] == [
        ("hall", ("s",), ())
    ]


@pytest.mark.parametrize("method", ["auto", "q3"])
def test_a_plan_keeps_backups_out_of_the_hall(method):
    requests = [Request("s", "t", srlg=True, id=name, demand=2) for name in "xy"]
    assert viapath.plan(HALLS, requests, method, capacity=10).cost == 48
    assert viapath.plan(HALLS, requests, method, capacity=2).unserved == 2


def test_copies_of_a_network_keep_the_groups():
    assert pickle.loads(pickle.dumps(HALLS)).node_groups == HALLS.node_groups
    assert HALLS.without_names().link_groups == HALLS.link_groups
    assert viapath.read(write("n.json", json.dumps(to_node_link(HALLS)))).node_groups == HALLS.node_groups
    assert fingerprint([HALLS]) != fingerprint([replace(HALLS, node_groups={})])


def test_groups_of_an_unknown_node_are_refused():
    with pytest.raises(InputError, match='"z", which is not among the nodes'):
        replace(HALLS, node_groups={"z": ["hall"]})


@pytest.mark.parametrize(("title", "columns"), [("SRLG", None), ("Building", {"srlg": "Building"})])
def test_a_sheet_of_sites_gives_the_groups(title, columns):
    sheets = {
        "Links": [["From", "To", "km"], *([*link[1:4]] for link in HALLS.links)],
        "Sites": [["Site", title], ["p", "hall"], ["q", "hall"], ["q", "power"]],
    }
    with xlsxwriter.Workbook("n.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    network = viapath.read("n.xlsx", columns=columns)
    assert network.node_groups == {"p": {"hall"}, "q": {"hall", "power"}} and not network.notes
    assert "hall (2 nodes)" in invoke("info", "n.xlsx", "--column", f"srlg={title}").stdout


def test_maps_show_a_hall_by_the_links_that_end_in_it():
    assert network_content(HALLS)["groups"] == [("hall", [0, 1, 2, 3])]
    roles = Roles(HALLS, viapath.solve(HALLS, Request("s", "t")))
    assert [link for link, played in roles.links.items() if "shared-group" in played] == ["L0", "L1", "L2", "L3"]
