import json
import shlex
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings

from support import DATA, invoke, json_lines, networks, rows_of, write
from viapath import InputError, Link, Network, read
from viapath.instances.formats.converting import converted
from viapath.instances.model.structure import describe_links

FORMATS = pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson"])
FILES = sorted({shlex.split(case["run"])[1] for case in json_lines((DATA / "files" / "expected.jsonl").read_text())})


def assert_reads_back(network, suffix):
    copy = read(write(f"copy{suffix}", converted(network, suffix)[0]))
    gained = set(copy.attribute_names) - set(network.attribute_names)
    assert gained <= {"length"} and copy.cost_name == network.cost_name
    for link, other in zip(describe_links(network), describe_links(copy), strict=True):
        for numbers in filter(None, (other["attributes"], other["reverse_attributes"])) if gained else ():
            del numbers["length"]
        assert other == link | {"source": str(link["source"]), "target": str(link["target"])}
    assert copy.node_groups == {str(node): groups for node, groups in network.node_groups.items()}
    assert all(any(doubt.sentence in note for doubt in copy.doubts) for note in copy.notes)
    return copy


@FORMATS
def test_each_awkward_file_that_is_read_reads_back_the_same(suffix):
    count = 0
    for name in (name for name in FILES if "/" not in name):
        try:
            network = read(DATA / "files" / name)
        except InputError:
            continue
        assert_reads_back(network, suffix)
        count += 1
    assert count > 50


@FORMATS
@settings(max_examples=40)
@given(network=networks())
def test_so_does_any_multigraph(network, suffix):
    assert_reads_back(replace(network, node_groups={network.links[0].source: ["Hall 1", "a"]}), suffix)


@FORMATS
def test_coordinates_come_back(polska, suffix):
    assert assert_reads_back(polska, suffix).positions == polska.positions


def test_a_map_keeps_its_courses():
    network = read(DATA / "files" / "drawn-lines.geojson")
    assert assert_reads_back(network, ".geojson").courses == network.courses


def test_the_flags_are_applied_once_and_titles_are_plain_where_that_will_do():
    flags = ["--column", "id=Ref", "--column", "source=Near site", "--column", "target=Far site"]
    write("n.csv", "Ref,Near site,Far site,km,Duct,Status\nK1,a,b,1,7,Retired\nK2,a,b,2.5,8,Up\n")
    invoke("convert", "n.csv", *flags, "--column", "srlg=Duct", "--where", "Status=Up", "-o", "o.csv")
    assert rows_of("o.csv") == [{"id": "K2", "source": "a", "target": "b", "km": "2.5", "srlg": "8"}]
    invoke("convert", "n.csv", *flags, "-o", "o.csv")
    assert list(rows_of("o.csv")[0]) == ["id", "source", "target", "cost=km", "number=Duct"]
    done = invoke("info", "o.csv", "--cost", "Duct", "--json")
    assert json.loads(done.stdout)["cost"] == "Duct" and not done.stderr


def test_a_name_never_becomes_a_formula():
    network = Network([Link("@1", "=SUM(A1)", "-x", 1, frozenset(["+g"]), attributes={"=n": 2})])
    for suffix in (".csv", ".xlsx"):
        assert_reads_back(network, suffix)
    assert not any(
        cell.startswith(tuple("=+-@")) for row in rows_of("copy.csv") for pair in row.items() for cell in pair
    )
    assert {cell.data_type for row in openpyxl.load_workbook("copy.xlsx")["Links"] for cell in row} == {"s", "n"}


def test_what_a_format_cannot_hold_is_named_or_refused():
    assert "not written: the courses" in invoke("convert", DATA / "files" / "routes.kml", "-o", "o.csv").stderr
    for name in ("a" * 40_000, "\ud800"):
        with pytest.raises(InputError, match="would not read back the same"):
            converted(Network([Link("1", name, "b", 1)]), ".xlsx")


@pytest.mark.parametrize(("out", "cause"), [("n.csv", "would replace the input"), ("o.gml", "must end in one of")])
def test_a_bad_output_is_refused(out, cause):
    with pytest.raises(InputError, match=cause):
        invoke("convert", write("n.csv", "a b 1"), "-o", out)
    assert Path("n.csv").read_text() == "a b 1"


def test_a_doubt_that_the_copy_loses_is_named():
    book = openpyxl.Workbook()
    for row in ("from to km", "a b 1", "b TBD 2"):
        book.active.append(row.split())
    book.save("shown.xlsx")
    book.active.row_dimensions[2].hidden = True
    book.save("hidden.xlsx")
    assert "will not raise" not in invoke("convert", "shown.xlsx", "-o", "shown.csv").stderr
    said = invoke("convert", "hidden.xlsx", "-o", "hidden.csv").stderr
    assert "will not raise 1 doubt" in said and "delete them" in said
