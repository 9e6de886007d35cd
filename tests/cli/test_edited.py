"""What a person sees in a workbook or a CSV file is what `verify` has checked."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import viapath
from support import DATA, invoke, write
from viapath import InputError

openpyxl = pytest.importorskip("openpyxl")

LINKS = """id,source,target,km,delay,capacity,srlg
north,Ash,A | B,1,0.1,100,d1
south,Ash,A | B,2,0.7,100,d2
on,A | B,Oak,1,0.2,100,d3
round,Ash,Fir,3,1,100,d4
back,Fir,Oak,3,1,100,d3
over,Fir,A | B,4,2,100,d5
spur,Oak,Yew,1,1,100,d6
"""
SERVICES = """id,source,target,via,protect,limit_delay,diverse_from,demand
pair,Ash,Oak,A | B,node,5,,10
bare,Ash,Oak,,none,,,20
left,Ash,Oak,,link,,right,5
right,Fir,Oak,,link,,,5
cut,Ash,Yew,,link,,,1
"""
FILES = "links.csv", "services.csv"


@pytest.fixture(autouse=True)
def inputs(own_folder):
    write("links.csv", LINKS), write("services.csv", SERVICES.replace("A | B", '"[""A | B""]"'))


def visible(path, title="Results"):
    """The rows of a sheet, without its hidden columns."""
    sheet = openpyxl.load_workbook(path)[title]
    hidden = [column.min for column in sheet.column_dimensions.values() if column.hidden]
    return [list(row[: min(hidden, default=999) - 1]) for row in sheet.values]


def edited(path, row, column, value, title="Results"):
    """A copy in which one cell is changed. Rows count from the header's 0, and a column is a place or a title."""
    if path.endswith(".csv"):
        rows = list(csv.reader(Path(path).read_text().splitlines()))
        rows[row][rows[0].index(column.lower().replace(" ", "_"))] = value
        with Path("edited.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return "edited.csv"
    book = openpyxl.load_workbook(path)
    header = [cell.value for cell in book[title][1]]
    book[title].cell(row + 1, (header.index(column) if isinstance(column, str) else column) + 1).value = value
    book.save("edited.xlsx")
    return "edited.xlsx"


def passes(path, *options):
    return invoke("verify", *FILES, path, *options).code == 0


@pytest.mark.parametrize("command", ["batch", "plan"])
def test_a_row_shows_its_parallel_link_its_delay_and_what_was_asked(command):
    invoke(command, *FILES, "-o", "out.xlsx", "--avoid-link-id", "over")
    header, first, *_ = visible("out.xlsx")
    assert {
        "Active route": "Ash -[north]→ A | B → Oak",
        "Active link ids": "north; on",
        "Backup link ids": "round; back",
        "Protection": "node",
        "Mandatory nodes": "A | B",
        "Other constraints": "avoid link over; limit delay=5",
        "Active total delay": 0.3,
        "Backup total delay": 2,
    }.items() <= dict(zip(header, first, strict=True)).items()
    assert passes("out.xlsx", "--avoid-link-id", "over") and not passes("out.xlsx")


@pytest.mark.parametrize("command", ["batch", "plan"])
def test_no_visible_cell_of_a_workbook_can_be_changed_unnoticed_but_for_prose(command):
    invoke(command, *FILES, "-o", "out.xlsx", *(["--explain", "--certify"] if command == "batch" else []))
    assert passes("out.xlsx")
    header, *rows = visible("out.xlsx")
    missed = set()
    for row in (1, 3, 5):
        for title, cell in zip(header, rows[row - 1], strict=True):
            other = "optimal" if cell != "optimal" else "infeasible"
            value = other if title == "Status" else cell + 1 if isinstance(cell, int | float) else "7"
            missed |= {title} if passes(edited("out.xlsx", row, title, value)) else set()
    assert missed == {"Message"}


@pytest.mark.parametrize("out", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize(
    ("row", "column", "value"),
    [
        (1, "Active route", "Ash -> Oak"),
        (1, "Active route", "Ash -[south]-> A | B -> Oak"),
        (1, "Active link ids", "south; on"),
        (1, "Backup route", None),
        (1, "Shared", "nothing"),
        (2, "Backup route", "Ash -> Fir -> Oak"),
        (2, "Backup cost", 6),
        (5, "Active route", "Ash -> Fir -> Oak -> Yew"),
    ],
)
def test_an_edited_route_fails_verify_and_no_other_command_uses_the_one_behind_it(out, row, column, value):
    invoke("batch", *FILES, "-o", out)
    done = invoke("verify", *FILES, path := edited(out, row, column, value))
    assert done.code == 4 and f"{column} shows" in done.stdout
    for command in (["impact", "links.csv", path], ["plot", "links.csv", path], ["plan", *FILES, "--keep", path]):
        with pytest.raises(InputError, match=f"row {row + 1} has been edited: {column} shows"):
            invoke(*command)


@pytest.mark.parametrize(
    ("column", "value"), [("Protection", "node with srlg"), ("Active total delay", 0.2), ("Target", "Yew")]
)
def test_verify_in_python_checks_the_cells_too(column, value):
    invoke("batch", *FILES, "-o", "out.csv")
    network = viapath.read("links.csv")
    request = viapath.read_requests("services.csv", network)[0]
    assert viapath.verify(network, request, viapath.read_results("out.csv")[0]) == []
    (fault,) = viapath.verify(network, request, viapath.read_results(edited("out.csv", 1, column, value))[0])
    assert fault.startswith(f'{column} shows "{value}"')


def test_a_service_that_a_plan_had_no_room_for_cannot_be_called_infeasible():
    invoke("plan", *FILES, "--capacity", "20", "-o", "out.csv")
    row = [result.status for result in viapath.read_results("out.csv")].index("unknown") + 1
    assert passes("out.csv", "--capacity", "20")
    assert not passes(edited("out.csv", row, "Status", "infeasible"), "--capacity", "20")


@pytest.mark.parametrize("command", ["batch", "plan"])
def test_each_figure_of_the_summary_is_checked(command):
    invoke(command, *FILES, "-o", "out.xlsx")
    figures = [(row, value) for row, (_, value, _) in enumerate(visible("out.xlsx", "Summary")) if type(value) is int]
    assert len(figures) == 7
    assert not any(passes(edited("out.xlsx", row, 1, value + 1, "Summary")) for row, value in figures)


@pytest.mark.parametrize("each_way", [[], ["--each-way"]])
def test_the_sheet_of_loads_is_checked_but_for_the_prices(each_way):
    invoke("plan", *FILES, "-o", "out.xlsx", *each_way)
    header, *_ = visible("out.xlsx", "Loads")
    assert [it for it in header if passes(edited("out.xlsx", 1, it, 7, "Loads"), *each_way)] == ["Price", "Gain"]


def test_the_worst_load_in_a_plans_json_is_checked():
    plan = json.loads(invoke("plan", *FILES, "--json").stdout)
    assert passes(write("plan.json", json.dumps(plan)))
    plan["loads"][0]["worst"] -= 1
    assert not passes(write("plan.json", json.dumps(plan)))


def test_a_renamed_column_and_an_added_sheet_are_said_to_be_unchecked():
    invoke("batch", *FILES, "-o", "out.xlsx")
    book = openpyxl.load_workbook(edited("out.xlsx", 0, "Active route", "Working path"))
    book.create_sheet("For Ann").append(["pair", "Ash → Oak"])
    book.save("edited.xlsx")
    said = invoke("verify", *FILES, "edited.xlsx").stdout
    assert "added or renamed: Working path" in said and "added or renamed: For Ann" in said
    with pytest.raises(InputError, match='two columns are called "Active route"'):
        passes(edited("out.xlsx", 0, "Backup route", "Active route"))


def test_a_workbook_of_an_earlier_release_is_checked_in_the_same_way():
    shutil.copytree(DATA / "stored/e71cbf5", ".", dirs_exist_ok=True)
    done = invoke("verify", "links.csv", "circuits.csv", edited("circuits.xlsx", 1, "Active route", "Ash → Oak"))
    assert done.code == 4 and "Active route shows" in done.stdout


@pytest.mark.parametrize("out", ["out.csv", "out.xlsx"])
def test_one_run_gives_a_table_and_its_certificates(out):
    assert invoke("batch", *FILES, "-o", out, "--certify").code == 0
    assert "5 proved by certificate" in invoke("verify", *FILES, out).stdout
    assert invoke("batch", *FILES, "-o", out, "--certify", "--resume").code == 0
    assert invoke("plot", "links.csv", out, "--requests", "services.csv", "-o", "page.html").code == 0
    assert not passes(edited(out, 5, "Certificate", json.dumps(viapath.read_results(out)[1].certificate)))


def test_where_another_parallel_link_is_shown_the_message_names_the_true_one():
    invoke("batch", *FILES, "-o", "out.csv")
    done = invoke("verify", *FILES, edited("out.csv", 1, "Active route", "Ash -[south]-> A | B -> Oak"))
    assert 'the result has "Ash -[north]-> A | B -> Oak"' in done.stdout


@pytest.mark.parametrize("out", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("column", ["Protection", "Active total delay"])
def test_a_cell_that_was_blanked_is_noticed(out, column):
    invoke("batch", *FILES, "-o", out)
    assert f"{column} shows nothing" in invoke("verify", *FILES, edited(out, 1, column, None)).stdout


def test_a_table_that_was_written_without_requests_or_network_says_so_and_passes():
    pytest.importorskip("pandas")
    invoke("batch", *FILES, "-o", "out.jsonl")
    table = viapath.to_dataframe(viapath.read_results("out.jsonl"))
    table.to_csv("out.csv", index=False)
    assert set(table["protection"]) == {"not stated"} and passes("out.csv")


@pytest.mark.parametrize(("command", "label"), [("batch", "   infeasible"), ("plan", "Unserved bound")])
def test_the_summarys_remarks_are_checked_and_another_network_gets_a_note(command, label):
    invoke(command, *FILES, "-o", "out.xlsx")
    row = [line[0] for line in visible("out.xlsx", "Summary")].index(label)
    assert not passes(edited("out.xlsx", row, 2, "routed, and proved best", "Summary"))
    done = invoke("verify", *FILES, edited("out.xlsx", 0, 1, "other.csv", "Summary"))
    assert done.code == 0 and 'names the network "other.csv", but this is "links.csv"' in done.stdout


@pytest.mark.parametrize(
    ("row", "column", "value", "fault"),
    [
        (5, "Status", "optimal", "there are no paths"),
        (5, "Status", "unknown", "one for infeasibility"),
        (1, "Status", "infeasible", "there are paths"),
        (1, "Cost", 1, "the cost is 2"),
        (3, "Cost", 1, "not that of its route"),
    ],
)
def test_no_command_shows_a_status_or_a_cost_that_the_paths_belie(row, column, value, fault):
    invoke("batch", *FILES, "-o", "out.xlsx")
    for command in ("plot", "impact"):
        with pytest.raises(InputError, match=f"row {row + 1} has been edited.*{fault}"):
            invoke(command, "links.csv", edited("out.xlsx", row, column, value))


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [("Backup cost", 5, "backup path costs 6"), ("Active total delay", 0.1, "delay shows")],
)
def test_sums_that_the_network_does_not_bear_out_are_shown_with_a_warning(column, value, fault):
    """The links may have changed since, and the old routes are still worth drawing."""
    invoke("batch", *FILES, "-o", "out.xlsx")
    for command in (["impact"], ["plot", "-o", "page.html"]):
        done = invoke(*command, "links.csv", edited("out.xlsx", 1, column, value))
        assert done.code == 0 and "warning: " in done.stderr and fault in done.stderr
    assert fault in Path("page.html").read_text()


@pytest.mark.parametrize("options", [["--cost", "delay"], ["--cost", "hops"], ["--minimize", "total"]])
def test_results_that_were_costed_otherwise_are_not_taken_for_edited(options):
    invoke("batch", "links.csv", write("one.csv", "source,target\nAsh,Oak\n"), "-o", "out.xlsx", *options)
    assert "warning" not in invoke("impact", "links.csv", "out.xlsx").stderr


@pytest.mark.parametrize("command", [["impact"], ["plot", "-o", "page.html"]])
def test_a_network_that_is_read_without_the_results_risk_groups_gets_a_warning(command):
    write("links.csv", LINKS.replace("srlg", "Trench"))
    invoke("batch", *FILES, "-o", "out.xlsx", "--column", "srlg=Trench")
    assert "warning" not in invoke(*command, "links.csv", "out.xlsx", "--column", "srlg=Trench").stderr
    assert "lacks (d3), so risks are missed" in invoke(*command, "links.csv", "out.xlsx").stderr


@pytest.mark.parametrize("out", ["out.csv", "out.xlsx", "out.json"])
def test_what_a_plan_claims_without_a_certificate_is_named_as_unchecked(out):
    invoke("plan", *FILES, "--capacity", 15, "-o", out)
    said = invoke("verify", *FILES, out, "--capacity", 15).stdout
    assert "plan      not checked: its status, its bounds" in said
    assert "bare      not checked: that it has no route on the links that are large enough" in said


@pytest.mark.parametrize("command", ["batch", "plan"])
@pytest.mark.parametrize(("title", "options"), [("Demand (Gbps)", []), ("Size", ["--column", "demand=Size"])])
def test_the_demand_has_one_column_which_is_checked(command, title, options):
    write("services.csv", Path("services.csv").read_text().replace("demand", title))
    invoke(command, *FILES, "-o", "out.xlsx", *options)
    (column,) = {title, "demand"}.intersection(visible("out.xlsx")[0])
    assert passes("out.xlsx", *options)
    assert not any(passes(edited("out.xlsx", 1, column, value), *options) for value in (None, "lots", 1))
    with pytest.raises(InputError, match='carries a demand of "1"'):
        invoke("plot", "links.csv", "edited.xlsx", "--requests", "services.csv", "-o", "page.html", *options)


@pytest.mark.parametrize("options", [[], ["--srlg"]])
def test_the_strongest_protection_says_if_risk_groups_were_not_asked_for(options):
    invoke("batch", *FILES, "-o", "out.xlsx", "--explain", *options)
    invoke("plot", "links.csv", "out.xlsx", "-o", "page.html")
    header, first, *_ = visible("out.xlsx")
    assert ("was not asked for" in first[header.index("Strongest")]) == (not options)
    assert options or "was not asked for" in Path("page.html").read_text()
    assert passes("out.xlsx", *options)


@pytest.mark.parametrize("place", [5, 99])
@pytest.mark.parametrize("title", ["Notes", "Reason", "reason", "Kept", "Status"])
def test_a_colleagues_column_may_be_called_like_a_hidden_one(title, place):
    invoke("batch", *FILES, "-o", "out.xlsx")
    sheet = (book := openpyxl.load_workbook("out.xlsx"))["Results"]
    sheet.insert_cols(place)
    sheet.cell(1, place, title), sheet.cell(2, place, "time-limit")
    book.save("edited.xlsx")
    if title == "Status":
        with pytest.raises(InputError, match='called "Status", after "Target" and after'):
            passes("edited.xlsx")
    else:
        done = invoke("verify", *FILES, "edited.xlsx")
        assert done.code == 0 and f"added or renamed: {title} (added)" in done.stdout


def test_results_of_two_files_of_requests_pass_only_with_both():
    write("more.jsonl", '{"id": "new", "source": "Ash", "target": "Fir"}\n{"id": "typo", "source": "Ash"}\n')
    write("out.jsonl", "".join(invoke("batch", "links.csv", file).stdout for file in (FILES[1], "more.jsonl")))
    done = invoke("verify", *FILES, "out.jsonl")
    assert done.code == 4 and "2 without a request" in done.stdout and "wrong" not in done.stdout
    done = invoke("verify", *FILES, "more.jsonl", "out.jsonl")
    assert done.code == 0 and "5 verified, 1 without paths to check, 1 with the status error" in done.stdout


def test_a_row_that_was_copied_is_said_to_appear_twice():
    lines = invoke("batch", *FILES).stdout.splitlines(keepends=True)
    write("out.jsonl", "".join([*lines, lines[1]]))
    done, page = invoke("verify", *FILES, "out.jsonl"), ("plot", "links.csv", "out.jsonl", "-o", "page.html")
    assert done.code == 4 and "bare      appears twice" in done.stdout
    assert "bare appears twice" in invoke(*page).stderr
    with pytest.raises(InputError, match="bare appears twice"):
        invoke(*page, "--requests", "services.csv")


def test_each_way_is_suggested_only_where_it_would_help():
    invoke("plan", *FILES, "-o", "each.xlsx", "--each-way"), invoke("plan", *FILES, "-o", "out.xlsx")
    assert "--each-way" in invoke("verify", *FILES, "each.xlsx").stdout
    done = invoke("verify", *FILES, edited("out.xlsx", 1, "Load", 7, "Loads"))
    assert done.code == 4 and "--each-way" not in done.stdout


def test_a_service_whose_paths_share_a_duct_is_marked_at_risk():
    invoke("batch", *FILES, "-o", "out.xlsx")
    header, pair, bare, *_ = visible("out.xlsx")
    assert [row[header.index("At risk")] for row in (pair, bare)] == ["one failure can cut both paths", None]
    assert not passes(edited("out.xlsx", 1, "At risk", None))
