import pytest

from support import DATA, network_of, write
from viapath import InputError, read, read_requests


def refusal(content, reader=read, **options):
    with pytest.raises(InputError) as error:
        reader(write("t.csv", content), **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("content", "source", "target"),
    [
        ((DATA / "files" / "lldp.csv").read_text(), "Local Device", "Neighbor"),
        ((DATA / "files" / "netbox-import.csv").read_text(), "side_a_device", "side_b_device"),
        ("Local Port,Remote Port,Hostname,Peer\ne1,e2,a,b.isp.net\ne2,e1,b,a.isp.net", "Hostname", "Peer"),
        ("side_a_name,side_a_device,side_b_name,side_b_device\ne1,a,e2,b\ne2,b,e1,c", "side_a_device", "side_b_device"),
        ((DATA / "files" / "ofds-spans.csv").read_text(), "spans/0/start", "spans/0/end"),
        ("Termination A,Termination B,Parent A,Parent B\ne1,e2,a,b\ne2,e1,a,c", "Parent A", "Parent B"),
        ("Kabel,Von,Nach\nk1,Ulm,Bonn\nk2,Bonn,Kiel", "Von", "Nach"),
        ("Ref,Near site,Far site\nk1,Ulm,Bonn", "Near site", "Far site"),
        ("Label,Termination A,Termination B\nc1,e1,e2\nc2,e2,e1", "TITLE", "TITLE"),
        ("Customer,Product,km\nAcme,Wave,1\nBolt,Fibre,2", "TITLE", "TITLE"),
    ],
)
def test_ends_are_suggested_only_if_they_give_a_sensible_network(content, source, target):
    assert f'--column "source={source}" --column "target={target}"' in refusal(content)


def test_a_refusal_for_the_ends_speaks_of_the_cost_too():
    assert "--cost must choose: Miete, hops" in refusal("Von,Nach,Miete\na,b,5\nb,c,6")


@pytest.mark.parametrize("ends", ["From,To", "Near site,Far site"])
def test_all_titles_at_fault_are_named_at_once(ends):
    message = refusal(f"{ends},Max delay,Must visit,Excluded\na,b,1,,\n", read_requests, network=network_of("a b 1"))
    assert all(flag in message for flag in ("limit_delay=Max delay", "via=Must visit", "avoid=Excluded"))


def test_so_are_all_that_the_flags_name_in_vain():
    message = refusal("From,To,km\na,b,1", columns={"srlg": "Duct"}, where={"Status": "up"})
    assert '"Duct" for --column' in message and '"Status" for --where' in message
