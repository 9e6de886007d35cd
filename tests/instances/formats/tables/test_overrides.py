"""--column and --where, for links and for requests."""

import json
import warnings
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import invoke, write
from viapath import InputError, Request, read, read_requests
from viapath.instances.formats.tables.overrides import LINK_ROLES

INVENTORY = """Ref,Near site,Far site,Route km,Trench,Status,Flag,Uphill
K1,a,c,4,T1,Retired,N,
K2,a,b,3,T2,In service,Y,
K3,b,c,3,T3,in  service,N,7
K4,a,,,T4,Planned,N,
K5,a,c,20,T2,Reserved,N,
"""
ENDS = {"source": "Near site", "target": "far_site"}
IN_USE = {"Status": ["In service", "Reserved"]}


def test_each_role_can_be_given():
    roles = ENDS | {"id": "Ref", "srlg": "Trench", "oneway": "Flag", "cost": "Route km", "reverse_cost": "Uphill"}
    network = read(write("plant.csv", INVENTORY), columns=roles, where=IN_USE)
    assert [(link.id, *link.srlg) for link in network.links] == [("K2", "T2"), ("K3", "T3"), ("K5", "T2")]
    assert network.arc_costs == (3, float("inf"), 3, 7, 20, 20)
    assert [*network.columns.values()] == ["id", "source", "target", "cost", "srlg", "where", "oneway", "reverse_cost"]


def test_links_keep_the_positions_that_they_had():
    assert [link.id for link in read(write("plant.csv", INVENTORY), columns=ENDS, where=IN_USE).links] == [
        "2",
        "3",
        "5",
    ]


def test_unused_restores_the_reading_without_a_column():
    path = write("links.csv", "Circuit ID,source,target,cost,direction,SRLG (old)\nx,a,b,1,1,d\nx,a,b,2,1,d")
    network = read(path, columns={"unused": ["Circuit ID", "direction", "SRLG (old)"]})
    assert (network.links, network.notes) == (read(write("plain.csv", "a,b,1\na,b,2")).links, ())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, '--column "source=Near site" --column "target=Far site"'),
        ({"columns": {"source": "Near sight", "target": "Far site"}}, 'no column "Near sight" .* mean "Near site"'),
        ({"columns": ENDS}, "line 5: the target is missing"),
        ({"columns": ENDS | {"via": "Flag"}}, 'no role "via"'),
        ({"columns": ENDS | {"cost": ["Ref", "Trench"]}}, "the role cost to 2 columns"),
        ({"columns": ENDS | {"id": "Ref", "srlg": "Ref"}}, "two roles"),
        ({"columns": ENDS, "where": {"State": "up"}}, 'no column "State" for --where. Did you mean "Status"'),
        ({"columns": ENDS, "where": {"Status": "Live"}}, 'no row has the Status "Live". The values are Retired'),
        ({"columns": ENDS, "where": {"Status": "Retired", "Flag": "Y"}}, "no row meets --where"),
        ({"columns": ENDS, "where": "Status=up"}, "where must be a dictionary"),
        ({"columns": ENDS | {"cost": "Route km"}, "where": IN_USE, "cost": "hops"}, "only one of them"),
    ],
)
def test_what_does_not_fit_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        read(write("plant.csv", INVENTORY), **options)


@pytest.mark.parametrize(
    "content",
    [
        "From,Sink,Through,Budget,Phase\nGdansk,Lodz,,,1\nGdansk,Krakow,Poznan,900 km,2",
        '{"From": "Gdansk", "Sink": "Lodz", "Phase": 1}\n'
        '{"From": "Gdansk", "Sink": "Krakow", "Through": ["Poznan"], "limits": {"length": 900}, "Phase": 2.0}',
    ],
)
@pytest.mark.filterwarnings("ignore:In Budget")
def test_requests_take_any_field_and_keep_their_positions(polska, content):
    roles = {"target": "Sink", "via": "Through"} | ({"limit_length": "Budget"} if "Budget" in content else {})
    requests = read_requests(write("requests.txt", content), polska, columns=roles, where={"phase": 2})
    assert requests == [Request("Gdansk", "Krakow", ["Poznan"], limits={"length": 900}, id="2")]


@pytest.mark.parametrize(
    ("flags", "costs"),
    [
        (["--where", "Status=up"], {"1": 5, "2": 5}),
        (["--where", "Status=open"], {"2": 1}),
        (["--where", "Status=up", "--where", "Status=open"], {"2": 5}),
        (["--column", "via=Through", "--column", "cost=Fee"], {"1": 9, "2": 7}),
        (["--column", "id=Ref", "--where", "Fee=7", "--where", "Through="], {"r2": 1}),
    ],
)
def test_each_flag_goes_to_the_table_that_has_its_title(flags, costs):
    write("links.csv", "Ref,source,target,cost,Fee,Status\nx,a,c,1,7,down\ny,a,b,2,4,up\nz,b,c,3,5,up")
    write("requests.csv", "Ref,source,target,protect,Through,Status\nr1,a,c,none,b,done\nr2,a,c,none,,open")
    rows = map(json.loads, invoke("batch", "links.csv", "requests.csv", "--method", "dp", *flags).stdout.splitlines())
    assert {row["id"]: row["cost"] for row in rows} == costs


@pytest.mark.parametrize("flag", [("--where", "Nowhere=1"), ("--column", "via=Nowhere"), ("--column", "id=Nowhere")])
def test_a_title_that_neither_table_has_is_refused(flag):
    with pytest.raises(InputError, match='no column "Nowhere"'):
        invoke("batch", write("links.csv", "a,b,1"), write("requests.csv", "source,target\na,b"), *flag)


def test_other_rows_do_not_resume_a_file():
    write("requests.csv", "source,target,Phase\nGdansk,Lodz,1\nGdansk,Krakow,2")
    command = "batch", "sndlib:polska", "requests.csv", "--method", "dp", "--out", "out.jsonl", "--where"
    invoke(*command, "Phase=1")
    with pytest.raises(InputError, match=r"out.jsonl"):
        invoke(*command, "Phase=2", "--resume")


TITLES = "source target From To Start id gid cost reverse_cost km unit SRLG oneway direction delay via Status".split()  # noqa: SIM905
CELLS = st.sampled_from(
    ["", "", "a", "b", "1", "-1", "2,5", "$3", "4 km", "m", "#REF!", "Total", "* x", "1/2/2020", "no"]
)


@settings(max_examples=400)
@given(st.data())
def test_any_table_with_any_flags_is_accounted_for_or_refused(polska, data):
    titles = ["source", "target", *data.draw(st.lists(st.sampled_from([*TITLES, ""]), max_size=4))]
    ends = st.lists(st.sampled_from(["a", "b", "c", "a", "b", "c", ""]), min_size=2, max_size=2)
    row = st.tuples(ends, st.lists(CELLS, min_size=len(titles) - 2, max_size=len(titles) - 2))
    rows = [first + rest for first, rest in data.draw(st.lists(row, min_size=1, max_size=4))]
    path = write("table.csv", "\n".join(map(";".join, [titles, *rows])))
    options = {
        "columns": data.draw(st.dictionaries(st.sampled_from(LINK_ROLES), st.sampled_from(titles), max_size=2)),
        "where": data.draw(st.dictionaries(st.sampled_from(titles), CELLS, max_size=1)),
    }
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        read_requests(path, polska, **options)
    with suppress(InputError):
        network = read(path, cost=data.draw(st.sampled_from([None, "hops"])), **options)
        assert len(network.columns) >= len(list(filter(None, titles)))
        for title, role in network.columns.items():
            assert role != "unused" or title in options["columns"].values() or title in " ".join(network.notes)


DATED = "from,to,km,capacity,RFS\na,b,1,100,2024-01-01\nb,c,2,N/A,2026-01-01 08:00:00\na,c,3,10,TBD\n"


@pytest.mark.parametrize(
    ("where", "kept"),
    [({"capacity >=": 100}, "1"), ({"RFS <": "2026-01-01"}, "1"), ({"RFS <=": "2026-01-01"}, "12")],
)
def test_numbers_and_dates_are_compared_and_a_placeholder_is_blank(where, kept):
    network = read(write("n.csv", DATED), where=where)
    assert [link.id for link in network.links] == list(kept) and "leaves out the rows" in network.notes[0]


@pytest.mark.parametrize("where", [{"capacity >=": 100}, {"RFS <": "2026-01-01"}])
def test_a_cell_that_cannot_be_compared_is_named_with_its_line(where):
    with pytest.raises(InputError, match=r"\(line 5\)"):
        read(write("n.csv", DATED + "c,d,1,lots,01/02/2025"), where=where)
