from viapath import Result
from viapath.batches.pairing import paired
from viapath.instances.formats.requests.entries import Entry


def test_results_in_order_are_read_one_at_a_time():
    results = (Result(status="unknown", method="dp", id=name) for name in "abc")
    entry, result = next(paired([Entry("row 1", "a", {})], results))
    assert (entry.id, result.id, [unread.id for unread in results]) == ("a", "a", ["b", "c"])
