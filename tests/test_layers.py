"""Who may import whom, as docs/internals/architecture.md draws it, and who may tell a request from a diverse set."""

import ast
import re
from collections import Counter

import pytest

from support import ROOT

TEXT = ["instances.errors", "instances.names", "instances.wording"]
MODEL = [*TEXT, "instances.model"]
RUNTIME = [*MODEL, "instances.runtime"]
CHECKING = ["validate.certificates", "validate.values", "validate.verifier"]
SEARCHING = ["instances", "combinatorial", "milp"]
SOLVING = [*SEARCHING, "validate", "methods", "answers", "certifying", "solving", "comparing", "explaining", "failures"]

MAY_IMPORT = {
    **dict.fromkeys(TEXT, (*TEXT, "instances.model.amounts")),
    "instances.model": MODEL,
    "instances.runtime": RUNTIME,
    "instances": ["instances"],
    "combinatorial": [*RUNTIME, "combinatorial"],
    "combinatorial.walks": ["instances", "combinatorial"],
    "milp": [*RUNTIME, "milp"],
    "milp.reference": ["instances", "milp"],
    "validate.certificates": [*MODEL, "validate.certificates"],
    "validate.verifier": [*MODEL, *CHECKING],
    "validate": ["instances", "validate"],
    "methods": [*SEARCHING, "methods"],
    "answers": [*RUNTIME, *CHECKING, "combinatorial", "answers"],
    "certifying": [*RUNTIME, "milp", "methods", "validate.certificates", "certifying"],
    **dict.fromkeys(["solving", "comparing", "explaining", "failures"], SOLVING),
    "batches": [*SOLVING, "batches", "version"],
    "planning": [*SOLVING, "batches", "planning"],
    "drawing": [*SOLVING, "drawing", "version"],
    "serving": [*SOLVING, "drawing", "serving"],
}
"""The longest name that fits a module decides. The command line and the package's own front may import anything."""

SOLVERS_OWN = [f"instances.model.{name}" for name in ("problem", "path_problem", "bans", "limits")]
NEVER = dict.fromkeys(["validate.certificates", "validate.verifier"], SOLVERS_OWN)
"""These two look a request's names up for themselves."""

FOLDERS = ["instances", "combinatorial", "milp", "validate"]
SOURCES = {
    **{path.relative_to(ROOT / "viapath"): path for path in (ROOT / "viapath").rglob("*.py")},
    **{path.relative_to(ROOT): path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")},
}
MODULES = {".".join(name.with_suffix("").parts): ast.parse(path.read_bytes()) for name, path in SOURCES.items()}


def within(module, layer):
    return f"{module}.".startswith(f"{layer}.")


def imports(tree):
    """What `viapath.instances` itself offers counts as the module that has it."""
    offered = {a.name: node.module for node in MODULES["instances.__init__"].body for a in getattr(node, "names", ())}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (offered[a.name] if node.module == "viapath.instances" else node.module for a in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_what_lies_below_it(layer):
    own = [name for name in MODULES if max((it for it in MAY_IMPORT if within(name, it)), key=len, default="") == layer]
    allowed = MAY_IMPORT[layer]
    used = {(name, other) for name in own for other in imports(MODULES[name]) if within(other, "viapath")}
    used = {(name, other.removeprefix("viapath.")) for name, other in used}
    assert own and {(name, other) for name, other in used if not any(within(other, it) for it in allowed)} == set()
    assert {(name, other) for name, other in used if other in NEVER.get(layer, ())} == set()


def test_every_module_has_its_layer():
    free = {name.partition(".")[0] for name in MODULES if not any(within(name, layer) for layer in MAY_IMPORT)}
    assert free == {"cli", "__init__", "__main__", "version"}


def test_only_reading_and_writing_tell_a_request_from_a_set():
    calls = ((name, node) for name, tree in MODULES.items() for node in ast.walk(tree) if isinstance(node, ast.Call))
    telling = Counter(
        name for name, call in calls if re.match(r"isinstance\(.*\b(Request|DiverseSet)\b", ast.unparse(call))
    )
    assert telling == {
        "instances.model.constraints": 2,
        "instances.model.diverse_set": 1,
        "validate.certificates.model": 1,
        "serving.commands": 1,
    }
