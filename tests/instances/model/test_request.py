import json
from dataclasses import replace

import numpy as np
import pytest

from viapath import InputError, Request
from viapath.instances.model.question import as_question


def test_numpy_values_work_as_pythons_do():
    one = np.int64(1)
    request = Request(
        one,
        (one, one),
        np.array([2, 3]),
        np.array([[2, 3]]),
        np.str_("link"),
        avoid_links=[np.int32(7)],
        ordered=np.True_,
        at_least={"capacity": np.int8(9)},
        avoid_groups=np.array([4]),
        backups=np.uint8(2),
        id=one,
    )
    further = {"ordered": True, "at_least": {"capacity": 9}, "avoid_groups": ["4"], "backups": 2, "id": 1}
    same = Request(1, (1, 1), [2, 3], [(2, 3)], "link", avoid_links=[7], **further)
    assert request == same and json.dumps(request.to_dict()) == json.dumps(same.to_dict())


@pytest.mark.parametrize("field", ["source", "id", "backups"])
def test_numpys_true_is_no_more_a_number_than_pythons(field):
    with pytest.raises(InputError, match=field):
        Request(**{"source": 5, "target": 6, field: np.True_})


@pytest.mark.parametrize("field", ["via", "via_links", "avoid", "avoid_links", "avoid_groups", "limits", "at_least"])
def test_none_is_no_constraint(field):
    assert Request(1, 2, **{field: None}) == Request(1, 2)


@pytest.mark.parametrize(
    ("value", "message"),
    [(("a", "b"), r"expected a Request\(source"), ({"source": 1, "target": 2, "vias": []}, 'Did you mean "via"')],
)
def test_what_is_no_request(value, message):
    with pytest.raises(InputError, match=message):
        as_question(value)


@pytest.mark.parametrize("expect", [None, {"cost": 2.5}, {"shared_nodes": 0, "shared_links": 1, "cost": 3}])
def test_an_expectation_comes_back_as_it_was_written(expect):
    row = {"source": "s", "target": "t", "via": [], "via_links": [], "protect": "max-link", "expect": expect}
    assert replace(Request.from_dict(row)).to_dict() == row


@pytest.mark.parametrize(
    ("expect", "message"),
    [
        (12, "expect must be like"),
        ({"shared_links": 0}, "expect must be like"),
        ({"cots": 1}, 'Did you mean "cost"'),
        ({"cost": -1}, "expect: cost must be a finite number"),
        ({"cost": 1, "shared_nodes": 2}, "does not minimise"),
    ],
)
def test_a_bad_expectation(expect, message):
    with pytest.raises(InputError, match=message):
        Request("s", "t", protect="max-link", expect=expect)
