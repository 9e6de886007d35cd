import sys

import pytest

from support import invoke
from viapath import InputError


def test_without_flask_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "flask", None)
    with pytest.raises(InputError, match=r"pip install .flask"):
        invoke("serve", "sndlib:polska")


def test_a_wrong_method_is_refused_before_it_listens():
    with pytest.raises(InputError, match='no method "fast"'):
        invoke("serve", "sndlib:polska", "--method", "fast")
