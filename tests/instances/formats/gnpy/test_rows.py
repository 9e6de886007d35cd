import pytest
from diverse.services import TITLES, answers, service, services_file, sites, topology, vector

from support import invoke, json_lines, write


@pytest.mark.parametrize(
    ("hops", "route"),
    [
        ([], "ABC"),
        (["roadm A", "roadm D", "roadm B", "port C"], "ADBC"),
        (["roadm B", "roadm D"], "ABDC"),
        (["amp DB"], "ADBC"),
        (["fiber BD"], "ABDC"),
        (["hut AD"], "ADBC"),
        (["-roadm B"], "ADC"),
        (["-fiber CB"], "ABDC"),
    ],
)
def test_hops_are_taken_in_order_and_in_their_direction(hops, route):
    (row,) = answers(services_file([service("s", "AC", *hops)]))
    assert (row["id"], sites(row), row["backup"]) == ("s", route, None)


def test_vectors_overlap_and_say_how_far_apart():
    services = [service(name, "AC") for name in "xyz"] + [service(name, "AE") for name in "pqrs"]
    rows = answers(services_file(services, [vector("xy"), vector("yz"), vector("pq"), vector("rs", "link", True)]))
    assert list(map(sites, rows[:3])) == ["ABC", "ADC", "ABC"]
    assert [row["status"] for row in rows[3:]] == ["infeasible"] * 2 + ["optimal"] * 2
    assert rows[-1]["shared_links"] == ["fiber CE"]


@pytest.mark.parametrize(
    ("services", "vectors", "complaint"),
    [
        ([service("x", "AZ")], [], 'no transceiver "port Z"'),
        ([service("x", "AC")] * 2, [], '2 services have the id "x"'),
        ([service("x", "AC")], [vector("xw")], 'no row has the id "w"'),
        ([service("x", "AC") | {"explicit-route-objects": []}], [], "each hop"),
        ([service(name, "AC") for name in "xyz"], [vector("xy"), vector("xz", "link")], "need one rule"),
    ],
)
def test_a_bad_service_is_an_error_and_the_others_go_on(services, vectors, complaint):
    first, *_, last = answers(services_file([*services, service("fine", "AB")], vectors))
    assert complaint in first["reason"] and "services.json, service 1" in first["reason"] and sites(last) == "AB"


def test_a_row_of_the_sheet_is_one_vector_with_all_that_it_names():
    write("topology.json", topology().read_text().replace("port ", "trx "))
    sheet = write(
        "sheet.csv", TITLES + "1,B,D,V,,50,,,2 | 3,,,\n2,B,D,V,,50,,,,C,no,\n3,B,D,V,,50,,,,,,\n4,B,D,V,,x,,,,,,\n"
    )
    *rows, bad = json_lines(invoke("batch", "topology.json", sheet).stdout)
    assert sorted(map(sites, rows)) == ["BAD", "BCD", "BD"] and sites(rows[1]) == "BCD"
    assert 'sheet.csv, row 5: "System: spacing" must be a number' in bad["reason"]
