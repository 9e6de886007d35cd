"""What a workbook holds beside plain values, in both of Excel's formats."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt

from viapath import InputError, read, read_requests

TITLES = ["source", "target", "km", "srlg"]


def as_xlsx(rows, merged=(), hidden=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for column in merged:
        book.active.merge_cells(start_row=2, end_row=3, start_column=column + 1, end_column=column + 1)
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    book.save("book.xlsx")
    return "book.xlsx"


def as_xls(rows, merged=(), hidden=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if str(cell).startswith("#"):
                sheet.row(i).set_cell_error(j, cell)
            elif cell is not None:
                sheet.write(i, j, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    for column in merged:
        sheet.write_merge(1, 2, column, column, rows[1][column])
    for row in hidden:
        sheet.row(row - 1).hidden = True
    book.save("book.xls")
    return "book.xls"


@pytest.fixture(params=[as_xlsx, as_xls])
def saved(request):
    return request.param


@pytest.mark.parametrize(("cell", "message"), [("#REF!", "error value #REF!"), ("=1+1", "formula without a saved")])
@pytest.mark.parametrize("column", range(4))
def test_a_cell_without_a_value_is_an_error_where_it_is_used(saved, column, cell, message):
    row = ["b", "c", 2, "d1"]
    row[column] = cell
    with pytest.raises(InputError, match=f"row 3: the {TITLES[column]} .* {message}"):
        read(saved([TITLES, ["a", "b", 1], row]))


def test_elsewhere_it_is_no_reason_to_refuse(saved):
    network = read(
        saved([["source", "target", "km", "delay", "Remark"], ["a", "b", 1, "#DIV/0!", "=A1"], ["Total", None, "=C2"]])
    )
    assert [tuple(link)[:4] for link in network.links] == [("1", "a", "b", 1)] and not network.links[0].attributes
    assert "needs the delay is refused" in " ".join(network.notes)


def test_a_mandatory_node_does_not_vanish(saved, polska):
    with pytest.raises(InputError, match="row 2: the via is the error value #NAME"):
        read_requests(saved([["source", "target", "via"], ["Gdansk", "Krakow", "#NAME?"]]), polska)


@pytest.mark.parametrize(
    ("value", "stale", "cost"), [("7", True, 7), ("0", False, 0), ("0", True, None), ("", False, None)]
)
def test_a_zero_is_a_saved_value_unless_the_workbook_asks_to_be_calculated(value, stale, cost):
    with zipfile.ZipFile(as_xlsx([TITLES, ["a", "b", "=1<2"]])) as old, zipfile.ZipFile("new.xlsx", "w") as new:
        for name in old.namelist():
            part = old.read(name).decode().replace("<v />", "<v></v>").replace("<v></v>", f"<v>{value}</v>")
            new.writestr(name, part.replace('fullCalcOnLoad="1"', f'fullCalcOnLoad="{int(stale)}"'))
    if cost is None:
        with pytest.raises(InputError, match="formula"):
            read("new.xlsx")
    else:
        assert read("new.xlsx").links[0].cost == cost


def test_merged_ends_make_one_link(saved):
    rows = [[*TITLES, "Status"], ["a", "b", 1, "d1", "up"], [None, None, None, "d2"], ["a", "b", 1, "d3", "up"]]
    Path("saved.csv").write_text("\n".join(",".join(str(cell or "") for cell in row) for row in rows))
    for path in (saved(rows, merged=[0, 1]), "saved.csv"):
        assert [(link.id, link.srlg) for link in read(path, where={"Status": "up"}).links] == [
            ("1", {"d1", "d2"}),
            ("3", {"d3"}),
        ]
    rows[2][2] = 5
    with pytest.raises(InputError, match=r'row 3: .* by merged cells, but its km is "5"'):
        read(saved(rows, merged=[0, 1]))
    rows[2][1] = "c"
    assert len(read(saved(rows, merged=[0])).links) == 3


def test_hidden_rows_and_stray_remarks_are_read_and_named(saved):
    network = read(saved([TITLES, ["a", "b", 1], ["b", "c", 2, None, "check"]], hidden=[3]))
    assert len(network.links) == 2 and network.columns["column 5"] == "unused"
    assert "Hidden rows were read like the others: 3." in network.notes[0]


def test_only_gnpy_has_a_default_distance(saved):
    titles = ["Node A", "Node Z", "Distance (km)"]
    network = read(saved([[*titles, "Fiber type", "Distance (km)"], ["a", "b"], ["b", "c", None, None, 5]]))
    assert network.arc_costs == (80, 80, 80, 5) and "80 km, as GNPy does: row 2, 3" in network.notes[0]
    with pytest.raises(InputError, match="is missing"):
        read(saved([titles, ["a", "b"], ["b", "c", 5]]))


def test_far_corners_count_for_the_whole_workbook(monkeypatch):
    monkeypatch.setattr("viapath.instances.formats.limits.MAX_CELLS", 30_000)
    book = xlwt.Workbook()
    for name in "AB":
        sheet = book.add_sheet(name)
        sheet.write(0, 0, "near")
        sheet.write(99, 199, "far")
    book.save("far.xls")
    with pytest.raises(InputError, match=r"100 rows and 200 columns, .* limit of 30,000"):
        read("far.xls")


@pytest.mark.parametrize("depth", [2, 3])
@pytest.mark.parametrize("subtitled", [False, True])
def test_a_header_whose_cells_are_merged_downwards_is_one_header(depth, subtitled):
    with xlsxwriter.Workbook("n.xlsx") as book:
        sheet = book.add_worksheet()
        for column, title in enumerate(["From", "To", "Length"][: 3 - subtitled]):
            sheet.merge_range(0, column, depth - 1, column, title)
        if subtitled:
            sheet.write_column(0, 2, ["Route", "length"])
        sheet.write_row(depth, 0, ["a", "b", 4])
    network = read("n.xlsx")
    assert [link[1:4] for link in network.links] == [("a", "b", 4)]
    assert network.cost_name == ("Route length" if subtitled else "Length")
