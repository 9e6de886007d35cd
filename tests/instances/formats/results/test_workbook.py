import shutil
import signal
import subprocess
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import click
import pytest

import viapath
from support import invoke, write
from viapath import InputError, Link, Network, Request, Result, Routing
from viapath.instances.formats.results.files import results_text, stored_results
from viapath.instances.formats.results.workbook import workbook
from viapath.instances.model.display import Display

openpyxl = pytest.importorskip("openpyxl")

LINKS = "id,source,target,cost\nn,Ash,Elm,1.2345678912345\ns,Ash,Elm,1234.5\ne,Elm,Łąka,0.25\nx,Ash,Łąka,2000\n"
SHEET = (
    "id,source,target,diverse_from,Customer,Status,Gbps\n007,Ash,Łąka,,=1+1,new,100\n8,Ash,Elm,,,,2.50\n"
    "bad,Ash,Elmm,,,,\na,Ash,Elm,,,,\nb,Łąka,Ash,a,,,\n"
)
BATCH = "batch", "links.csv", "sheet.csv", "-o", "results.xlsx"


def read(path="results.xlsx"):
    return list(stored_results(results_text(path)))


@pytest.fixture
def book():
    write("links.csv", LINKS), write("sheet.csv", SHEET)
    assert invoke(*BATCH).code == 2 and not Path("results.xlsx.part").exists()
    return openpyxl.load_workbook("results.xlsx")


def test_a_planner_sees_routes_and_carried_columns_under_a_frozen_header_with_filters(book):
    sheet = book["Results"]
    first_hidden = min(column.min for column in sheet.column_dimensions.values() if column.hidden)
    header, first, second, *_ = (row[: first_hidden - 1] for row in sheet.values)
    assert header[:7] == ("ID", "Source", "Target", "Status", "Cost", "Active route", "Backup route")
    assert header[-3:] == ("Customer", "Status (request)", "Gbps")
    assert (first[0], first[5], first[-3:]) == ("007", "Ash -[n]→ Elm → Łąka", ("=1+1", "new", 100))
    assert (second[0], second[5], second[-1]) == (8, "Ash -[n]→ Elm", 2.5)
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)
    assert {("   optimal", 4), ("   error", 1)} <= {row[:2] for row in book["Summary"].values}


@pytest.mark.parametrize(
    "name",
    ["=1+1", "'s-Hertogenbosch", "'=x", "</script>", "<r>a&b</r>", "{=A1}", "mailto:a", "_x0041_", "a\x1bb", "1e5"],
)
def test_any_name_stays_text(name):
    result = viapath.solve(Network([Link("1", name, "t", 1.5)]), Request(name, "t", protect="max-link", id=name))
    result = replace(result, seconds=0, extra={name: name}, notes=(name, "Two."))
    write("results.xlsx", workbook([result], Display(), [("Network", name)]))
    cells = [cell for sheet in openpyxl.load_workbook("results.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"} and not any(cell.hyperlink for cell in cells)
    assert [back.to_dict() for back in read()] == [result.to_dict()]


def test_a_list_that_is_too_long_for_a_cell_comes_back_whole():
    path = viapath.Path(("s", "a b c", "t"), ("1", "2"), 2.5)
    others = (Routing(cost=2.5, active=path),) * 1000
    result = Result(status="optimal", method="dp", cost=2.5, active=path, alternatives=others)
    write("results.xlsx", workbook([result], Display(), []))
    assert read() == [result]


@pytest.mark.parametrize(
    ("cells", "values", "formats"),
    [
        (["2.50", "0.5", "-0.25", "12", "n/a"], [2.5, 0.5, -0.25, 12, "n/a"], ["0.00", "0.0", "0.00", "0"]),
        (["2,50", "0,5", "12"], [2.5, 0.5, 12], ["0.00", "0.0", "0"]),
        (["1,2", "1,500"], ["1,2", "1,500"], []),
        (["007", "8"], ["007", "8"], []),
        (["1234567890123456789", "8"], ["1234567890123456789", "8"], []),
        (["2027-02-01", "2027-02-30"], [datetime(2027, 2, 1), "2027-02-30"], ["yyyy-mm-dd"]),
        (["2027-02-01 14:30:00", "01.02.2027"], [datetime(2027, 2, 1, 14, 30), datetime(2027, 2, 1)], []),
        (["01/02/2027", "13/02/2027"], [datetime(2027, 2, 1), datetime(2027, 2, 13)], []),
        (["01/02/2027", "02/13/2027"], [datetime(2027, 1, 2), datetime(2027, 2, 13)], []),
        (["01/02/2027", "03/02/2027", "1.2.3"], ["01/02/2027", "03/02/2027", "1.2.3"], []),
    ],
)
def test_carried_numbers_and_dates_are_values_that_look_as_they_did(cells, values, formats):
    results = [Result(status="unknown", method="dp", extra={"Mine": cell}) for cell in cells]
    sheet = openpyxl.load_workbook(write("results.xlsx", workbook(results, Display(), [])))["Results"]
    (column,) = (below for title, *below in sheet.columns if title.value == "Mine")
    assert [cell.value for cell in column] == values
    assert [cell.number_format for cell in column][: len(formats)] == formats


def verified(path):
    done = invoke("verify", "links.csv", "sheet.csv", path)
    return done.code == 0 and "4 verified" in done.stdout


def test_it_verifies_when_sorted_titled_and_beside_another_sheet(book):
    sheet = book["Results"]
    header, *rows = sheet.values
    sheet.delete_rows(1, 9)
    for row in (["Routes for March"], [], header, *rows[::-1]):
        sheet.append([None if cell == "=1+1" else cell for cell in row])
    book.create_sheet("Mine", 0).append(["id", "status"])
    book.save("again.xlsx")
    assert verified("again.xlsx")
    sheet["E4"] = 5
    book.save("again.xlsx")
    assert not verified("again.xlsx")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_it_comes_back_whole_after_libreoffice_has_saved_it(book):
    profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "results.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    assert read("saved/results.xlsx") == read() and verified("saved/results.xlsx")


def test_an_interrupted_run_keeps_its_rows_and_resumes(book, monkeypatch):
    whole = [replace(result, seconds=0) for result in read()]
    with monkeypatch.context() as patch:
        patch.setattr("viapath.methods.table.solve_ranked", lambda *_: signal.raise_signal(signal.SIGINT))
        with pytest.raises(click.Abort):
            invoke(*BATCH, "--overwrite")
    kept = viapath.read_results("results.xlsx.part")
    with pytest.raises(InputError, match="Add --resume"):
        invoke(*BATCH)
    invoke(*BATCH, "--resume")
    assert [result.seconds for result in read()[:3]] == [result.seconds for result in kept]
    assert [replace(result, seconds=0) for result in read()] == whole and not Path("results.xlsx.part").exists()


def test_a_finished_workbook_is_left_alone_unless_it_lacks_rows(book):
    book["Results"].delete_rows(6)
    before = Path("results.xlsx").read_bytes()
    assert invoke(*BATCH, "--resume").code == 2
    for options, message in [([], "exists"), (["--resume", "--avoid", "Elm"], "not made from these inputs")]:
        with pytest.raises(InputError, match=message):
            invoke(*BATCH, *options)
    assert Path("results.xlsx").read_bytes() == before and not Path("results.xlsx.part").exists()
    book.save("results.xlsx")
    invoke(*BATCH, "--resume")
    assert verified("results.xlsx")


def test_a_workbook_of_no_results_is_written_and_resumed():
    for more in ([], ["--resume"]):
        assert invoke("batch", "sndlib:polska", write("none.jsonl", ""), "-o", "results.xlsx", *more).code == 0
    assert read() == []


def test_a_wide_sheet_is_printed_on_several_pages_that_each_have_the_ids(book):
    sheet = book["Results"]
    assert sheet.page_setup.fitToWidth > 1 and sheet.print_title_cols == "$A:$A"
