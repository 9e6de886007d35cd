"""Plans from Python."""

import math

import pytest
from audit.plan_cases import plan_case

import viapath
from support import network_of
from viapath import DiverseSet, InputError, Link, Member, Network, Request, plan

METHODS = pytest.mark.parametrize("method", ["auto", "q3"])
pytestmark = pytest.mark.filterwarnings("ignore:.*counts as 1", "ignore:A request without an id")


def with_capacities(text, *sizes):
    links = network_of(text).links
    return Network([link._replace(attributes={"capacity": size}) for link, size in zip(links, sizes, strict=True)])


def bare(demand, source="a", target="b", **fields):
    return Request(source, target, protect="none", demand=demand, **fields)


TWO_WAYS = with_capacities("a b 1, a b 5", 100, 100)


@METHODS
def test_three_services_of_80_do_not_all_take_the_link_of_100(method):
    made = plan(TWO_WAYS, [bare(80), bare(80), bare(70, id="small")], method)
    assert (made.status, made.unserved, made.unserved_bound, made.cost, made.bound) == ("optimal", 70, 70, 480, 480)
    left_out = made.results[2]
    assert (left_out.id, left_out.active, left_out.reason) == ("small", None, "too-full")
    assert "link L0 (a – b) has 20 left, link L1 (a – b) has 20 left" in left_out.message


@METHODS
def test_a_price_is_what_a_unit_more_saves(method):
    made = plan(TWO_WAYS, [bare(10)] * 12, method)
    assert [(load.load, load.price) for load in made.loads] == [(100, 4), (20, 0)]


@METHODS
@pytest.mark.parametrize(
    ("demands", "size", "unserved"),
    [([0.1, 0.2], 0.3, 0), ([0.1, 0.2000001], 0.3, 0.1), ([1 / 3] * 3, 1, 0), ([0.5, 0.5 + 1e-11], 1, 0.5)],
)
def test_fractions_neither_overfill_a_link_nor_lose_room_by_rounding(method, demands, size, unserved):
    made = plan(with_capacities("a b 1", size), list(map(bare, demands)), method)
    assert made.unserved == pytest.approx(unserved) and made.loads[0].load <= size


def test_each_way_has_its_own_capacity_only_if_that_is_asked():
    network, requests = with_capacities("a b 1", 10), [bare(8), bare(7, "b", "a")]
    assert plan(network, requests).unserved == 7
    loads = plan(network, requests, each_way=True).loads
    assert [(load.source, load.load) for load in loads] == [("a", 8), ("b", 7)]


def test_the_worst_load_is_that_after_one_failure():
    network = with_capacities("a b 1, a b 2, a b 9, c a 0", 10, 10, 99, 99)
    made = plan(network, [Request("a", "b", demand=10), Request("a", "b", demand=6, avoid_links=["L0"])], capacity=99)
    assert [load[4:7] for load in made.loads] == [(10, 10, 10), (16, 6, 16), (6, 0, 6), (0, 0, 0)]
    apart = [Request("a", "b", via_links=[name], protect="link", demand=10) for name in ("L0", "L1")]
    assert plan(network, apart).loads[2][4:7] == (20, 0, 10)


def test_what_is_impossible_says_why():
    network = with_capacities("a b 1, b c 1", 10, 5)
    made = plan(network, [bare(6, "a", "c"), Request("a", "c")])
    assert [(it.status, it.reason) for it in made.results] == [("infeasible", "too-large"), ("infeasible", "cut-node")]
    assert (made.status, made.unserved_bound) == ("optimal", 7)


@METHODS
def test_a_max_mode_shares_no_more_than_alone_on_the_links_that_are_large_enough(method):
    network, request = with_capacities("a b 1, a b 1", 20, 6), Request("a", "b", protect="max-link", demand=6)
    assert plan(network, [request, request], method).unserved == 6
    assert plan(network, [request.to_dict() | {"demand": 7}], method).results[0].shared_links == ("L0",)


@METHODS
def test_kept_routes_stay_and_take_their_capacity(method):
    first = plan(TWO_WAYS, [bare(30, id="old")])
    beside = plan(TWO_WAYS, [bare(90, id="new")], method, keep=first)
    assert (beside.cost, len(beside.results), [load.load for load in beside.loads]) == (450, 1, [30, 90])
    among = plan(TWO_WAYS, [bare(90, id="new"), bare(30, id="old")], method, keep=first.results)
    assert (among.status, among.cost, among.results[1].active.links) == ("optimal", 480, ("L0",))


def test_kept_routes_that_cannot_stay_are_named():
    kept = [viapath.solve(TWO_WAYS, bare(80, id=name)) for name in "xy"]
    with pytest.raises(InputError, match=r"do not fit: link L0 \(a – b\) carries 160 of 100 \(x, y\)"):
        plan(TWO_WAYS, [bare(1)], keep=kept)
    with pytest.raises(InputError, match='the kept route "x" no longer exists'):
        plan(Network(TWO_WAYS.links[1:]), [bare(1)], keep=kept)
    with pytest.raises(InputError, match='"x" has the id of this request, but does not answer it'):
        plan(TWO_WAYS, [bare(1, "b", "a", id="x")], keep=kept[:1])


@pytest.mark.parametrize(
    ("network", "options", "message"),
    [
        (with_capacities("a b 1", -1), {}, r"capacity of link L0 \(a – b\) is -1, which is negative"),
        (with_capacities("a b 1", math.nan), {}, r"capacity of link L0 \(a – b\) is blank"),
        (network_of("a b 1"), {}, 'no number "capacity".* --capacity NUMBER'),
        (TWO_WAYS, {"capacity": -3}, "the capacity must be a finite number"),
        (
            Network([Link("x", "a", "b", 1, attributes={"capacity": 1}, reverse_attributes={"capacity": 2})]),
            {},
            "--each-way",
        ),
        (TWO_WAYS, {"method": "dp"}, 'no method "dp" for plans'),
        (TWO_WAYS, {"solver": "cbc"}, "q3 can"),
        (TWO_WAYS, {"method": "q3", "jobs": 2}, "auto can"),
        (TWO_WAYS, {"requests": [bare(1, alternatives=1)]}, "request 1: .* cannot have alternatives"),
        (TWO_WAYS, {"requests": [{"source": "a", "target": "b", "demand": 0}]}, "demand must be a number above 0"),
        (TWO_WAYS, {"requests": None}, "no demands of its own"),
        (TWO_WAYS, {"keep": [1]}, "keep must be"),
    ],
)
def test_bad_input_is_refused(network, options, message):
    with pytest.raises(InputError, match=message):
        plan(network, **{"requests": [bare(1)]} | options)


@METHODS
def test_nothing_to_plan_and_no_limit_on_a_link(method):
    assert plan(TWO_WAYS, [], method).status == "optimal"
    members = [Member("a", "b"), Member("b", "a")]
    made = plan(with_capacities("a b 1, a b 2", math.inf, 1e9), [DiverseSet(members, demand=1e9)], method)
    assert (made.cost, made.to_dict()["loads"][0]["capacity"]) == (3e9, None)


@METHODS
def test_at_a_limit_the_plan_is_valid_and_claims_nothing(polska, method):
    made = plan(polska, None, method, capacity=3500, time_limit=1e-9)
    assert (made.status, made.reason, made.unserved_bound) == ("feasible", "time-limit", 0)


def test_ctrl_c_leaves_the_best_plan_with_progress(polska, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("viapath.planning.search.PlanSearch._serve_more", interrupt)
    with pytest.raises(KeyboardInterrupt):
        plan(polska, capacity=3500, progress=(reports := []).append, time_limit=None)
    assert reports[-1].reason == "interrupted" and 0 < reports[-1].unserved_bound <= reports[-1].unserved < 1000


def test_the_plan_is_the_same_with_workers_and_with_reports(polska, monkeypatch):
    alone = plan(polska, capacity=4400, time_limit=None)
    monkeypatch.setattr("viapath.planning.running._SECONDS_BETWEEN_REPORTS", 0)
    assert alone.status == "optimal" and alone == plan(polska, capacity=4400, jobs=2, time_limit=None, progress=repr)


def test_a_plan_that_overfills_a_link_fails_verification(monkeypatch):
    monkeypatch.setattr("viapath.planning.orders.with_margin", lambda size: 2 * int(size))
    with pytest.raises(viapath.VerificationError, match="carries 160 of 100"):
        plan(TWO_WAYS, [bare(80), bare(80)])


def test_computed_costs_are_proved():
    case = plan_case(1)
    network = Network([link._replace(cost=math.sqrt(link.cost + 2)) for link in case.network.links])
    one, other = (plan(network, case.requests, method, each_way=case.each_way) for method in ("auto", "q3"))
    assert one.status == other.status == "optimal" and one.cost == pytest.approx(other.cost, rel=1e-9)


@METHODS
def test_the_active_path_is_the_cheaper_where_either_could_be(polska, method):
    requests = [Request("Gdansk", target, demand=2) for target in polska.nodes[1:7]]
    assert all(it.active.cost <= it.backup.cost for it in plan(polska, requests, method, capacity=99).results)
