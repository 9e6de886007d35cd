"""What lies around a table's rows: headers of two rows, totals and footnotes."""

import pytest

from support import write
from viapath import InputError, read

TWO_LINKS = [("a", "b", 1), ("b", "c", 2)]


def read_lines(*lines):
    network = read(write("links.csv", "\n".join(lines)))
    return [link[1:4] for link in network.links], " ".join(network.notes)


@pytest.mark.parametrize(
    ("tail", "note"),
    [
        *((tail, "Totals") for tail in ("Total,,3", ",,3", ",Grand total:,3", "TOTAL,2 links,3", "Total length: 3 km")),
        ("Total,,3\n* estimated", r'Footnotes were left out: line 5 ("* estimated"). Totals'),
        ("Note: lengths are rough, see the plan, the map, and us", "Footnotes"),
        *((tail, "Footnotes") for tail in ("\nConfidential", "\nPrepared by:,Planning", "(2 rows)", "As of last May")),
    ],
)
def test_totals_and_footnotes_are_left_out_with_a_note(tail, note):
    links, notes = read_lines("source,target,km", "a,b,1", "b,c,2", tail)
    assert links == TWO_LINKS and note in notes


@pytest.mark.parametrize("tail", ["c", "d", "c,,4", "a c 4", "\nc", ",,4", ",d,4", "#REF!"])
def test_a_broken_last_link_is_no_footnote(tail):
    with pytest.raises(InputError, match=r"line [45]: the (source|target)"):
        read_lines("source,target,km", "a,b,1", "b,c,2", tail)


def test_a_node_may_be_called_total():
    assert read_lines("source,target,km", "a,b,1", "b,c,2", "Total,c,3") == ([*TWO_LINKS, ("Total", "c", 3)], "")


@pytest.mark.parametrize(
    ("upper", "lower", "cost"),
    [
        ("A-End,,Z-End,,Length", "Site,Port,Site,Port,(km)", "Length (km)"),
        ("A-End,,Z-End,,Length", "Standort,Karte,Standort,Karte,", "Length"),
        ("From,Port,To,Port,Length", ",,,,km", "Length km"),
        ("From,Port,To,Port,Length", "-,-,-,-,[km]", "Length [km]"),
        ("Site,,Site,,Metric", "A,A port,Z,Z port,", "Metric"),
        (",,,,Metric", "From,Port,To,Port,A-Z", "Metric A-Z"),
        ("Ends,,,,Length", "From,Port,To,Port,", "Length"),
    ],
)
def test_a_header_of_two_rows(upper, lower, cost):
    network = read(write("links.csv", f"{upper}\n{lower}\na,p,b,q,1\nb,p,c,q,2"))
    assert ([link[1:4] for link in network.links], network.cost_name) == (TWO_LINKS, cost)


def test_a_first_link_without_a_number_is_no_header():
    assert read_lines("source,target,srlg", "site,hub,x", "hub,c,y")[0] == [("site", "hub", 1), ("hub", "c", 1)]


@pytest.mark.parametrize("titles", ["Router A,Router B,Start,End", "A-End,Z-End,From,To", "Start,End,From,To"])
def test_dates_are_no_ends(titles):
    assert read_lines(f"{titles},cost", "a,b,2021-01-01,01/02/2026,1", "b,c,2021-03-01,,2")[0] == TWO_LINKS


def test_lines_are_counted_through_cells_of_several_lines_and_through_blocks():
    rows = [f"n{i},n{i + 1},1," for i in range(300)]
    with pytest.raises(InputError, match="line 306: the cost"):
        read_lines(
            "source,target,cost,remark", *rows[:200], 'a,b,1,"two\nlines"', "", "# comment", *rows[200:], "a,c,x"
        )


def test_a_risk_group_without_ends_belongs_to_the_link_above():
    network = read(write("links.csv", "source,target,km,srlg\na,b,1,d1\n\n,,,d2\nb,c,2,"))
    assert [link.srlg for link in network.links] == [{"d1", "d2"}, set()]
