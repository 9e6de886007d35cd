"""The examples in the docstrings, the README and the docs."""

import doctest
import importlib
import pkgutil
import re
import shlex

import pytest

from support import ROOT, invoke, write

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
PACKAGES = ["viapath", *(f"viapath.{name}" for name in ("instances", "milp", "combinatorial", "validate"))]


def test_docstring_examples():
    walks = (pkgutil.walk_packages(importlib.import_module(name).__path__, f"{name}.") for name in PACKAGES)
    results = [
        doctest.testmod(importlib.import_module(name)) for name in {module.name for walk in walks for module in walk}
    ]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page):
    """A block with a title is a file, `pycon` is a doctest, and in `console` each viapath command is run.

    Its output must be what is shown, but for times. Blocks marked `sh` need a network or take long.
    """
    text, names = page.read_text(encoding="utf-8"), {}
    for kind, title, body in re.findall(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', text, re.M):
        if title:
            write(title, body)
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            names = example.globs
        elif kind == "console":
            for command, shown in re.findall(r"^\$ viapath (.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
                done = invoke(*shlex.split(command))
                assert done.code in (0, 1), done.output
                assert not shown.strip() or timeless(done.stdout) == timeless(shown)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def timeless(output):
    return re.sub(r'[\d.]+ m?s\b|"seconds": [\de.-]+|─+', "", output).split()


def test_the_reference_has_every_public_name():
    """An entry shows all of a package's `__all__`, unless it lists its members."""
    page, shown = (ROOT / "docs/reference/api.md").read_text(encoding="utf-8"), set()
    for package, members in re.findall(r"^::: (\S+)(?:\n +options:\n +members: \[(.*)\])?", page, re.M):
        shown.update(members.split(", ") if members else importlib.import_module(package).__all__)
    assert {name for package in PACKAGES for name in importlib.import_module(package).__all__} == shown


def test_the_pages_that_the_source_names_exist():
    folders = ("viapath", "instances", "milp", "combinatorial", "validate", "benchmarks")
    sources = (file.read_text(encoding="utf-8") for folder in folders for file in (ROOT / folder).rglob("*.py"))
    named = {page for source in sources for page in re.findall(r"docs/[\w/-]+\.md", source)}
    assert {page for page in named if not (ROOT / page).exists()} == set()


def test_each_benchmark_has_one_place():
    from benchmarks.__main__ import PARTS

    marks = re.findall(r"<!-- (\S+) -->", (ROOT / "docs/benchmarks.md").read_text(encoding="utf-8"))
    assert sorted(marks[::2]) == sorted(PARTS.keys() - {"beside"})
    assert set(marks[1::2]) == {"end"}
