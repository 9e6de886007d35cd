import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import viapath
from support import DATA, network_of, write
from viapath import InputError, Link, Network, Request, read_requests, read_results
from viapath.instances.formats.requests.cells import from_cell
from viapath.instances.formats.requests.entries import entries
from viapath.instances.formats.results.files import JsonLines, stored_results
from viapath.instances.formats.results.table import ResultTable
from viapath.instances.formats.text import decode

NETWORK = Network(
    [Link("L1", "1", "New York", 1), Link("L2", "New York", "Palo-Alto", 1), Link("L3", "Palo-Alto", "4", 1)]
)
ROW = {
    "id": "r1",
    "source": "1",
    "target": "4",
    "via": ["New York", "Palo-Alto"],
    "via_links": [["New York", "Palo-Alto"], "L1"],
    "protect": "max-link",
    "ordered": True,
}
SAMPLES = [
    json.dumps(ROW) + "\n",
    "\ufeff\r\n# mine\r\n" + json.dumps({key.upper(): value for key, value in ROW.items()}),
    json.dumps([ROW], indent=2),
    json.dumps({"requests": [ROW]}),
    json.dumps(ROW, indent=2),
    "id,source,target,via,via_links,protect,ordered\nr1,1,4,New York;Palo-Alto,New York-Palo-Alto;L1,max-link,true\n",
    "Demands\n\nID;From;To;Via;Via links;Protection;Ordered;Avoid\n"
    "r1;1;4;New York, Palo-Alto;New York > Palo-Alto|L1;Max Link;YES;\n",
    "id\tsource\ttarget\tvia\tvia_links\tprotect\tordered\n"
    'r1\t1\t4\t["New York", "Palo-Alto"]\t[["New York", "Palo-Alto"], "L1"]\tmax-link\t1\n',
    "id,source,target,via,via_links,protect,ordered,limit_delay,backups\n"
    """r1,1,4,"['New York', 'Palo-Alto']","[('New York', 'Palo-Alto'), 'L1']",max-link,True,,1.0\n""",
]


@pytest.mark.parametrize("content", SAMPLES)
def test_one_request_in_each_form(content):
    assert read_requests(write("requests.txt", content), NETWORK) == [Request.from_dict(ROW)]


def test_names_between_spaces():
    request = read_requests(
        write("r.csv", "source,target,via,via_links\na,d,b c,L0 L1;c d\n"), network_of("a b 1, b c 1, c d 1")
    )[0]
    assert (request.id, request.via, request.via_links) == ("1", ("b", "c"), ("L0", "L1", ("c", "d")))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("r.csv", "source,target,vai\n1,4,x\n", 'r.csv, line 1: unknown field "vai"'),
        ("r.csv", "source,target,via\n1,4,a,b\n", "r.csv, row 2: there are more values"),
        ("r.jsonl", '{"source": 1, "target": 4}\n{"source": 1, "targ', "r.jsonl, line 2: not valid JSON"),
        ("r.jsonl", '{"source": 1, "target": 4, "colour": 1}', 'r.jsonl, line 1: unknown field "colour"'),
        ("r.jsonl", '{"source": 1, "target": 4, "target": 2}', '"target" is given twice'),
        ("r.json", "[7]", "r.json, entry 1: a request must be an object"),
    ],
)
def test_bad_request_files(name, content, message):
    with pytest.raises(InputError, match=message):
        read_requests(write(name, content), NETWORK)


@pytest.mark.parametrize(
    ("cell", "links"),
    [("1;2", ("1", "2")), ("[1, 2]", (1, 2)), ("(1, 2)", (1, 2)), ("1>2", (("1", "2"),)), ("1 3", ("1", "3"))],
)
def test_two_numbers_in_a_link_column(cell, links):
    network = viapath.read(write("n.txt", "1 2 1\n2 3 1\n3 4 1\n"))
    assert read_requests(write("r.csv", f'source,target,via_links\n1,3,"{cell}"\n'), network)[0].via_links == links
    with pytest.raises(InputError, match=r'more than one way\. Write "1;2" .* or "1>2"'):
        read_requests(write("r.csv", "source,target,via_links\n1,3,1 2\n"), network)


PLANT = Network([Link("L", "s", "t", 1, frozenset({"Duct 1", "d2", "7"}), attributes={"Delay (ms)": 1})])
BOUNDED = {
    "source": "s",
    "target": "t",
    "limits": {"delay_ms": 1.5, "hops": 8},
    "backup_limits": {"cost": 1200},
    "at_least": {"capacity": 0},
    "avoid_groups": ["Duct 1", "7"],
    "alternatives": 3,
}


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(BOUNDED),
        "source,target,limit_delay_ms,limit_hops,limit_km,backup_limit_cost,at_least_capacity,avoid_groups,backups,"
        "alternatives\ns,t,1.5,8,,1200,0,Duct 1;7,,3\n",
        "From;To;Limit delay (ms);limitHops;Backup limit: cost;At least capacity;Avoid group;Alternatives\n"
        "s;t;1,5;8;1.200,0;0;Duct 1, 7;3,0\n",
        "source,target,limits,backup_limits,at_least,avoid_groups,alternatives\n"
        """s,t,"delay_ms=1,5, hops=8","{""cost"": 1200}",{'capacity': 0},"[""Duct 1"", 7]",3\n""",
    ],
)
def test_limits_filters_and_counts_in_each_form(content):
    assert read_requests(write("requests.txt", content), PLANT) == [Request(**BOUNDED, id="1")]


@pytest.mark.parametrize(
    ("title", "cell", "message"),
    [
        ("limit_delay", "1,500", "ambiguous. Write it as 1500 or 1.500"),
        ("limit_delay", "low", 'limit_delay must be a number, not "low"'),
        ("limit_delay", "-1", "0 or more"),
        ("limits", "400", "must name each attribute once"),
        ("backups", "2.5", "whole number from 1 to"),
        ("alternatives", "1e9", "whole number from 0 to"),
    ],
)
def test_a_bad_number_spoils_only_its_row(title, cell, message):
    bad, good = entries(decode("r.csv", f'source,target,{title}\ns,t,"{cell}"\ns,t,\n'.encode()))
    with pytest.raises(InputError, match=message):
        bad.request(PLANT)
    assert good.request(PLANT) == Request("s", "t", id="2")


@pytest.mark.parametrize(
    "title",
    [
        *("Remarks", "Customer", "Project", "Order", "Order no", "Ordered by", "VIP", "Resource", "Target date"),
        *("Notes", "Status", "Bandwidth", "Duration (min)", "Backup contact", "SLA", "CID", "Product", "Source system"),
        *("Order ID", "Source IP", "Destination port", "Ordered on", "Expected", "SRLG notes"),
        *("Limited offer", "Received via", "Priority", "Name", "Route", "Service", "Owner", "Comment", "Type"),
    ],
)
def test_a_column_that_is_no_constraint_is_carried_with_one_note(title):
    path = write("r.csv", f"source,target,{title}\ns,t,1\ns,t,2\ns,t\n")
    with pytest.warns(UserWarning, match="is not a constraint") as notes:
        assert read_requests(path, PLANT) == [Request("s", "t", id=name) for name in "123"]
    assert len(notes) == 1
    assert [entry.extra for entry in entries(decode("r", path.read_bytes()))] == [{title: c} for c in ("1", "2", "")]


@pytest.mark.parametrize(
    ("title", "meant"),
    [
        *((title, "via") for title in ("vai", "vias", "wia", "Via 2", "via2", "Waypoints")),
        *((title, "avoid") for title in ("aviod", "Nodes to avoid", "Exclude")),
        *((title, "protect") for title in ("protct", "Protection type", "protected")),
        *((title, "limit_delay") for title in ("limt_delay", "limits_delay", "Max delay", "Delay limit", "maxdelay")),
        *((title, "at_least_capacity") for title in ("min_capacity", "atleast_capacity", "capacity_min")),
        *((title, "backup_limit_delay") for title in ("backup_delay_limit", "max_backup_delay", "bakup_limit_delay")),
        *(("vialinks", "via_links"), ("avoid_link_ids", "avoid_links"), ("srgl", "srlg"), ("order", "ordered")),
        *(("backup", "backups"), ("alternative", "alternatives"), ("limit", "limits"), ("minimze", "minimize")),
    ],
)
def test_a_near_miss_of_a_field_is_an_error(title, meant):
    with pytest.raises(InputError, match=f'line 1: unknown field "{title}". Did you mean "{meant}"'):
        read_requests(write("r.csv", f"source,target,{title}\ns,t,yes\n"), PLANT)


def test_an_unquoted_comma_does_not_move_a_constraint_into_a_carried_column():
    _, shifted = entries(decode("r.csv", b"source,target,avoid,Remarks\ns,t,a,\ns,t,a,b,\n"))
    with pytest.raises(InputError, match="more values than columns"):
        shifted.request(PLANT)


RESULT = viapath.solve(NETWORK, Request.from_dict(ROW)).to_dict()


@settings(max_examples=800)
@given(
    st.sampled_from([*SAMPLES, *(codec.header + codec.encode(RESULT) for codec in (JsonLines(), ResultTable()))]),
    st.data(),
)
def test_any_input_gives_requests_or_results_or_the_packages_own_error(sample, data):
    start = data.draw(st.integers(0, len(sample)))
    piece = data.draw(st.sampled_from(["null", "[]", "{}", "1e999", *'[]{}",;\n']) | st.text(max_size=4))
    text = decode(
        "any", (sample[:start] + piece.replace("\0", "") + sample[start + data.draw(st.integers(0, 9)) :]).encode()
    )
    with suppress(InputError):
        assert all(isinstance(entry.request(NETWORK), Request) for entry in entries(text))
    with suppress(InputError):
        assert all(isinstance(result, viapath.Result) for result in stored_results(text))


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv"])
def test_stored_requests_and_results_still_open(polska, name):
    requests, results = read_requests(DATA / "stored" / "requests.jsonl", polska), read_results(DATA / "stored" / name)
    assert [result.status for result in results] == ["optimal", "infeasible", "optimal"]
    assert not any(viapath.verify(polska, *pair) for pair in zip(requests, results, strict=True))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("1,5", {"cost": 1.5}), ("Infeasible", "infeasible"), ("cost=5; shared_links=1", {"cost": 5, "shared_links": 1})],
)
def test_what_a_row_expects(cell, expected):
    row, blank = entries(decode("r.csv", f'source,target,Expect\ns,t,"{cell}"\ns,t,\n'.encode()))
    assert (from_cell(PLANT, "expect", row.given("expect")), blank.given("expect")) == (expected, None)


@pytest.mark.parametrize("mark", ["-", "N/A", "n/a", "—"])
def test_a_placeholder_is_an_empty_cell(mark):
    titles = "via,avoid,via_links,avoid_groups,protect,srlg,limit_hops,limits,backups,demand,diverse_from,expect"
    path = write("r.csv", f"source,target,{titles}\n1,4,{','.join([mark] * 12)}\n")
    assert read_requests(path, NETWORK) == [Request("1", "4", id="1")]


def test_unless_a_node_is_called_so():
    path = write("r.csv", "source,target,via\na,b,NA\n")
    assert read_requests(path, network_of("a NA 1, NA b 1"))[0].via == ("NA",)


def test_protection_in_operators_words():
    path = write("r.csv", "source,target,protection\n1,4,Unprotected\n1,4,1+1\n1,4,1 : 1\n1,4,None\n")
    with pytest.warns(UserWarning, match=r'"1\+1", "1 : 1" was read as "node"'):
        assert [request.protect for request in read_requests(path, NETWORK)] == ["none", "node", "node", "none"]


@pytest.mark.filterwarnings("ignore:The column")
@pytest.mark.parametrize(
    ("title", "cells", "ids"),
    [("Service ID", "xy", "xy"), ("Circuit no.", "xy", "xy"), ("Service ID", "xx", "12"), ("Customer ID", "xy", "12")],
)
def test_a_service_id_names_its_request_unless_it_repeats(title, cells, ids):
    path = write("r.csv", f"{title},source,target\n{cells[0]},1,4\n{cells[1]},4,1\n")
    assert [request.id for request in read_requests(path, NETWORK)] == list(ids)
