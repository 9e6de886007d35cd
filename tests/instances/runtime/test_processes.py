import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from stand_in_jobs import echo
from support import wait_until
from viapath.instances.runtime.processes import Child, ChildDied


def test_a_child_leaves_nothing_behind():
    child = Child(echo, quiet=True)
    process, file = child.receive()
    assert Path(file).exists() and child.log() == "not a message\n"
    assert child.end() == "signal 9"
    assert not (psutil.pid_exists(process) or Path(file).exists())
    with pytest.raises(ChildDied):
        child.receive()


def test_a_child_that_any_thread_starts_is_deaf_to_ctrl_c_from_the_first():
    with ThreadPoolExecutor(1) as thread:
        child = thread.submit(Child, echo, quiet=True).result()
    child._process.send_signal(signal.SIGINT)
    os.kill(child.receive()[0], signal.SIGINT)
    child.send("still there")
    assert child.receive() == "still there"
    child.end()


def test_long_messages_in_both_directions_block_neither_side():
    child, long = Child(echo, quiet=True), "x" * 10**6
    for _ in range(3):
        child.send(long)
    assert [child.receive() for _ in range(4)][1:] == [long] * 3
    child.end()


def test_a_child_ends_once_its_parent_is_gone():
    child = Child(echo, quiet=True)
    _, file = child.receive()
    child._process.stdin.close()
    wait_until(lambda: not child.is_running)
    assert not Path(file).exists()
