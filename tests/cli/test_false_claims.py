"""Cases on which `solve` and `verify` could part ways. Each has a network, requests, and perhaps a false answer."""

import pytest

from support import DATA, invoke, json_lines, write
from viapath import InputError

FOLDER = DATA / "false-claims"


def inputs(name):
    return FOLDER / f"{name}.csv", next(FOLDER.glob(f"{name}.ask.*"))


@pytest.mark.parametrize(
    ("name", "fault"),
    [("backup", "a better backup exists"), ("row", "the row's route is not"), ("shortest", "does not prove")],
)
def test_a_false_answer_is_refused(name, fault):
    done = invoke("verify", *inputs(name), FOLDER / f"{name}.answer.jsonl")
    assert done.code == 4 and fault in done.stdout


def test_a_request_that_solve_refuses_is_not_proved():
    for command in (("solve", *inputs("blank")), ("verify", *inputs("blank"), FOLDER / "blank.answer.jsonl")):
        with pytest.raises(InputError, match=r"delay of link cheap .* is missing"):
            invoke(*command)


@pytest.mark.parametrize("method", ["dp", "milp"])
@pytest.mark.parametrize(("name", "cost"), [("margin", 2), ("margin2", 100), ("shortest", 2), ("backup", 1)])
def test_the_true_answer_is_certified_and_verified(name, cost, method):
    answer = invoke("batch", *inputs(name), "--certify", "--method", method).stdout
    assert json_lines(answer)[0]["cost"] == pytest.approx(cost)
    assert "1 proved by certificate" in invoke("verify", *inputs(name), write("answer.jsonl", answer)).stdout
