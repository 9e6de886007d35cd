import csv
import io
import re
from dataclasses import replace
from pathlib import Path

import pytest

import viapath
from support import invoke, rows_of, write
from viapath import InputError, Link, Network, Request, Result, Routing, Status, read_results
from viapath.instances.formats.results.table import ResultTable

LINKS = "id,source,target,cost\nn,Ash,Elm,1.2345678912345\ns,Ash,Elm,1234.5\ne,Elm,Łąka,0.25\nx,Ash,Łąka,2000\n"
SHEET = 'id,source,target,via,Customer,status\n007,Ash,Łąka,,=1+1,new\nTrue,Ash,Elm,,"a;b, c",\n-3,Ash,Elmm,,x,\n'


def stored(result):
    table = ResultTable(result.extra)
    return write("results.csv", table.header + table.encode(result.to_dict()))


@pytest.mark.parametrize("name", ["=1+1", "@x", "-2", "+1", "'quoted", 'a,"b"\nc', "é"])
def test_any_name_stays_text(name):
    result = viapath.solve(Network([Link("1", name, "t", 1.5)]), Request(name, "t", protect="max-link", id=name))
    result = replace(result, seconds=0, extra={name: name})
    (row,) = rows_of(stored(result))
    assert not any(cell.startswith(tuple("=+-@")) for cell in (*row, *row.values()))
    assert [back.to_dict() for back in read_results("results.csv")] == [result.to_dict()]


@pytest.mark.parametrize("count", [0, 1, 1000])
def test_backups_alternatives_totals_and_notes_come_back_whole(count):
    a, b, c = (viapath.Path(("s", via, "t"), (f"{via}1", f"{via}2"), 2.5, {"delay": 0.3}) for via in "abc")
    others = (Routing(cost=2.5, active=b, backup=a, backups=(a, c)),) * count
    paths = {"cost": 2.5, "active": a, "backup": b, "backups": (b, c), "alternatives": others}
    result = Result(status=Status.OPTIMAL, method="dp", source="s", target="t", notes=("One.", "Two."), **paths)
    assert [back.to_dict() for back in read_results(stored(result))] == [result.to_dict()]
    if count == 1:
        (row,) = rows_of("results.csv")
        assert (row["active_route"], row["backup_route"]) == ("s -> a -> t", "s -> b -> t | s -> c -> t")
        assert row["alternative_routes"] == "s -> b -> t, backup s -> a -> t, backup s -> c -> t (cost 2.5)"


@pytest.fixture
def table():
    done = invoke("batch", write("links.csv", LINKS), write("sheet.csv", SHEET), "-o", "results.csv")
    assert done.stderr.count('"Customer", "status" are not constraints') == 1
    return list(csv.reader(io.StringIO(Path("results.csv").read_text(encoding="utf-8"))))


def test_a_sheets_own_columns_come_after_the_ends_and_the_routes(table):
    assert table[0][18:23] == ["inputs", "source", "target", "active_route", "backup_route"]
    assert table[0][-2:] == ["Customer", "status (request)"]
    assert [row[19:23] + row[-2:] for row in table[1:]] == [
        ["Ash", "Łąka", "Ash -[n]-> Elm -> Łąka", "Ash -> Łąka", "'=1+1", "new"],
        ["Ash", "Elm", "Ash -[n]-> Elm", "Ash -[s]-> Elm", "a;b, c", ""],
        ["Ash", "Elmm", "", "", "x", ""],
    ]
    assert read_results("results.csv")[0].extra == {"Customer": "=1+1", "status": "new"}


def saved(rows, encoding="utf-8", before="", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return (before + text.getvalue()).encode(encoding)


def numbers(rows, spell):
    return [[spell(float(cell)) if re.fullmatch(r"\d+\.\d+", cell) else cell for cell in row] for row in rows]


RESAVED = {
    "semicolons": lambda rows: saved(rows, delimiter=";"),
    "decimal commas": lambda rows: saved(numbers(rows, lambda x: str(x).replace(".", ",")), delimiter=";"),
    "unicode text": lambda rows: saved(rows, "utf-16", delimiter="\t"),
    "all quoted": lambda rows: saved(rows, "utf-8-sig", quoting=csv.QUOTE_ALL),
    "separator line": lambda rows: saved(rows, before="sep=;\r\n", delimiter=";"),
    "reversed columns": lambda rows: saved(row[::-1] for row in rows),
    "sorted rows": lambda rows: saved([rows[0], *rows[:0:-1]]),
    "empty rows": lambda rows: saved(each for row in rows for each in ([], [""] * len(row), row)),
    "empty columns": lambda rows: saved(["", *row, "", ""] for row in rows),
    "title": lambda rows: saved([["Routes for March", ""], *rows]),
    "total": lambda rows: saved([*rows, ["Total", "", "", "2.72"], ["checked by Ann"]]),
    "capitals": lambda rows: saved([[title.replace("_", " ").capitalize() for title in rows[0]], *rows[1:]]),
    "spaces": lambda rows: saved([[title.replace("_", " ") for title in rows[0]], *rows[1:]]),
    "notes typed in": lambda rows: saved([rows[0], *([*row[:24], "ask Ann", *row[25:]] for row in rows[1:])]),
    "as shown": lambda rows: saved(numbers(rows, lambda x: f"{x:.10g}")),
    "thousands": lambda rows: saved(numbers(rows, lambda x: f"{x:,.6f}")),
    "ids as values": lambda rows: saved(
        [{"007": "7", "True": "TRUE", "'-3": "-3"}.get(r[0], r[0]), *r[1:]] for r in rows
    ),
}


@pytest.mark.parametrize("form", RESAVED)
def test_a_table_that_a_spreadsheet_has_saved_again(table, form):
    def essence(path):
        results = read_results(path)
        return sorted((r.target, r.status, r.cost, r.active, r.backup, r.extra["Customer"]) for r in results)

    assert essence(write("again.csv", RESAVED[form](table))) == essence("results.csv")
    done = invoke("verify", "links.csv", "sheet.csv", "again.csv")
    assert (done.code, "2 verified" in done.stdout) == (0, True)


def test_a_dataframe_of_results_that_pandas_has_saved():
    pytest.importorskip("pandas")
    network = viapath.read(write("links.csv", LINKS))
    results = [viapath.solve(network, Request("Ash", "Elm", limits={"hops": n}, alternatives=1)) for n in (0, 2)]
    results = [replace(result, seconds=0, notes=("One.", "Two.")) for result in results]
    viapath.to_dataframe(results).to_csv("frame.csv")
    assert [back.to_dict() for back in read_results("frame.csv")] == [result.to_dict() for result in results]


def test_a_cost_that_was_changed_is_not_taken_for_a_rounded_one(table):
    table[1][3] = "1.484567"
    assert invoke("verify", "links.csv", "sheet.csv", write("again.csv", saved(table))).code == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: [row[:9] for row in rows], "line 1: the results lack the column active_links"),
        (lambda rows: [rows[0], [*rows[1][:3], "01.Feb", *rows[1][4:]]], r'line 2: .*its cost is "01\.Feb"'),
        (lambda rows: [row[19:] for row in rows], "neither JSON nor a table of results"),
    ],
)
def test_a_damaged_table(table, change, message):
    with pytest.raises(InputError, match=message):
        read_results(write("again.csv", saved(change(table))))
