"""One request on several processes."""

import random
from dataclasses import dataclass

import psutil
import pytest

import viapath
from support import grid, tuned, wait_until
from viapath import Network, Request
from viapath.combinatorial.tuning import TUNING
from viapath.instances.runtime import workers
from viapath.instances.runtime.workers import Workers
from viapath.validate.values import minimised


def hard(**fields):
    rng = random.Random(3)
    network = grid(9, 9, lambda: rng.randint(1, 99))
    source, target, *via = rng.sample(network.nodes, 10)
    return network, Request(source, target, via, alternatives=3, **fields)


@pytest.fixture
def answers(monkeypatch):
    """The workers start at once, and each work item is waited for, so they have a part however busy the machine is."""
    have_room, dispatch, answers = Workers.have_room, Workers.dispatch, []

    def once_ready(self, recipe):
        have_room(self, recipe)
        if self._children and not answers:
            wait_until(lambda: self._ready)
        return have_room(self, recipe) and len(answers) < 20

    def awaited(self, *arguments):
        answer = dispatch(self, *arguments)
        answers.append(answer.result())
        return answer

    monkeypatch.setattr(workers, "_START_TICKS", 0)
    monkeypatch.setattr(Workers, "have_room", once_ready)
    monkeypatch.setattr(Workers, "dispatch", awaited)
    with tuned(TUNING, head_start=0, label_share=1e-9, contests_before_sides=1):
        yield answers


def values(result):
    assert result.status == "optimal"
    return [minimised(result.request, routing) for routing in result.routings]


@pytest.mark.parametrize(
    ("method", "fields"),
    [("dp", {"minimize": "total"}), ("milp", {"minimize": "total"}), ("auto", {"protect": "max-link"})],
)
def test_two_jobs_prove_what_one_does_and_leave_no_process(answers, method, fields):
    instance, before = hard(**fields), set(psutil.Process().children())
    alone = viapath.solve(*instance, "dp", time_limit=None)
    assert values(viapath.solve(*instance, method, time_limit=None, jobs=2)) == values(alone)
    assert answers and all(answers) and set(psutil.Process().children()) <= before


@pytest.mark.parametrize("method", ["dp", "milp"])
def test_the_item_of_a_worker_that_dies_is_not_lost(answers, monkeypatch, method):
    dispatch = Workers.dispatch

    def to_a_dead_worker(self, *arguments):
        self._children[0].end()
        return dispatch(self, *arguments)

    monkeypatch.setattr(Workers, "dispatch", to_a_dead_worker)
    results = [viapath.solve(*hard(), method, time_limit=None, jobs=jobs) for jobs in (1, 2)]
    assert values(results[0]) == values(results[1]) and answers == [None]


def test_an_easy_request_starts_no_process(monkeypatch, polska):
    monkeypatch.setattr(workers, "Child", None)
    for method in ("auto", "dp", "milp"):
        assert viapath.solve(polska, Request("Gdansk", "Krakow", ["Poznan"]), method, jobs=4).status == "optimal"


def test_nodes_need_not_be_known_to_the_worker(answers):
    @dataclass(frozen=True)
    class Site:
        place: tuple

    plain, request = hard()
    network = Network([link._replace(source=Site(link.source), target=Site(link.target)) for link in plain.links])
    named = Request(Site(request.source), Site(request.target), map(Site, request.via), alternatives=3)
    result = viapath.solve(network, named, "dp", time_limit=None, jobs=2)
    assert answers and all(answers) and values(result) == values(viapath.solve(plain, request, time_limit=None))
