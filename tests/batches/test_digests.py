"""What `--resume` accepts and refuses. The files in data/stored/begun and named were written by release 0.1.0."""

import shutil
from pathlib import Path

import pytest

from support import DATA, invoke, write
from viapath import InputError, Link, Network, read_results
from viapath.batches.digests import fingerprint, with_consulted
from viapath.batches.tasks import Task
from viapath.instances.formats.requests.entries import Entry

BATCH = "batch links.csv requests.csv"
COMPARE = "compare links.csv --requests requests.csv --methods dp,heuristic"


@pytest.mark.parametrize(
    ("command", "stored", "out"),
    [
        (BATCH, "results.csv", "out.csv"),
        *((BATCH, "results.jsonl", out) for out in ("out.jsonl", "out.json", "out.xlsx")),
        *((COMPARE, "compared.jsonl", out) for out in ("out.jsonl", "out.csv")),
    ],
)
def test_a_file_that_the_first_release_began_is_resumed(command, stored, out):
    shutil.copytree(DATA / "stored" / "begun", ".", dirs_exist_ok=True)
    *kept, last = Path(stored).read_bytes().splitlines(keepends=True)
    write(out, b"".join(kept) + last[:20])
    invoke(*command.split(), "--out", out, "--resume")
    assert Path(out).read_bytes().splitlines(keepends=True)[:-1] == kept
    if command == BATCH:
        assert [(r.id, r.cost) for r in read_results(out)] == [("r1", 3.5), ("r2", None), ("r3", 4.5)]


@pytest.fixture
def begun_under_ids():
    shutil.copytree(DATA / "stored" / "named", ".", dirs_exist_ok=True)
    write("results.jsonl", Path("results.jsonl").read_bytes()[:-20])
    return "batch", "ring.gml", "requests.csv", "--out", "results.jsonl", "--resume"


def test_results_under_ids_that_names_have_replaced_are_resumed_and_verified(begun_under_ids):
    assert [invoke(*begun_under_ids).code for _ in range(2)] == [0, 0]
    assert [str(result.active) for result in read_results("results.jsonl")] == ["0 → 1", "0 → 1 → 2", "Elm → Oak"]
    assert "3 verified" in invoke("verify", "ring.gml", "requests.csv", "results.jsonl").stdout


@pytest.mark.parametrize(("old", "new"), [('"Ash"', '"1"'), ("weight 4", "weight 2")])
def test_but_not_if_an_id_now_means_another_node_or_a_link_has_changed(begun_under_ids, old, new):
    write("ring.gml", Path("ring.gml").read_text().replace(old, new))
    with pytest.raises(InputError, match="not made from these inputs"):
        invoke(*begun_under_ids)


def test_a_changed_attribute_is_noticed_where_a_request_limits_it():
    links = "source,target,cost,delay\na,b,1,4\n"
    write("links.csv", links), write("requests.csv", "source,target,protect,limit_delay\na,b,none,5\n")
    assert invoke(*BATCH.split(), "--out", "out.csv").code == 0
    assert invoke(*BATCH.split(), "--out", "out.csv", "--resume").code == 0
    write("links.csv", links.replace("4", "6"))
    with pytest.raises(InputError, match="not made from these inputs"):
        invoke(*BATCH.split(), "--out", "out.csv", "--resume")


def digest(fields, aliases=None, **changes):
    numbers = {"delay": 1, "capacity": 1}
    links = [Link("1", "a", "b", 1, **{"attributes": numbers} | changes), Link("2", "b", "c", 1, attributes=numbers)]
    networks = [Network(links, aliases=aliases or {})]
    task = Task(Entry.of({"source": "a", "target": "c"} | fields, 1))
    return with_consulted(fingerprint(networks), networks, [task])


@pytest.mark.parametrize(
    ("fields", "change", "matters"),
    [
        ({}, {"reverse_cost": 2}, True),
        ({}, {"oneway": True}, True),
        ({}, {"reverse_cost": 1, "reverse_id": "9", "attributes": {"delay": 2}, "aliases": {"a": ["x"]}}, False),
        ({"backup_limits": {"delay": 3}}, {"reverse_attributes": {"delay": 2}}, True),
        ({"at_least": {"capacity": 1}}, {"attributes": {"delay": 1}}, True),
        ({"at_least": {"capacity": 1}}, {"attributes": {"capacity": 1}}, False),
        ({"avoid_links": ["9"]}, {"reverse_id": "9"}, True),
        ({"via": ["x"]}, {"aliases": {"b": ["x"]}}, True),
    ],
)
def test_the_digest_changes_if_and_only_if_a_row_can(fields, change, matters):
    assert (digest(fields, **change) != digest(fields)) == matters
