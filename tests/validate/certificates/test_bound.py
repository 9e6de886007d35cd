from certifying.planted import planted
from hypothesis import given, settings
from hypothesis import strategies as st

from viapath.validate.certificates.bound import refutes
from viapath.validate.certificates.rows import Row


@settings(max_examples=80)
@given(planted(), st.randoms(use_true_random=True))
def test_the_bound_never_exceeds_a_solution_and_meets_it_once_all_else_is_closed(case, rng):
    (model, *_), items = case
    weights = {item: rng.randint(-3 if item >= model.first_shared else 0, 5) for item in range(model.size)}
    weight = sum(weights[item] for item in items)
    others = set(range(model.size)) - items
    assert case.goal.closed() <= others
    for share in (0, 0.5, 0.9, 1):
        closed = case.goal.closed() | {item for item in others if rng.random() < share}
        assert not refutes(case.goal, closed, [(Row(weights, weight), 3)])

    on_legs = sum(weights[item] for item in items if item < model.first_shared)
    least = on_legs + sum(min(weights[item], 0) for item in range(model.first_shared, model.size))
    assert refutes(case.goal, others, [(Row(weights, least - 1), 3)])
    assert not refutes(case.goal, others, [(Row(weights, least), 3)])
