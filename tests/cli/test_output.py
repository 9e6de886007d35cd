import os
import re

import pytest

import viapath
from support import invoke, network_of, run, write
from viapath import Link, Network, Path, Request, Result, Routing, Status
from viapath.cli.output import notice, show_table

CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")
NASTY = "a\x1b[2J\x9d\u202e\r\nstatus b"


@pytest.mark.parametrize("command", [["solve"], ["compare", "--methods", "dp,auto"]])
def test_parallel_links_are_named(command):
    write("net.csv", "id,source,target,cost\nnorth,Ash,Elm,5\nsouth,Ash,Elm,2\nlane,Elm,Oak,1\n")
    shown = invoke(*command, "net.csv", "Ash", "Oak", "--protect", "max-link").stdout
    assert "active    Ash –[south]→ Elm → Oak  (3)" in shown
    assert "backup    Ash –[north]→ Elm → Oak  (6)" in shown
    assert "shared    nodes Elm; links lane (Elm – Oak)" in shown


def test_a_link_is_named_even_if_its_twin_is_unused_but_not_beside_an_opposite_arc():
    request = Request("s", "t", protect="none")
    assert "s –[L1]→ t" in str(viapath.solve(network_of("s t 2, s t 1"), request))
    assert "s → t" in str(viapath.solve(network_of("s t 2, t s 1", directed=True), request))


def test_several_backups_totals_and_alternatives_are_shown():
    paths = [Path(("s", node, "t"), (f"s{node}", f"{node}t"), cost, {"hops": 2}) for cost, node in enumerate("abc", 1)]
    routing = Routing(cost=6, active=paths[0], backup=paths[1], backups=tuple(paths[1:]), shared_groups=())
    request = Request("s", "t", backups=2, alternatives=2, minimize="total")
    result = Result(**vars(routing), status=Status.OPTIMAL, method="dp", alternatives=(routing,), request=request)
    assert str(result).splitlines()[1:8] == [
        "cost          6 (cost, all 3 paths)",
        "active        s → a → t  (1; hops 2)",
        "backup 1      s → b → t  (2; hops 2)",
        "backup 2      s → c → t  (3; hops 2)",
        "shared        nothing",
        "alternative 1 cost 6",
        "  active      s → a → t  (1; hops 2)",
    ]
    assert str(result).endswith("no other route meets the request")


def test_control_characters_are_spelt_out_wherever_a_name_is_printed(capsys):
    network = Network([Link(NASTY, "s", NASTY, 1), Link("2", NASTY, "t", 1)], cost_name=NASTY)
    found = viapath.solve(network, Request("s", "t", protect="max-node"))
    print(found, found.active, viapath.explain(network, Request("s", "t")), sep="\n")
    notice(NASTY)
    show_table([NASTY], [[NASTY]])
    shown = "".join(capsys.readouterr())
    assert r"a\x1b[2J\x9d\u202e\r\nstatus b" in shown
    assert not CONTROL.search(shown) and "\nstatus b" not in shown


@pytest.mark.parametrize("code_page", ["cp1252", "cp437"])
def test_a_code_page_without_arrows_gets_plain_ones(code_page):
    write("net.csv", "id,source,target,cost\nnorth,Köln,東,5\nsouth,Köln,東,2\nlane,東,Oak,1\n")
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    done = run("solve", "net.csv", "Köln", "Oak", "--protect", "max-link", env=environment, encoding=code_page)
    assert re.search(r"Köln [–-]\[south\]-> \\u6771 -> Oak", done.stdout) and "\\u2" not in done.stdout
