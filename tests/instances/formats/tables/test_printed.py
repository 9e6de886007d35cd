import pytest

from support import write
from viapath import InputError, Request, read, read_requests

PSQL = " id | source | target | cost\n----+--------+--------+-----\n    | a, b | c | 4\n  7 | c | d | 5\n"


@pytest.mark.parametrize(
    "content",
    [
        "# Links\n\n| **From** | To | km |\n|:--|:-:|--:|\n| a, b | `c` | 4 |\n| c | d | 5 |\n",
        "From | To | km\n-|-|-\na, b | c | 4\nc | d | 5",
        PSQL + "(2 rows)\n\n",
        "+--+--+--+\n| src | dst | km |\n+--+--+--+\n| a, b | c | 4 |\n| c | d | 5 |\n+--+--+--+\n2 rows in set",
        "┌─┬─┬─┐\n│ src │ dst │ km │\n├─┼─┼─┤\n│ a, b │ c │ 4 │\n│ c │ d │ 5 │\n└─┴─┴─┘\n",
    ],
)
def test_a_printed_table_is_read_without_a_note(content):
    network = read(write("n.txt", content))
    assert [link[1:4] for link in network.links] == [("a, b", "c", 4), ("c", "d", 5)] and not network.notes


def test_prose_around_it_is_named_and_requests_may_be_printed_too():
    network = read(write("n.md", "Our links, from and to:\n\n| From | To | km |\n|---|---|---|\n| a\\|b | c | 1 |\n"))
    assert network.nodes == ("a|b", "c") and "line 1" in network.notes[0]
    path = write("r.md", "| source | target | via |\n|---|---|---|\n| c | a\\|b | |\n")
    assert read_requests(path, network) == [Request("c", "a|b", id="1")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(PSQL + "(3 rows)", "line 5: 3 rows are declared"), (PSQL + " 8 | d | e | x", "line 5: the cost")],
)
def test_errors_name_the_files_own_line(content, cause):
    with pytest.raises(InputError, match=cause):
        read(write("n.txt", content))
