import json

import pytest

from support import invoke, json_lines, write
from viapath import InputError

LINKS = """id,source,target,cost,delay,capacity,srlg
slow,s,t,1,9,100,
thin,s,t,2,1,10,
ducted,s,t,3,1,100,duct7
quick,s,t,4,1,100,
late,s,t,5,7,100,
fair,s,t,6,4,100,
"""


@pytest.mark.parametrize(
    ("flags", "fields"),
    [
        ("--limit delay=2.5 --limit hops=8", {"limits": {"delay": 2.5, "hops": 8}}),
        (
            "--backup-limit delay=1e3 --at-least capacity=100",
            {"backup_limits": {"delay": 1000}, "at_least": {"capacity": 100}},
        ),
        (
            "--avoid-group duct7 --backups 2 --alternatives 3",
            {"avoid_groups": ["duct7"], "backups": 2, "alternatives": 3},
        ),
    ],
)
@pytest.mark.parametrize("ends", ["Ash Elm", "--random 1"])
def test_each_flag_sets_its_field(ends, flags, fields):
    pairs = ["Ash,Elm", *(f"{u},{v}" for u in ("Ash", "Elm") for v in "abcd")]
    write(
        "net.csv",
        "source,target,cost,delay,capacity,srlg\n" + "".join(f"{p},1,1,100,duct{i}\n" for i, p in enumerate(pairs)),
    )
    (row,) = json_lines(invoke("compare", "net.csv", *f"{ends} {flags} --methods dp,auto --json".split()).stdout)
    assert row["request"].items() >= fields.items()


def test_limits_and_filters_choose_the_paths():
    flags = "--limit delay=2 --backup-limit delay=5 --at-least capacity=100 --avoid-group duct7 --json"
    result = json.loads(invoke("solve", write("net.csv", LINKS), "s", "t", *flags.split()).stdout)
    assert (result["active"]["links"], result["backup"]["links"]) == (["quick"], ["fair"])
    assert result["backup"]["totals"] == {"delay": 4}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--limit 30", "--limit takes one NAME=NUMBER, such as delay=400"),
        ("--limit delay<=4", "takes one NAME=NUMBER"),
        ("--limit delay=4,hops=3", "Repeat it for more"),
        ("--backup-limit delay=4ms", '"4ms" is not a number'),
        ("--at-least capacity=", '"" is not a number'),
        ("--limit delay=1 --limit delay=2", "gives delay twice"),
        ("--limit delay=nan", "delay must be a finite number, 0 or more"),
        ("--limit delay=-1", "delay must be a finite number, 0 or more"),
        ("--limit dealy=1", 'Did you mean "delay"'),
        ("--avoid-group duct", 'Did you mean "duct7"'),
        ("--backups 0", "backups must be a whole number from 1 to"),
        ("--alternatives 1000000000", "alternatives must be a whole number from 0 to"),
        ("--backups 2 --protect max-node", 'needs the protection "node" or "link"'),
    ],
)
def test_a_bad_value_is_refused_by_name(flags, message):
    with pytest.raises(InputError, match=message):
        invoke("solve", write("net.csv", LINKS), "s", "t", *flags.split())


@pytest.mark.parametrize(
    ("flags", "row"), [("--limit delay=5", "c_u_limit"), ("--backup-limit hops=1", "backup_limit")]
)
def test_export_states_each_field(flags, row, tmp_path):
    invoke("export", write("net.csv", LINKS), "s", "t", "--out", "model.lp", *flags.split())
    assert row in (tmp_path / "model.lp").read_text()


def test_export_refuses_alternatives(tmp_path):
    with pytest.raises(InputError, match='cannot state "alternatives"'):
        invoke("export", write("net.csv", LINKS), "s", "t", "--out", "model.lp", "--alternatives", 1)
    assert not (tmp_path / "model.lp").exists()
