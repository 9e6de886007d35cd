from pathlib import Path

import pytest

from support import invoke, json_lines, write
from viapath import InputError


@pytest.fixture(autouse=True)
def batch():
    write("links.csv", "id,source,target,cost,srlg\nsa,s,a,1,\nat,a,t,1,duct\nst,s,t,5,duct\n")
    write("requests.csv", "id,source,target,protect\nsafe,s,t,\nbare,s,a,none\ntypo,s,x,\n")
    invoke("batch", "links.csv", "requests.csv", "-o", "results.csv")


def test_the_table_has_the_worst_first_and_a_note_names_what_is_left_out():
    done = invoke("impact", "links.csv", "results.csv")
    assert [" ".join(line.split()) for line in done.stdout.splitlines()] == [
        "failure down switched services down",
        "link sa (s – a) 1 1 bare",
        "group duct 1 0 safe",
        "node a 0 1",
        "link at (a – t) 0 1",
    ]
    assert (
        done.code == 0 and "no paths: typo" in done.stderr and "2 services, hit by 4 failures; 2 would" in done.stderr
    )


def test_json_of_one_kind():
    rows = json_lines(invoke("impact", "links.csv", "results.csv", "--json", "--kind", "group").stdout)
    assert rows == [{"kind": "group", "name": "duct", "switched": [], "down": ["safe"]}]


def test_a_circuit_with_a_partner_between_other_ends_is_down_and_the_partner_is_named():
    write("circuits.csv", "id,source,target,diverse_from\nnorth,Gdansk,Krakow,\nwest,Szczecin,Wroclaw,north\n")
    invoke("batch", "sndlib:polska", "circuits.csv", "-o", "routed.xlsx")
    lines = invoke("impact", "sndlib:polska", "routed.xlsx", "--kind", "node").stdout.splitlines()
    assert "node Warsaw 1 0 north (still up: west)" in [" ".join(line.split()) for line in lines]


def test_the_list_is_written_as_a_sheet_as_csv_and_as_json_lines():
    openpyxl = pytest.importorskip("openpyxl")
    write("links.csv", "id,source,target,cost,srlg\n=1,a,b,1,duct\n2,a,b,2,duct\n")
    invoke("batch", "links.csv", write("asked.csv", "id,source,target\nr,a,b\ns,b,a\n"), "-o", "results.xlsx")
    command = "impact", "links.csv", "results.xlsx"
    for name in ("failures.xlsx", "failures.csv", "failures.jsonl"):
        assert invoke(*command, "-o", name).stdout == ""
    assert list(openpyxl.load_workbook("failures.xlsx")["Failures"].values)[1:] == [
        ("group", "duct", None, 2, 0, "r; s", None, None),
        ("link", "=1", "a – b", 0, 2, None, "r; s", None),
    ]
    assert Path("failures.csv").read_text() == invoke(*command, "--format", "csv").stdout
    assert Path("failures.csv").read_text().splitlines()[2] == "link,'=1,a - b,0,2,,r; s,"
    assert Path("failures.jsonl").read_text() == invoke(*command, "--json").stdout
    for options, complaint in [(["failures.csv"], "exists"), (["results.xlsx", "--overwrite"], "would replace")]:
        with pytest.raises(InputError, match=complaint):
            invoke(*command, "-o", *options)
