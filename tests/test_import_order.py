"""Imports run one way, those inside functions included."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# A part imports only from itself and from those before it.
ORDER = """
conf
kernels/lattice kernels/reference kernels/torch_ops kernels/cpu kernels/gpu kernels/softmax kernels/backends
kernels/sparse kernels/samples kernels/selfcheck
engine/errors engine/base engine/languages engine/formats engine/packs engine/rules engine/construct engine/models
engine/wiring engine/experts engine/merge engine/bp engine/decode engine/scorers engine/search engine/results
engine/tricks engine/pipeline
train/corpus train/data train/indexes train/models train/fit train
eval
acrosser
""".split()  # noqa: SIM905
FOLDERS = {part.split("/")[0] for part in ORDER}
FILES = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")]
MODULES = {path.relative_to(ROOT).with_suffix("").as_posix().removesuffix("/__init__"): path for path in FILES}


def rank(module):
    return ORDER.index(max((part for part in ORDER if f"{module}/".startswith(f"{part}/")), key=len))


def imported(path):
    """Not those for type checking alone."""
    tree = ast.parse(path.read_text("utf-8"))
    tree.body = [
        node for node in tree.body if not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.dump(node.test))
    ]
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "acrosser":
            for name in node.names:
                parts = [*node.module.split("."), name.name]
                parts = parts[1:] if parts[1] in FOLDERS else parts
                yield next(m for m in ("/".join(parts), "/".join(parts[:-1])) if m in MODULES)


GRAPH = {module: set(imported(path)) - {module} for module, path in MODULES.items()}


@pytest.mark.parametrize("folder", sorted(FOLDERS))
def test_nothing_imports_what_comes_after_it(folder):
    own = [module for module in GRAPH if module.startswith(f"{folder}/")]
    assert own and [(a, b) for a in own for b in GRAPH[a] if rank(b) > rank(a)] == []


def test_modules_form_no_cycle():
    modules = {name: others for name, others in GRAPH.items() if MODULES[name].name != "__init__.py"}
    assert set(TopologicalSorter(modules).static_order()) >= modules.keys()


def test_the_engine_is_its_stages():
    assert {path.stem for path in (ROOT / "engine").glob("*.py")} == {"__init__", "errors", "pipeline"}
