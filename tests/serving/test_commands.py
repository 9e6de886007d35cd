import shlex

import pytest

import viapath
from support import invoke, write
from viapath import Request
from viapath.serving.commands import command_line

EVERYTHING = {
    "via": ["it's"],
    "via_links": ["1", ("-a", "it's")],
    "avoid": ["--x"],
    "avoid_links": ["5"],
    "avoid_groups": ["far duct"],
    "ordered": True,
    "minimize": "total",
    "limits": {"hops": 4, "cost": 2.5},
    "at_least": {"cost": 0.25},
    "alternatives": 2,
}


@pytest.mark.parametrize("more", [{"protect": "link", "srlg": True, "backup_limits": {"hops": 2}}, {"backups": 2}])
def test_the_command_asks_the_same_request(more, monkeypatch):
    links = "-a,it's,1,\nit's,$b,1,\n-a,$b,3,\n-a,--x,1,far duct;\n--x,$b,1,\n"
    write("my links.csv", f"source,target,cost,srlg\n{links}")
    request, asked, solve = Request("-a", "$b", **EVERYTHING, **more), [], viapath.solve
    monkeypatch.setattr(viapath, "solve", lambda *given, **rest: asked.append(given[1]) or solve(*given, **rest))
    invoke(*shlex.split(command_line("my links.csv", request, ["--method", "dp"]))[1:])
    assert [set(each.via_links) for each in asked] == [set(request.via_links)]
    assert asked[0].to_dict() | {"via_links": None} == request.to_dict() | {"via_links": None}
