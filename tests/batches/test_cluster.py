"""A real scheduler and real workers, each a process of its own, all on loopback."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from batches.batching import BATCH, ids, requests, start

import viapath
from support import invoke, wait_until, write
from viapath import InputError, solve_many

distributed = pytest.importorskip("distributed")

WITHOUT = "sys.modules['viapath'] = None"
OTHER = "import viapath.batches.cluster as there; there.__version__ = '0.0.7'"


@contextmanager
def dask(*arguments, setup="pass"):
    code = f"import sys; {setup}; from dask.__main__ import main; main()"
    options = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file at.json"
    command = [sys.executable, "-c", code, *arguments, *options.split()]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


@contextmanager
def scheduler(setup="pass"):
    with (
        dask("scheduler", "--port", "0", setup=setup),
        distributed.Client(scheduler_file="at.json", set_as_default=False, timeout=300) as client,
    ):
        yield client


def worker(setup="pass"):
    return dask("worker", "--nthreads", "1", "--no-nanny", setup=setup)


def test_a_batch_waits_aloud_for_workers_and_loses_no_row_when_one_is_killed(trouble):
    wanted = requests(40, {20: "hold"})
    with scheduler() as client, start(*BATCH, "-o", "out.jsonl", "--scheduler", client.scheduler.address) as process:
        assert "has no workers" in process.stderr.readline()
        with worker(), worker():
            client.wait_for_workers(2)
            wait_until(Path("holder").exists)
            transfers = client.run(lambda dask_worker: dask_worker.state.transfer_incoming_count_total)
            os.kill(int(Path("holder").read_text()), signal.SIGKILL)
            trouble.unlink()
            process.communicate()
    assert (process.returncode, ids("out.jsonl")) == (0, wanted)
    assert sum(transfers.values()) <= 1  # one worker got the network from the client, and the other from it


def test_the_rows_of_a_set_are_certified_on_a_cluster(polska):
    sheet = write("sheet.csv", "id,source,target,diverse_from\na,Gdansk,Lodz,\nlone,Lodz,Krakow,\nb,Gdansk,Krakow,a\n")
    with scheduler() as client, worker():
        client.wait_for_workers(1)
        results = list(solve_many(polska, sheet, scheduler=client.scheduler.address, certify=True))
    assert [(result.id, result.whole.id) for result in results] == [("a", "a+b"), ("lone", "lone"), ("b", "a+b")]
    assert all(result.certificate for result in results)


def test_the_cluster_is_checked_first():
    requests(3)
    with scheduler(WITHOUT) as client, worker(OTHER):
        client.wait_for_workers(1)
        with pytest.raises(InputError, match=r"the scheduler has no viapath; the worker tcp\S+ has viapath 0\.0\.7"):
            invoke(*BATCH, "--scheduler", client.scheduler.address)


def test_a_worker_that_joins_later_is_checked_too():
    requests(3)
    with scheduler() as client, start(*BATCH, "-o", "out.jsonl", "--scheduler", client.scheduler.address) as process:
        assert "has no workers" in process.stderr.readline()
        with worker(WITHOUT):
            assert "has no viapath" in process.communicate()[1]
    assert (process.returncode, ids("out.jsonl")) == (2, [])


def test_a_plans_searches_run_on_a_cluster(polska):
    with scheduler() as client, worker():
        client.wait_for_workers(1)
        made = viapath.plan(polska, capacity=4400, scheduler=client.scheduler.address, time_limit=None)
    assert made == viapath.plan(polska, capacity=4400, time_limit=None)
