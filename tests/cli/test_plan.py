"""Plans on the command line, and the other commands on them."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from support import invoke, json_lines, write
from viapath import InputError
from viapath.instances.model.plan import KEPT

LINKS = "id,source,target,cost,capacity\nshort,a,b,1,100\nlong,a,b,5,100\nac,a,c,1,50\ncb,c,b,1,50\n"
SERVICES = """id,source,target,protect,Demand,diverse_from,Customer
one,a,b,none,80,,=Acme
two,a,b,none,80,,
three,a,b,none,70,,
left,a,c,link,10,,
right,a,b,,,left,
"""
FILES = "links.csv", "services.csv"


@pytest.fixture(autouse=True)
def files():
    write("links.csv", LINKS), write("services.csv", SERVICES)


def test_the_terminal_has_the_summary_the_fullest_links_and_what_was_left_out():
    done = invoke("plan", *FILES)
    assert done.code == 0 and "4 of 5 services" in done.stdout and "70 (three); no plan leaves out less" in done.stdout
    assert "short (a – b)" in done.stdout and "left out three It needs 70, and these links are too full" in done.stdout


@pytest.mark.parametrize("suffix", ["json", "jsonl", "csv", "xlsx"])
def test_a_plan_is_written_verified_drawn_kept_and_passed_to_impact(suffix):
    made = json.loads(invoke("plan", *FILES, "-o", out := f"plan.{suffix}", "--json").stdout)
    assert [row["id"] for row in made["results"]] == ["one", "two", "three", "left", "right"]
    assert (made["unserved"], made["cost"], made["results"][4]["extra"]["demand"]) == (70, 500, 10)
    assert "within the capacities" in invoke("verify", *FILES, out).stdout
    assert "carries 90 of 85" in (done := invoke("verify", *FILES, out, "--capacity", 85)).stdout and done.code == 4
    assert "4 services" in invoke("impact", "links.csv", out).stderr
    assert (
        invoke("plot", "links.csv", out, "-o", "plan.html").code == 0 and '"use":90.0' in Path("plan.html").read_text()
    )
    write("more.csv", "id,source,target,protect,demand\nnew,a,b,none,15\n")
    more = json.loads(invoke("plan", "links.csv", "more.csv", "--keep", out, "--json", "-o", "more.json").stdout)
    assert more["results"][0]["active"]["links"] == ["ac", "cb"]
    assert invoke("verify", "links.csv", "more.csv", "more.json", "--keep", out).code == 0
    with pytest.raises(InputError, match="--overwrite"):
        invoke("plan", *FILES, "-o", out)


@pytest.mark.parametrize("false", [{"cost": 499}, {"unserved": 0}, {"bound": 400}, {"loads": []}], ids=str)
def test_verify_adds_a_plan_up(false):
    write("plan.json", json.dumps(json.loads(invoke("plan", *FILES, "--json").stdout) | false))
    assert invoke("verify", *FILES, "plan.json").code == 4


def test_the_workbook_has_the_loads_and_users_text_stays_text():
    invoke("plan", *FILES, "-o", "plan.xlsx")
    book = load_workbook("plan.xlsx")
    assert [cell.value for cell in book["Loads"][2]][:6] == ["short", "a", "b", 90, 100, 90]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_a_batch_says_what_it_has_overloaded():
    said = invoke("batch", *FILES).stderr
    assert "link short (a – b) carries 240 of 100" in said and "`viapath plan` routes them together" in said
    assert "overloads" not in invoke("batch", *FILES, "--capacity", 240).stderr


@pytest.mark.parametrize("cell", ["lots", "-3", "0", "#N/A"])
def test_a_bad_demand_names_its_cell_in_a_plan_and_is_carried_by_a_batch(cell):
    write("services.csv", f"source,target,demand\na,b,1\na,b,{cell}\n")
    with pytest.raises(InputError, match=r"services\.csv, row 3: demand must be a number above 0"):
        invoke("plan", *FILES)
    assert [(row["status"], row["extra"]) for row in json_lines(invoke("batch", *FILES).stdout)][1] == (
        "optimal",
        {"demand": cell},
    )


def test_blank_demands_and_those_that_differ_within_a_set():
    write("services.csv", "source,target,Gbps\na,b,2\na,b,\n")
    assert "No request states a demand" in invoke("plan", *FILES).stderr
    assert "counts as 1: services.csv, row 3" in invoke("plan", *FILES, "--column", "demand=Gbps").stderr
    write("services.csv", SERVICES.replace("right,a,b,,", "right,a,b,,20"))
    with pytest.raises(InputError, match='"left" and "right" are in one diverse set, but their demand is 10'):
        invoke("plan", *FILES)
    assert invoke("batch", *FILES).code == 0


NATIVE = """?SNDlib native format; type: network; version: 1.0
NODES (\n a ( 0 0 )\n b ( 1 1 )\n)
LINKS (\n L1 ( a b ) 0 0 1 0 ( )\n)
DEMANDS (\n d1 ( a b ) 1 7.50 UNLIMITED\n d2 ( b a ) 1 0.00 UNLIMITED\n d3 ( b a ) 1 2 3\n)
"""
XML = """<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes><node id="a"/><node id="b"/></nodes>
<links><link id="L1"><source>a</source><target>b</target><routingCost>1</routingCost></link></links></networkStructure>
<demands><demand id="d1"><source>a</source><target>b</target><demandValue>7.5</demandValue></demand>
<demand id="d3"><source>b</source><target>a</target><demandValue>2</demandValue></demand></demands></network>"""


@pytest.mark.parametrize(("name", "text"), [("own.txt", NATIVE), ("own.xml", XML)])
def test_an_sndlib_file_has_its_own_demands(name, text):
    options = "--capacity", 9, "--protect", "none"
    made = json.loads(invoke("plan", write(name, text), *options, "--json", "-o", "plan.csv").stdout)
    assert ([row["id"] for row in made["results"]], made["demand"], made["unserved"]) == (["d1", "d3"], 9.5, 2)
    assert invoke("verify", name, "plan.csv", *options).code == 0


def test_compare_holds_the_two_methods_against_each_other(monkeypatch):
    command = "compare", "links.csv", "--requests", "services.csv", "--plan"
    assert "verdict   agree" in invoke(*command).stdout
    monkeypatch.setattr("viapath.planning.search.PlanSearch.run", lambda search: search._bounds.update({False: 1e9}))
    assert invoke(*command).code == 4


def test_routes_are_kept_from_sheets_without_ids_though_they_look_alike():
    for name, demand in (("one", 90), ("two", 80)):
        invoke(
            "plan",
            "links.csv",
            write(f"{name}.csv", f"source,target,protect,demand\na,b,none,{demand}\n"),
            "-o",
            f"{name}.xlsx",
        )
    done = invoke("plan", "links.csv", "two.csv", "--keep", "one.xlsx", "--json")
    assert [row["load"] for row in json.loads(done.stdout)["loads"]] == [
        90,
        80,
        0,
        0,
    ] and "without an id" in done.stderr
    assert invoke("verify", "links.csv", "two.csv", "two.xlsx", "--keep", "one.xlsx").code == 4
    with pytest.raises(InputError, match="carries 170 of 100"):
        invoke("plan", *FILES, "--keep", "one.xlsx", "--keep", "two.xlsx")


def test_a_route_that_a_later_plan_has_kept_counts_once():
    invoke("plan", *FILES, "-o", "first.csv")
    invoke("plan", *FILES, "--keep", "first.csv", "-o", "second.csv")
    second = Path("second.csv").read_text()
    assert KEPT in second
    write("second.csv", second.replace(KEPT, "Ask Ann."))
    write("more.csv", "id,source,target,protect,demand\nnew,a,b,none,1\n")
    done = invoke("plan", "links.csv", "more.csv", "--keep", "second.csv", "--keep", "first.csv", "--json")
    assert json.loads(done.stdout)["loads"][0]["load"] == 91
    assert invoke("verify", *FILES, "second.csv", "--keep", "first.csv").code == 0


def test_titles_may_name_a_rate_but_not_two_different_ones():
    write("links.csv", LINKS.replace("capacity", "Capacity (Gb/s)"))
    write("services.csv", SERVICES.replace("Demand", "Demand (Gbps)"))
    assert json.loads(invoke("plan", *FILES, "--json").stdout)["unserved"] == 70
    write("services.csv", SERVICES.replace("Demand", "Demand (Mbps)"))
    with pytest.raises(InputError, match=r'"Demand \(Mbps\)" is in another unit'):
        invoke("plan", *FILES)
