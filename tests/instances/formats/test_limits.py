"""Files that are too large are refused by counting, before anything is built."""

import pytest

from support import write
from viapath import InputError, read
from viapath.instances.formats import limits


@pytest.mark.parametrize(
    "content",
    [
        "source,target,cost\n" + "a,b,1\n" * 100,
        "source,target,cost\n" + "," * 2000,
        "p sp 2 100\n" + "a 1 2 1\n" * 100,
        '{"nodes": [' + "{}," * 101,
        "<graphml>" + "<a/>" * 100,
        "graph [ " + "node [ ] " * 100,
        "graph [ " + "a 1 " * 1000,
    ],
    ids=lambda content: content[:12],
)
def test_each_kind_of_text_is_counted(monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_RECORDS", 100)
    monkeypatch.setattr(limits, "MAX_VALUES", 1000)
    with pytest.raises(InputError, match=r"more than the limit of (100|1,000)\."):
        read(write("large.txt", content))


def test_what_free_memory_cannot_hold_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "_free_memory", lambda: 2**26)
    with pytest.raises(InputError, match=r"300,000 lines need at least .* limit of 64 MB"):
        read(write("large.txt", "a b 1\n" * 300_000))
