"""Trouble on cue. Python runs this at start-up in each process that has this folder on its PYTHONPATH.

A request with the id "hold" waits while the file "held" exists, and first writes its process id into "holder". One
with the id "die" kills its process, and so does "die-once" the first time. Each death adds a mark to "deaths".
"""

import os
import time
from pathlib import Path

from viapath.instances.formats.requests.entries import Entry

read = Entry.request


def troubled(entry, network):
    if entry.id == "hold" and Path("held").exists():
        Path("holder.part").write_text(str(os.getpid()))
        Path("holder.part").replace("holder")
        while Path("held").exists():
            time.sleep(0.02)
    if entry.id == "die" or (entry.id == "die-once" and not Path("deaths").exists()):
        with Path("deaths").open("a") as deaths:
            deaths.write("x")
        os._exit(9)
    return read(entry, network)


Entry.request = troubled
