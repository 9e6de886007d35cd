"""The benchmark's own checks, and that it runs."""

import subprocess
import sys

import pytest

from benchmarks.agreement import contradictions
from benchmarks.cases import Case
from benchmarks.timing import Timing
from support import ROOT, write

TEN, NINE = ((0, 0, 10),), ((0, 0, 9),)


@pytest.mark.parametrize(
    ("key", "first", "second", "faults"),
    [
        (TEN, ("optimal", TEN), ("feasible", ((0, 1, 5),), 10), 0),
        ("open", ("feasible", TEN), ("feasible", NINE), 0),
        ("open", ("optimal", TEN), ("optimal", NINE), 1),
        ("open", ("optimal", TEN), ("optimal", TEN + TEN), 1),
        ("open", ("optimal", TEN), ("feasible", NINE), 1),
        ("open", ("infeasible", ()), ("feasible", NINE), 1),
        ("open", ("optimal", TEN), ("unknown", (), 11), 1),
        ((), ("optimal", TEN), ("optimal", TEN), 2),
        ("open", ("optimal", TEN), ("fails verification", ()), 1),
    ],
)
def test_answers_are_held_against_each_other_and_the_key(key, first, second, faults):
    answers = {name: Timing(*given[:2], 1.0, *given[2:]) for name, given in (("a", first), ("b", second))}
    assert len(list(contradictions(Case(None, None, key), answers))) == faults


def test_a_key_without_alternatives_says_nothing_of_them():
    answers = {"a": Timing("optimal", NINE + TEN, 1.0)}
    faults = [list(contradictions(Case(None, None, key, has_alternatives=False), answers)) for key in (NINE, TEN)]
    assert list(map(len, faults)) == [0, 1]


def test_a_part_runs_on_drawn_requests_and_fills_its_place_in_a_page():
    page = write("page.md", "before\n<!-- planner-large -->\nold\n<!-- end -->\nafter\n").resolve()
    arguments = "planner-large", "--every", "36", "--without", "milp", "--without", "auto", "--into", page
    subprocess.run([sys.executable, "-m", "benchmarks", *arguments], cwd=ROOT, capture_output=True, check=True)
    text = page.read_text()
    assert "| cp-sat | " in text and "old" not in text and text.endswith("<!-- end -->\nafter\n")
