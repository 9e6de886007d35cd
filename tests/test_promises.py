"""What each release offered and wrote keeps working. `surface.json` lists its public names, arguments and flags."""

import importlib
import inspect
import json
import re
import shutil
from pathlib import Path

import pytest

import viapath
from support import DATA, invoke, json_lines

BATCH = "batch", "links.csv", "requests.jsonl"


@pytest.fixture(params=sorted(DATA.glob("stored/*/surface.json")), ids=lambda path: path.parent.name, autouse=True)
def surface(request, own_folder):
    """Each test works in a copy of one release's files."""
    shutil.copytree(request.param.parent, ".", dirs_exist_ok=True)
    return json.loads(request.param.read_text())


def positional(parameters):
    return [name for name, kind in parameters if kind.startswith("POSITIONAL")]


def test_public_names_take_the_same_arguments(surface):
    for place, old in surface["python"].items():
        module, name = place.split(":")
        thing = getattr(importlib.import_module(module), name)
        if old:
            new = [(p.name, p.kind.name) for p in inspect.signature(thing).parameters.values()]
            assert positional(new)[: len(positional(old))] == positional(old), place
            assert dict(old).keys() <= dict(new).keys(), place


def test_commands_keep_their_flags(surface):
    for command, flags in surface["commands"].items():
        assert set(flags) <= set(re.findall(r"-[\w-]+", invoke(*command.split(), "--help").stdout)), command


def test_a_link_unpacks_into_five_values():
    assert tuple(viapath.read("links.csv").links[0]) == ("a", "Ash", "Elm", 1.5, frozenset({"d1", "d2"}))


def test_answers_keep_their_fields_and_values():
    for old, new in zip(json_lines(Path("results.jsonl").read_text()), json_lines(invoke(*BATCH).stdout), strict=True):
        assert old.keys() - {"inputs"} <= new.keys()
        assert all(old[field] == new[field] for field in ("status", "cost", "reason"))


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv", "compared.jsonl"])
def test_a_half_written_file_resumes_where_it_ended(name):
    lines, is_batch = Path(name).read_bytes().splitlines(keepends=True), name.startswith("results")
    Path(name).write_bytes(b"".join(lines[:-2]))
    command = BATCH if is_batch else ("compare", "links.csv", "--requests", "requests.jsonl")
    assert invoke(*command, "--out", name, "--resume").code == 0
    after = Path(name).read_bytes().splitlines(keepends=True)
    assert (after[:-2], len(after)) == (lines[:-2], len(lines))
    assert not is_batch or invoke("verify", "links.csv", "requests.jsonl", name).code == 0


def test_an_experiment_resumes():
    before = Path("experiment/rows.jsonl").read_text()
    command = (
        "experiment thesis --out experiment --networks polska --requests 1 --modes node --methods dp,milp --resume"
    )
    assert invoke(*command.split()).code == 0
    assert Path("experiment/rows.jsonl").read_text().startswith(before)


def test_stored_results_verify_keep_their_certificates_and_resume():
    """`stored.json` lists a release's further files, each with its requests and the flags that made it."""
    listed = json.loads(Path("stored.json").read_text()) if Path("stored.json").exists() else []
    for asked, name, flags in [["requests.jsonl", "results.jsonl", ""], *listed]:
        verified = invoke("verify", "links.csv", asked, name)
        assert verified.code == 0 and ("proved by certificate" in verified.stdout) == bool(flags), name
        assert invoke("impact", "links.csv", name, "--json").code == 0
        if name.endswith(".jsonl"):
            *kept, last = Path(name).read_text().splitlines(keepends=True)
            Path(name).write_text("".join(kept))
            assert invoke("batch", "links.csv", asked, "--out", name, *flags.split(), "--resume").code == 0
            old, new = json.loads(last), json_lines(Path(name).read_text())[len(kept)]
            assert old.keys() <= new.keys() and all(old[key] == new[key] for key in ("id", "status", "cost"))
