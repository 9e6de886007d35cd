"""Files as people have them. A line of `expected.jsonl` has a command, and what it must give or how it may refuse."""

import json
import math
import re
import shlex

import pytest

from support import DATA, SHARED, invoke, json_lines, needs_shared
from viapath import InputError

FOLDER = DATA / "files"


def marked(case):
    return pytest.param(case, id=case["run"], marks=[needs_shared] if "../data/" in case["run"] else [])


@pytest.mark.parametrize("case", [*map(marked, json_lines((FOLDER / "expected.jsonl").read_text(encoding="utf-8")))])
def test_a_file_is_read_as_it_is_meant_or_refused_with_the_cause(case, monkeypatch):
    monkeypatch.chdir(FOLDER)
    words = [word.replace("../data/", f"{SHARED}/data/") for word in shlex.split(case["run"])]

    def says(pattern, text):
        return re.search(pattern, text.replace(words[1], "FILE"), re.I | re.S)

    try:
        done = invoke(*words, "--json")
    except InputError as error:
        assert says(case["or_refuse"], str(error))
        return
    if done.code == 2:
        assert says(case["or_refuse"], done.stderr)
        return
    got = json.loads(done.stdout)
    for field, value in case["want"].items():
        assert got.get(field) == value or (isinstance(got.get(field), float) and math.isclose(got[field], value))
    assert says(case.get("note", ""), done.stderr)
