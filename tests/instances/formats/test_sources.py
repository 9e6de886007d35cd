"""Workbooks, DataFrames and titles given by the user, as links and as requests."""

import gzip
import zipfile
from pathlib import Path

import pytest

from support import write
from viapath import InputError, Request, read, read_requests
from viapath.cli.options.reading import Reading
from viapath.instances.formats.requests.entries import entries

openpyxl = pytest.importorskip("openpyxl")
pd = pytest.importorskip("pandas")

LINKS = [["Plant"], [], [None, "Site A", "Site Z", "Length (km)"], [None, 1, "Elm", 1.234], [None, "Elm", "Oak", 2]]
REQUESTS = [["From", "To", "Via"], [1, "Oak", "Elm"]]


def workbook(name="book.xlsx", merge=None, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(name)
    return Path(name)


def links(network):
    return [link[1:4] for link in network.links]


def test_one_workbook_holds_the_links_and_the_requests():
    path = workbook(About=[["A plan"]], First=REQUESTS, Second=LINKS)
    network = read(path)
    assert links(network) == [("1", "Elm", 1.234), ("Elm", "Oak", 2)]
    assert "sheet Second" in network.notes[0] and "First" in network.notes[0]
    with pytest.warns(UserWarning, match="sheet First"):
        assert read_requests(path, network) == [Request("1", "Oak", ["Elm"], id="1")]
    assert read(write("renamed.csv", gzip.compress(path.read_bytes()))).links == network.links


def test_a_sheet_that_is_not_read_is_named():
    sites = [["Site", "Lat", "Lon", "Hall"], ["Elm", 50, 8, "h1"]]
    notes = read(workbook(Links=LINKS, Ducts=[["Duct", "Link"], ["d1", 1]], Sites=sites)).notes
    assert "and not from Ducts. " in notes[0] and notes[1] == "Of the nodes, not used: Hall."


def test_where_several_sheets_could_be_meant_one_must_be_named():
    path = workbook(Now=LINKS, Later=LINKS[:-1])
    assert len(read(path, sheet="later").links) == 1
    for source, sheet, message in (
        (path, None, "--sheet: Now, Later"),
        (path, "Latter", 'Did you mean "Later"'),
        (write("links.csv", "a,b,1"), "Now", "no workbook"),
    ):
        with pytest.raises(InputError, match=message):
            read(source, sheet=sheet)


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = [["source", "target", "cost", "srlg"], ["a", "b", 1, "duct"], ["b", "c", 1], ["a", "c", 1]]
    assert [link.srlg for link in read(workbook(merge="D2:D3", Links=rows)).links] == [{"duct"}, {"duct"}, set()]


def test_the_limits_hold_for_workbooks(monkeypatch):
    book = openpyxl.load_workbook(path := workbook(Links=LINKS))
    book["Links"]["ZZ900000"] = "stray"
    book.save("stray.xlsx")
    with pytest.raises(InputError, match="900,000 rows and 702 columns"):
        read("stray.xlsx")
    for damaged in (path.read_bytes()[:-99], b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(InputError, match="damaged"):
            read(write("damaged.xls", damaged))
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/picture", bytes(2**21))
    monkeypatch.setattr("viapath.instances.formats.limits.MAX_BYTES", 2**20)
    for large in (path, workbook("long.xlsx", Links=[["x" * 30_000]] * 40)):
        with pytest.raises(InputError, match="unpacked: larger than the limit of 1 MB"):
            read(large)


@pytest.mark.parametrize("top", ["", "Nr;Von;Nach;Art;Preis\n", "Netz\n\n", "cost;source;target;id;kind\n"])
def test_columns_replace_any_header(top):
    network = read(write("links.csv", f"{top}7;a;b;x;1,5\n8;b;c;y;2\n"), columns="id,source,target,-,cost")
    assert [link[:4] for link in network.links] == [("7", "a", "b", 1.5), ("8", "b", "c", 2)]


@pytest.mark.parametrize(
    ("network", "requests", "sheets", "columns"),
    [
        ("links.csv", "book.xlsx", ["B"], []),
        ("book.xlsx", "requests.csv", ["Now"], []),
        ("book.xlsx", "book.xlsx", ["Now", "B"], []),
        ("two.xlsx", "two.xlsx", ["B"], []),
        ("links.csv", "bare.csv", [], ["source,target"]),
        ("four.csv", "requests.csv", [], ["id,source,target,cost"]),
        ("four.csv", "bare.csv", [], ["id,source,target,cost", "source,target"]),
    ],
)
def test_sheet_and_columns_go_to_the_table_that_they_fit(network, requests, sheets, columns):
    asked = {"A": REQUESTS, "B": [REQUESTS[0], ["Elm", "Oak"]]}
    workbook(Now=LINKS, Later=LINKS[:-1], **asked)
    workbook("two.xlsx", Now=LINKS, **asked)
    write("links.csv", "1,Elm,1\nElm,Oak,2")
    write("four.csv", "x,1,Elm,1\ny,Elm,Oak,2")
    write("requests.csv", "source,target\nElm,Oak")
    write("bare.csv", "Elm,Oak")
    reading = Reading(cost=None, directed=False, encoding=None, sheets=tuple(sheets), columns=tuple(columns))
    found, text = reading.network_and_requests(network, Path(requests))
    assert len(found.links) == 2
    assert [entry.request(found) for entry in entries(text)] == [Request("Elm", "Oak", id="1")]


def test_a_dataframe_of_requests():
    frame = pd.DataFrame({"id": ["x", "y"], "source": [1, 1], "target": "Oak", "via": [["Elm"], None]}).set_index("id")
    network = read(workbook(Links=LINKS))
    assert read_requests(frame, network) == [Request("1", "Oak", ["Elm"], id="x"), Request("1", "Oak", id="y")]
