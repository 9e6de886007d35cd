"""The comparisons of --where."""

import json

import click
import pytest

import viapath
from support import invoke, write
from viapath import InputError

LINKS = (
    "id,source,target,cost,capacity,Status\n1,a,b,1,40,Retired\n2,a,b,2,100,Live\n3,a,b,3,400,Planned\n4,a,b,4,,Live\n"
)


def kept(*conditions):
    flags = (part for condition in conditions for part in ("--where", condition))
    done = invoke(
        "solve", write("links.csv", LINKS), "a", "b", "--protect", "none", "--alternatives", 9, "--json", *flags
    )
    result = json.loads(done.stdout)
    return "".join(each["active"]["links"][0] for each in (result, *result["alternatives"]))


@pytest.mark.parametrize(
    ("conditions", "links"),
    [
        (["Status!=Retired"], "234"),
        (["status != retired", "Status!=Planned"], "24"),
        (["capacity>=100"], "23"),
        (["capacity>100"], "3"),
        (["capacity <= 100"], "12"),
        (["capacity<400", "capacity>40"], "2"),
        (["capacity!="], "123"),
        (["Status=Live", "Status=Planned", "cost<4"], "23"),
    ],
)
def test_a_comparison_keeps_the_rows_that_meet_it(conditions, links):
    assert kept(*conditions) == links


@pytest.mark.parametrize(
    "condition",
    ["Status~=Live", "Status<>Live", "capacity=>100", "capacity==100", "Status>Live", "capacity>", "Status", "cost>9"],
)
def test_what_is_no_condition_or_leaves_nothing_is_refused(condition):
    with pytest.raises((InputError, click.BadParameter)):
        kept(condition)


def test_in_python_the_sign_ends_the_title_and_what_was_assumed_is_said():
    network = viapath.read(write("links.csv", LINKS), where={"capacity >=": 100, "Status!=": "Retierd"})
    assert [link.id for link in network.links] == ["2", "3"]
    assert "rows that have no capacity" in (notes := " ".join(network.notes)) and 'Did you mean "Retired"' in notes


def test_a_condition_that_fits_both_tables_says_how_many_requests_it_leaves_out():
    write("n.csv", "source,target,cost,Status\na,b,1,Live\na,b,2,Live\nb,c,1,Retired\n")
    write("r.csv", "source,target,Status,Region\na,b,Live,N\nb,a,Ordered,N\nb,a,Ordered,S\n")
    done = invoke("batch", "n.csv", "r.csv", "--where", "Status=Live")
    assert "--where also leaves out 2 of the 3 requests, by their Status." in done.stderr
    assert "leaves out" not in invoke("batch", "n.csv", "r.csv", "--where", "Region=N").stderr
