import sys

import pytest

from support import invoke, write
from viapath import InputError
from viapath.serving import app


def test_without_flask_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "flask", None)
    with pytest.raises(InputError, match=r"pip install .flask"):
        invoke("serve", "sndlib:polska")


def test_a_wrong_method_is_refused_before_it_listens():
    with pytest.raises(InputError, match='no method "fast"'):
        invoke("serve", "sndlib:polska", "--method", "fast")


def test_the_pages_command_has_the_settings_that_bear_on_the_network(monkeypatch):
    def refuse(network, services, settings, worker):
        raise InputError(" ".join(settings.options))

    monkeypatch.setattr(app, "create_app", refuse)
    write("n.csv", "source,target,km,Trench,Status\na,b,1,T1,Up\na,b,2,T2,Retired\n")
    write("s.toml", 'column = {srlg = "Trench", via = "Through", id = "Order"}\nwhere = ["Status!=Retired", "km<2"]')
    with pytest.raises(InputError, match=r"^--column srlg=Trench --where Status!=Retired --where km<2$"):
        invoke("serve", "n.csv", "--settings", "s.toml")
