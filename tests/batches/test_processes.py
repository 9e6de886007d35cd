from multiprocessing.connection import wait

import viapath
from viapath.batches import processes


def test_more_workers_than_windows_can_wait_for_at_once(monkeypatch, polska):
    def wait_for_one(pipes, timeout):
        assert len(pipes) == 1
        return wait(pipes, timeout)

    monkeypatch.setattr(processes, "_MOST_AWAITED", 1)
    monkeypatch.setattr(processes, "wait", wait_for_one)
    requests = [viapath.Request("Gdansk", target) for target in ("Krakow", "Lodz", "Poznan")]
    results = viapath.solve_many(polska, requests, "dp", jobs=2)
    assert [result.active.nodes[-1] for result in results] == ["Krakow", "Lodz", "Poznan"]
