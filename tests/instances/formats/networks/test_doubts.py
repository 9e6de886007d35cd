import json

import networkx as nx
import pytest
import xlsxwriter

import viapath
from support import invoke, write
from viapath import Request

SQUARE = "From,To,km\nAsh,Elm,10\nElm,Oak,10\nAsh,Yew,15\nYew,Oak,15\n"


def read(content, **options):
    return viapath.read(write("n.csv", content), **options)


def doubts(content, **options):
    return [doubt.sentence for doubt in read(content, **options).doubts]


def between(one, other):
    return f"source\ttarget\tcost\nhub\t{one}\t1\nhub\t{other}\t2\n"


@pytest.mark.parametrize(
    "names",
    [
        *(
            "St Ives/St. Ives",
            "Elm/ELM",
            "Łódź/Lodz",
            "Zürich/Zurich",
            "\uff2c\uff2f\uff2e1/LON1",
            "LON-1/LON_1",
            "007/7",
            "POP-01/POP-1",
            "7.0/7",
        ),
        *("O'Hare/OHare", "Elm/Elm.example.net", "ELM/elm.lab", "cr1.lon/cr1.lon.isp.net", "a1.isp.net/a1.isp.com"),
    ],
)
def test_two_spellings_of_a_site_are_doubted_and_stay_two_nodes(names):
    network = read(between(*names.split("/")))
    assert [doubt.nodes for doubt in network.doubts] == [set(names.split("/"))] and len(network.nodes) == 3
    assert "(line 2)" in network.notes[0] and "(line 3)" in network.notes[0]


@pytest.mark.parametrize(
    "names",
    [
        "10.1.11.1/10.11.1.1",
        "R1-11/R11-1",
        "-1/1",
        "(1, -2)/(1, 2)",
        "cr1.lon.isp.net/cr1.par.isp.net",
        "St/St.Ives",
        "1/1.5",
        "1.05/1.5",
        "POP-101/POP-11",
        "か/が",
        "Nancy/Same Town",
    ],
)
def test_different_sites_are_not(names):
    assert not doubts(between(*names.split("/")))


def test_coordinates_tell_two_towns_apart():
    def count(latitude):
        graph = nx.Graph([("George Town", "Georgetown")])
        nx.set_node_attributes(graph, {"George Town": {"lat": 5, "lon": 9}, "Georgetown": {"lat": latitude, "lon": 9}})
        return len(viapath.from_networkx(graph).doubts)

    assert (count(5.01), count(19)) == (1, 0)


@pytest.mark.parametrize("name", ["TBD", "t.b.c.", "?", '""""', "〃", "ditto", "-", "N/A", "(unknown)", "As above"])
def test_a_placeholder_is_doubted(name):
    (sentence,) = doubts(f"{SQUARE}Ash,{name},1\nOak,{name},1\n")
    assert "placeholder" in sentence and "(line 6)" in sentence


@pytest.mark.parametrize(
    ("content", "count"),
    [
        ("From,To,km\na,b,1\nb,c,2\na,b,1", 1),
        ("#,From,To,km\n1,a,b,1\n2,a,b,1", 1),
        ('{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"from": "a", "to": "b"}, {"from": "a", "to": "b"}]}', 1),
        ("From,To,km\na,b,1\na,b,2", 0),
        ("id,From,To,km\nx,a,b,1\ny,a,b,1", 0),
        ("From,To,km,Port\na,b,1,e1\na,b,1,e2", 0),
    ],
)
def test_a_row_stands_twice_only_if_nothing_tells_the_two_apart(content, count):
    assert sum("is repeated" in sentence for sentence in doubts(content)) == count


@pytest.mark.parametrize(
    ("titles", "cells", "word"),
    [
        ("SRLG river,SRLG rail", ["x,", ",x"], "marks"),
        ("SRLG river,SRLG rail", ["1,", ",1"], "marks"),
        ("SRLG", ["Y", "N"], "marks"),
        ("SRLG", ["1", "0"], "marks"),
        ("SRLG", ["101-103", "102"], "range"),
        ("SRLG", ["d1..d3", "d2"], "range"),
        ("SRLG", ["road/rail", "rail"], "one risk group"),
        ("SRLG", ["Duct1", "duct-1"], "two risk groups"),
        *(("SRLG", ["d1", cell], "(line 3)") for cell in ('""""', "〃", "Same as above", "ditto;d2", "''")),
        ("SRLG", ['"', '"'], "ditto"),
        ("A-end SRLG,Z-end SRLG", ["h3,h7", "h7,h9"], "source_node_srlg"),
        ("SRLG,Z Site SRLG", ["d1,h7", "d2,h9"], "target_node_srlg"),
        ("source_node_srlg,target_node_srlg", ["h3,h7", "h7,h9"], None),
        ("SRLG A-Z,SRLG (secondary)", ["d1,d2", "d3,d4"], None),
        ("SRLG taken from the survey", ["d1", "d2"], None),
        ("SRLG", ["1", "2"], None),
        ("SRLG", ["1", "1"], None),
        ("SRLG", ["3-7", "7-9"], None),
    ],
)
def test_doubts_about_risk_groups(titles, cells, word):
    found = doubts(f"From,To,km,{titles}\n3,7,1,{cells[0]}\n7,9,1,{cells[1]}\n")
    assert word in found[0] if word else not found


def route(titles, *columns):
    return f"From,To,{titles}\n" + "".join(
        f"s{i},s{i + 1},{','.join(map(str, row))}\n" for i, row in enumerate(zip(*columns, strict=True))
    )


@pytest.mark.parametrize(
    ("content", "is_doubted"),
    [
        (route("Cumulative km", [5, 9]), True),
        (route("Start km,End km", [0, 5], [5, 9]), True),
        (route("Distance,Section", [5, 9, 20, 22], [5, 4, 11, 2]), True),
        (route("km", [5, 9, 20, 22, 31, 50, 57, 80]), True),
        (route("km", [5, 9, 20, 22]), False),
        (route("km", [5, 9, 20, 22, 31, 50, 57, 8]), False),
        (route("Cumulative km,Length", [5, 9], [5, 4]), False),
    ],
)
def test_a_cost_that_is_a_running_total(content, is_doubted):
    assert ["running total" in sentence for sentence in doubts(content)] == [True] * is_doubted


@pytest.mark.parametrize("partly", [False, True])
def test_a_struck_row_is_doubted_unless_it_is_left_out(partly):
    with xlsxwriter.Workbook("n.xlsx") as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for number, row in enumerate(SQUARE.splitlines()):
            sheet.write_row(number, 0, row.split(","), book.add_format({"bold": True}))
        sheet.write_rich_string(2, 0, "E", struck, "lm") if partly else sheet.write(2, 0, "Elm", struck)
    network = viapath.read("n.xlsx")
    assert "struck through were read like the others: 3." in network.notes[0] and network.doubts[0].links == {"2"}
    assert not viapath.read("n.xlsx", where={"From !=": "Elm"}).notes


@pytest.mark.parametrize(
    ("more", "resting", "clear"),
    [
        ("Oak,Fir,5\nOak,Fir,5", Request("Ash", "Fir", protect="link"), Request("Ash", "Fir", protect="none")),
        ("Ash,TBD,1\nTBD,Oak,1", Request("Ash", "Oak"), Request("Ash", "Oak", avoid=["TBD"])),
        ("Oak,Fir,1\nFIR,Box,1", Request("Ash", "Box", protect="none"), Request("Ash", "Oak")),
    ],
)
def test_only_an_answer_that_rests_on_a_doubt_says_so(more, resting, clear):
    network = read(SQUARE + more)
    assert viapath.solve(network, resting).notes == (f"This answer rests on a doubt. {network.doubts[0].sentence}",)
    assert not viapath.solve(network, clear).notes


def test_many_doubts_make_one_note_and_info_lists_them_all():
    network = read("From,To,km\n" + "".join(f"r{i},R{i},1\n" for i in range(10)))
    assert len(network.notes) == 1 and "7 more" in network.notes[0]
    assert len(json.loads(invoke("info", "n.csv", "--json").stdout)["doubts"]) == 10


def test_bare_ditto_marks_that_swallow_a_row_are_doubted():
    (sentence,) = doubts('From,To,km\nAsh,Elm,10\n",Oak,10\n",Yew,4\n')
    assert "(line 3)" in sentence and "ditto" in sentence


def with_sheet(sites, **options):
    with xlsxwriter.Workbook("n.xlsx") as book:
        for title, table in {"Links": SQUARE, "More": sites}.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(table.split()):
                sheet.write_row(number, 0, row.split(","))
    return viapath.read("n.xlsx", **options)


@pytest.mark.parametrize(
    ("row", "words"),
    [('Yew,"', ["ditto", "node Yew"]), ("yew,H", ['"yew"', "row 3", '"Yew"']), ("Fir,H", ['"Fir"', "row 3"])],
)
@pytest.mark.parametrize("title", ["SRLG", "Hall"])
def test_an_answer_says_that_a_site_may_have_lost_its_group(row, words, title):
    network = with_sheet(f"Site,{title} Elm,H {row}", columns={"srlg": title})
    (note,) = viapath.solve(network, Request("Ash", "Oak", srlg=True)).notes
    assert all(word in note for word in words) and not viapath.solve(network, Request("Ash", "Oak")).notes


def test_a_sheet_of_each_groups_members_is_doubted_and_the_refusal_names_a_layout():
    network = with_sheet("SRLG,Nodes H,Elm;Yew")
    assert "sheet More" in network.doubts[0].sentence and not with_sheet("SRLG,Meaning H,hall").doubts
    with pytest.raises(viapath.InputError, match='the columns "Site" and "SRLG"'):
        viapath.solve(network, Request("Ash", "Oak", srlg=True))


def test_a_retired_link_is_doubted_unless_it_is_left_out_or_its_status_is_passed_over():
    table = "From,To,km,Status\nAsh,Elm,1,Retired\nElm,Oak,1,Live\nAsh,Oak,5,Live\n"
    assert [doubt.links for doubt in read(table).doubts] == [{"1"}]
    assert "out of service" in viapath.solve(read(table), Request("Ash", "Oak", protect="none")).notes[0]
    assert not viapath.solve(read(table), Request("Elm", "Oak", protect="none")).notes
    assert not doubts(table, where={"Status!=": "Retired"}) and not doubts(table, columns={"unused": "Status"})


@pytest.mark.parametrize(
    ("statuses", "doubted"),
    [
        ("In-Service,Planned,Faulty", "23"),
        ("TRUE,false,", "2"),
        (",Retired,Leased", "2"),
        ("Owned,Leased,Leased", ""),
        ("Up,Active,", ""),
    ],
)
def test_a_status_is_doubted_if_it_says_down_or_differs_from_one_that_says_up(statuses, doubted):
    table = "From,To,km,Status\nAsh,Elm,1,{}\nElm,Oak,1,{}\nAsh,Oak,5,{}\n".format(*statuses.split(","))
    assert [doubt.links for doubt in read(table).doubts] == [set(doubted)] * bool(doubted)
