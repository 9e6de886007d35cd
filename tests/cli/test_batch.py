"""The commands `batch` and `verify`."""

from pathlib import Path

import pytest

import viapath
from support import invoke, json_lines, write, write_requests
from viapath import Explanation, InputError, read_results
from viapath.instances.model.outcome import Outcome, Proof

DEMO = "sndlib:polska", "Gdansk", "Krakow", "--via", "Poznan", "--via-link", "Lodz", "Wroclaw"


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv"])
def test_verify_accepts_stored_results_and_finds_a_changed_or_missing_one(out):
    write_requests([{"source": "Gdansk", "target": target} for target in ("Krakow", "Lodz")])
    invoke("batch", "sndlib:polska", "requests.jsonl", "--out", out)
    command, text = ("verify", "sndlib:polska", "requests.jsonl", out), Path(out).read_text()
    assert invoke(*command).code == 0
    assert "see --cost" in invoke(*command, "--cost", "hops").stdout
    for changed in (text.replace("532.57", "530"), "".join(text.splitlines(keepends=True)[:-1])):
        write(out, changed)
        assert invoke(*command).code == 4


def costs(rows, *options):
    return [row["cost"] for row in json_lines(invoke("batch", "links.csv", write_requests(rows), *options).stdout)]


def test_exclusions_add_to_a_rows_own_and_other_options_fill_its_blanks():
    write("links.csv", "id,source,target,cost,delay,srlg\na,s,t,1,9,duct\nb,s,t,2,5,\nc,s,t,3,1,\n")
    plain = {"source": "s", "target": "t", "protect": "none"}
    assert costs([plain, plain | {"avoid_links": ["b"]}], "--avoid-group", "duct") == [2, 3]
    rows = [plain, plain | {"limits": {"delay": 9}}, plain | {"limits": {"hops": 1}}]
    assert costs(rows, "--limit", "delay=1") == [3, 1, 3]
    assert costs([plain | {"protect": None}, plain], "--protect", "link", "--minimize", "total") == [3, 1]
    assert costs([plain | {"protect": "link"}, plain], "--backups", 2, "--minimize", "total") == [6, 1]


def test_options_for_all_rows_count_when_resuming_and_verifying():
    files = "sndlib:polska", write_requests([{"source": "Gdansk", "target": "Krakow"}])
    invoke("batch", *files, "-o", "out.jsonl")
    for options in (["--avoid", "Warsaw"], ["--explain"]):
        with pytest.raises(InputError, match="not made from these inputs"):
            invoke("batch", *files, "-o", "out.jsonl", "--resume", *options)
    assert invoke("verify", *files, "out.jsonl", "--avoid", "Warsaw").code == 4


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv"])
def test_a_batch_explains_each_row(out):
    write_requests([{"source": "Gdansk", "target": "Krakow", "via": ["Poznan", "Rzeszow", "Szczecin"]}])
    invoke("batch", "sndlib:polska", "requests.jsonl", "--explain", "-o", out)
    lines = dict(Explanation.of(read_results(out)[0]).summary())
    assert lines["conflict"].startswith("protect node + via Rzeszow + via Szczecin")
    assert lines["strongest"].startswith("link, at a cost of 1508.16")


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--avoid=Warsow", 'Did you mean "Warsaw"'),
        ("--avoid-link-id=99", "no link"),
        ("--avoid-group=duct", "no risk group"),
        ("--limit=delay=3", "delay"),
        ("--backups=0", "whole number"),
    ],
)
def test_a_mistake_in_an_option_for_all_rows_is_refused_at_once(option, message):
    with pytest.raises(InputError, match=message):
        invoke("batch", "sndlib:polska", write_requests([{"source": "Gdansk", "target": "Krakow"}]), option)


def test_solve_refuses_an_option_that_its_files_request_overrules():
    write_requests([{"source": "Gdansk", "target": "Krakow", "protect": "link"}])
    assert "Poznan" in invoke("solve", "sndlib:polska", "requests.jsonl", "--via", "Poznan").stdout
    with pytest.raises(InputError, match="--protect has no effect"):
        invoke("solve", "sndlib:polska", "requests.jsonl", "--protect", "node")


def test_the_exit_code_does_not_depend_on_what_a_name_says():
    write("links.csv", "source,target,cost\na,b,1\n")
    write_requests([{"source": "a", "target": "fails verification"}])
    done = invoke("batch", "links.csv", "requests.jsonl")
    assert (done.code, json_lines(done.stdout)[0]["error_kind"]) == (2, "bad-input")


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv"])
def test_a_wrong_answer_sets_the_exit_code_even_after_resuming(out, monkeypatch):
    write("links.csv", "source,target,cost\na,b,1\n")
    write_requests([{"source": "a", "target": "b"}])
    monkeypatch.setattr("viapath.solving.load", lambda *_: lambda *_: Outcome(Proof.BOUND, (((0,), (0,)),)))
    for flag in ("--overwrite", "--resume"):
        assert invoke("batch", "links.csv", "requests.jsonl", "-o", out, flag).code == 4
    assert viapath.read_results(out)[0].error_kind == "wrong-answer"
