"""Jobs for child processes, in which they must be importable."""

import os
import sys
import tempfile
import time
from dataclasses import replace

import viapath


def endless(network, request, progress, **_):
    """A search that has paths and a bound, and never gets further."""
    result = viapath.solve(network, request)
    while True:
        progress(replace(result, status="feasible", bound=result.cost / 2, stats={"process": os.getpid()}))
        time.sleep(0.05)


def imports(network, job, progress):
    """The modules that a job has to import, in the notes of its result."""
    before = set(sys.modules)
    return replace(job(network, progress=progress), notes=tuple(set(sys.modules) - before))


def gated(network, request, progress, gate):
    """A search that says which process it is in, and ends once a file exists."""
    result = replace(viapath.solve(network, request), stats={"process": os.getpid()})
    progress(replace(result, status="feasible"))
    while not gate.exists():
        time.sleep(0.01)
    return result


def fatal(network, progress):
    os._exit(9)


def echo(parent):
    """A child that says who it is, prints, leaves a file, and then repeats what it is told."""
    print("not a message")
    parent.send((os.getpid(), tempfile.mkstemp()[1]))
    for message in parent:
        parent.send(message)
