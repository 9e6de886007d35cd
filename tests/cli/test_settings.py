import json
from pathlib import Path

import pytest

from support import invoke, write
from viapath import InputError

LINKS = "Ref,Near site,Far site,km,Trench,Status\nK1,a,b,1,T1,Retired\nK2,a,b,2,T2,Up\nK3,a,b,3,T2,Up\nK4,a,b,4,T3,Up\n"
AS_TYPED = """
column = ["id=Ref", "source=Near site", "target=Far site", "srlg=Trench"]
where = "Status!=Retired"
"""
AS_TABLES = """
[column]
id = "Ref"
source = "Near site"
target = "Far site"
srlg = ["Trench"]
[where]
"km >" = 1
"""


@pytest.fixture(autouse=True)
def inventory(own_folder):
    write("n.csv", LINKS)


def paths(settings, *more):
    write("s.toml", settings)
    result = json.loads(invoke("solve", "n.csv", "a", "b", "--json", "--settings", "s.toml", *more).stdout)
    return " ".join(link for role in ("active", "backup") if result[role] for link in result[role]["links"])


@pytest.mark.parametrize("settings", [AS_TYPED, AS_TABLES])
def test_settings_stand_for_flags(settings):
    assert paths(f"srlg = true\ntime_limit = 60\njobs = 1\n{settings}") == "K2 K4"


@pytest.mark.parametrize(
    ("setting", "typed", "links"),
    [
        ('protect = "none"', [], "K2"),
        ('protect = "none"', ["--protect=link"], "K2 K3"),
        ("srlg = true", ["--no-srlg"], "K2 K3"),
        ('avoid-link-id = ["K2"]', ["--avoid-link-id", "K3"], "K2 K4"),
        ("", ["--where", "Status=Retired", "--protect", "none"], "K1"),
        ("", ["--where", "km>2"], "K3 K4"),
        ("", ["--column", "unused=Ref"], "2 3"),
        ("at-least = {km = 3}", [], "K3 K4"),
        ('protect = "none"\nsolve = {protect = "link"}\nbatch = {protect = "none"}', [], "K2 K3"),
    ],
)
def test_the_command_line_overrules_a_commands_table_and_that_the_top(setting, typed, links):
    assert paths(f"{setting}\n{AS_TYPED}", *typed) == links


def test_one_file_serves_every_command():
    write("r.csv", "From,To,Keep off\na,b,K2\n")
    write("s.toml", "srlg = true\n" + AS_TYPED.replace('"id=Ref"', '"id=Ref", "avoid_links=Keep off"'))
    for command in ("batch n.csv r.csv -o o.jsonl", "verify n.csv r.csv o.jsonl", "info n.csv", "impact n.csv o.jsonl"):
        done = invoke(*command.split(), "--settings=s.toml")
        assert done.code == 0 and "note" not in done.stderr
    assert json.loads(Path("o.jsonl").read_text())["backup"]["links"] == ["K4"]
    done = invoke("plot", "n.csv", "o.jsonl", "-o", "p.html", "--settings", "s.toml")
    assert Path("p.html").exists() and "note on s.toml: --srlg has no effect" in done.stderr


def test_a_sheets_settings_also_serve_requests_in_json_but_no_other_sheet():
    write("s.toml", AS_TYPED.replace('"id=Ref"', '"id=Ref", "avoid_links=Keep off"'))
    write("r.jsonl", '{"source": "a", "target": "b", "avoid_links": ["K2"]}')
    done = invoke("batch", "n.csv", "r.jsonl", "--format", "jsonl", "--settings", "s.toml")
    assert json.loads(done.stdout)["active"]["links"] == ["K3"]
    with pytest.raises(InputError, match='no column "Keep off"'):
        invoke("batch", "n.csv", write("r.csv", "From,To,Keep of\na,b,K2\n"), "--settings", "s.toml")


def test_a_file_is_named_from_the_folder_of_the_settings():
    Path("project").mkdir()
    write("project/s.toml", f'{AS_TYPED}\n[export]\nout = "model.lp"')
    invoke("export", "n.csv", "a", "b", "--settings", "project/s.toml")
    assert Path("project/model.lp").exists()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (
            "colum = []\nprotec = 1",
            'no command has the option "colum". Did you mean "column"\\? No command has the option "protec"',
        ),
        ("[info]\nsrlg = true", 'info has no option "srlg"'),
        ('srlg = "yes"', "srlg must be true or false"),
        ('time-limit = "soon"', "time-limit: 'soon' is not a valid float"),
        ('protect = ["node"]', "protect takes a text or a number"),
        ('via-link = ["a", "b"]', "via-link takes lists of 2 names"),
        ("cost = Route km", r"not valid TOML \(.*line 1"),
    ],
)
def test_a_mistake_is_refused_with_the_files_name(settings, cause):
    with pytest.raises(InputError, match=f"s.toml: {cause}"):
        paths(settings)


def test_a_misspelt_condition_is_never_passed_over():
    with pytest.raises(InputError, match='no column "Stauts"'):
        paths(AS_TYPED.replace("Status", "Stauts"))


def test_one_refusal_covers_the_network_and_the_requests():
    with pytest.raises(InputError, match=r"source=Near site.* Also, r\.csv.*via=Must visit"):
        invoke("batch", "n.csv", write("r.csv", "From,To,Must visit\na,b,\n"))
