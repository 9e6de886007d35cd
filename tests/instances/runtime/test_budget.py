import pytest

from viapath.instances.runtime.budget import Budget, LimitReached


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("viapath.instances.runtime.budget.perf_counter", lambda: now[0])
    return now


def test_imports_use_none_of_the_time_limit(clock):
    budget = Budget(1)
    with Budget.importing():
        clock[0] += 5
        with budget.importing():
            clock[0] += 5
    clock[0] += 0.25
    budget.check()
    assert (budget.seconds_used, budget.seconds_left) == pytest.approx((0.25, 0.75))
    clock[0] += 1
    with pytest.raises(LimitReached):
        budget.check()


def test_a_side_question_ends_by_its_work_and_publishes_nothing():
    budget = Budget()
    budget.spend(50)
    aside = budget.aside(100)
    aside.publish(lambda: "paths of another problem")
    aside.spend(100)
    aside.check()
    budget.spend(1)
    with pytest.raises(LimitReached):
        aside.check()
    budget.check()
    assert (budget.work, budget.findings) == (151, [])
