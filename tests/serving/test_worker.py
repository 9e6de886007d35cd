from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
import pytest

import viapath
from stand_in_jobs import endless, fatal, gated, imports
from viapath import Request, Result, ViapathError
from viapath.serving.jobs import answer, warm_up
from viapath.serving.worker import Worker

REQUEST, BLANK = Request("Gdansk", "Krakow"), Result(status="unknown", method="auto")


@pytest.fixture(scope="module")
def worker(polska):
    with closing(Worker(polska)) as worker:
        yield worker


def news(worker, job):
    return (result for result in worker.answers(job, BLANK) if result)


def assert_still_answers(worker):
    *_, result = news(worker, partial(viapath.solve, request=REQUEST))
    assert (result.status, result.cost) == ("optimal", pytest.approx(532.57))


def test_a_stopped_search_gives_its_best_and_its_process_ends(worker):
    results = news(worker, partial(endless, request=REQUEST))
    first = next(results)
    worker.stop()
    (last,) = results
    assert (last.status, last.reason, last.active, last.bound) == ("feasible", "interrupted", first.active, first.bound)
    assert not psutil.pid_exists(first.stats["process"])
    assert_still_answers(worker)


def test_a_ready_process_has_nothing_left_to_import(polska):
    solving = {"method": "auto", "time_limit": 600, "memory_limit": 2048, "solver": None}
    with closing(Worker(polska, partial(warm_up, **solving))) as worker:
        worker.wait()
        for via in (["Poznan"], ["Poznan", "Rzeszow"]):
            job = partial(answer, request=Request("Gdansk", "Krakow", via), certify=True, **solving)
            *_, result = news(worker, partial(imports, job=job))
            assert (result.status.proved, result.notes) == (True, ())


def test_a_short_job_that_another_follows_is_answered_and_its_process_stays(worker, monkeypatch):
    monkeypatch.setattr("viapath.serving.worker._GRACE", 600)
    job = partial(gated, request=REQUEST, gate=Path("gate").absolute())
    process = next(first := news(worker, job)).stats["process"]
    second = news(worker, job)
    Path("gate").touch()
    for *_, result in (first, second):
        assert (result.status, result.stats["process"]) == ("optimal", process)


def test_a_search_that_nobody_listens_to_ends(worker):
    with closing(worker.answers(partial(endless, request=REQUEST), BLANK)) as results:
        process = next(filter(None, results)).stats["process"]
    assert not psutil.pid_exists(process)


@pytest.mark.parametrize(
    ("job", "complaint"),
    [
        (fatal, "has died"),
        (partial(viapath.solve, request=Request("Gdansk", "Krakov")), 'mean "Krakow"'),
        (int, "failed"),
    ],
)
def test_a_job_that_fails_says_so_and_spoils_nothing(worker, job, complaint):
    with pytest.raises(ViapathError, match=complaint):
        list(news(worker, job))
    assert_still_answers(worker)
