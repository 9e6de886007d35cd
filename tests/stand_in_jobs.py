"""Jobs for child processes, in which they must be importable."""

import os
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


def fatal(network, progress):
    os._exit(9)


def echo(parent):
    """A child that says who it is, prints, leaves a file, and then repeats what it is told."""
    print("not a message")
    parent.send((os.getpid(), tempfile.mkstemp()[1]))
    for message in parent:
        parent.send(message)
