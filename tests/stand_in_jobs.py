"""Jobs for the worker of `serve`, which must be importable in its process."""

import os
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
