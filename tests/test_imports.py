"""Imports run one way through the layers, and the heavy ones wait until they are needed."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import tsedu

PACKAGE = Path(__file__).parents[1] / "tsedu"
LIBRARY = ["concepts", "core", "data", "engine", "models"]
LAYERS = [*LIBRARY, "display", "widgets", "app", "grading", "cli", "__main__"]
# Inside these packages too, a part imports only from those before it.
ORDER_WITHIN = {
    "models": "processes correlation transforms decomposition outliers regressors forecasting "
    "diagnostics fitting smoothing selection two_series",
    "data.reader": "errors assumptions table numbers dates cells layout read",
    "core.calendar": "grid parser labels axis",
    "core.calendar.parser": "words cells stamps spellings formats whole_column dates",
    "grading": "errors notebooks checking authoring classwork running reports platforms commands "
    "gradescope",
}
MATHEMATICS = set(LIBRARY) - {"data"}  # one series is read from matplotlib's sample files
INTERFACE = {"matplotlib", "ipywidgets", "IPython"}
ORACLES = {"statsmodels", "statsforecast", "rpy2"}


def imported_names(source, package):
    """The full dotted name of all that is imported, at any depth, with its line."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node.lineno) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((f"{module}.{alias.name}", node.lineno) for alias in node.names)
        elif (
            isinstance(node, ast.Call)
            and ast.unparse(node.func).endswith("import_module")
            and isinstance(node.args[0], ast.Constant)
        ):
            yield resolve_name(node.args[0].value, package), node.lineno


def is_allowed(name, layer):
    library, _, rest = name.partition(".")
    if library != "tsedu":
        return library not in ORACLES and not (layer in MATHEMATICS and library in INTERFACE)
    if layer == "__init__":
        return True
    source = rest.partition(".")[0]
    if source in set(tsedu.__all__) - set(LAYERS):
        source = LIBRARY[-1]
    elif source not in LAYERS and source != "__version__":
        source = "widgets"  # the top of the package gathers every layer as far as this one
    return source not in LAYERS[LAYERS.index(layer) + 1 :]


def runs_upward_within_a_package(name, path):
    for package, parts in ORDER_WITHIN.items():
        order = [f"tsedu.{package}.{part}." for part in parts.split()]
        importer = ".".join(["tsedu", *path.with_suffix("").parts])
        here, there = (
            [i for i, part in enumerate(order) if f"{module}.".startswith(part)]
            for module in (importer, name)
        )
        if here and there > here:
            return True
    return False


def layer_of(path):
    return path.parts[0].removesuffix(".py")


def forbidden_imports(source, path):
    package = ".".join(["tsedu", *path.parent.parts])
    return [
        f"tsedu/{path.as_posix()}:{line} imports {name}"
        for name, line in imported_names(source, package)
        if not is_allowed(name, layer_of(path)) or runs_upward_within_a_package(name, path)
    ]


def modules():
    return [path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("*.py"))]


def test_every_module_has_its_layer():
    assert {layer_of(path) for path in modules()} - set(LAYERS) == {"__init__"}


@pytest.mark.parametrize("package", ["models", "data.reader", "grading"])
def test_every_part_of_a_package_has_its_place(package):
    parts = {path.stem for path in PACKAGE.joinpath(*package.split(".")).glob("[!_]*")}
    assert parts == set(ORDER_WITHIN[package].split())


def test_the_root_has_at_most_nine_folders():
    assert len({path.parts[0] for path in modules() if len(path.parts) > 1}) <= 9


def test_imports_run_one_way():
    found = [
        fault
        for path in modules()
        for fault in forbidden_imports((PACKAGE / path).read_text(encoding="utf-8"), path)
    ]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("path", "source", "allowed"),
    [
        ("engine/a.py", "from tsedu.core.arima import ARIMA", True),
        ("core/a.py", "from . import checks", True),
        ("display/a.py", "import matplotlib.pyplot", True),
        ("grading/a.py", "import tsedu", True),
        ("core/a.py", "from tsedu import __version__", True),
        ("core/a.py", "def f():\n    from tsedu.models.fitting import fit", False),
        ("core/a.py", "from ..models import fitting", False),
        ("core/__init__.py", "from .. import grading", False),
        ("core/a.py", "importlib.import_module('tsedu.display')", False),
        ("core/a.py", "import tsedu as ts", False),
        ("models/a.py", "from matplotlib import pyplot", False),
        ("display/a.py", "from tsedu import fit", True),
        ("display/a.py", "from tsedu import widgets", False),
        ("engine/a.py", "from tsedu import fit", False),
        ("concepts/a.py", "from tsedu.engine.problem import Problem", False),
        ("models/forecasting/a.py", "from tsedu.models.fitting.result import Fit", False),
        ("grading/running/a.py", "from ..checking import key", True),
        ("grading/checking/a.py", "from ..running import worker", False),
        ("data/reader/table.py", "from tsedu.data.reader.layout.axis import a", False),
        ("app/course.py", "import tsedu.grading", False),
        ("grading/a.py", "import statsmodels.api", False),
    ],
)
def test_the_rule_itself(path, source, allowed):
    assert (not forbidden_imports(source, Path(path))) == allowed


@pytest.mark.parametrize("module", ["tsedu", "tsedu.cli"])
def test_importing_loads_nothing_heavy(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert module in loaded
    heavy = {"matplotlib.pyplot", "ipywidgets", "tsedu.grading", "nbformat", "jupyterlab"}
    heavy |= {"scipy.signal", "scipy.optimize", "scipy.stats", "scipy.ndimage"}
    assert not loaded & (heavy | ORACLES)


def test_a_student_s_notebook_loads_only_what_checks_an_answer():
    code = "import sys; from tsedu.grading import Exercises; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    parts = {name.split(".")[2] for name in loaded if name.startswith("tsedu.grading.")}
    assert parts == {"errors", "notebooks", "checking"}


@pytest.mark.parametrize("package", [tsedu, tsedu.widgets])
def test_a_stub_lists_the_exports_for_editors_and_for_python_alike(package):
    # lazy_loader opens it in the machine's own encoding, so it must be ASCII.
    stub = Path(package.__file__ + "i").read_text(encoding="ascii")
    imports = [node for node in ast.parse(stub).body if isinstance(node, ast.ImportFrom)]
    # A type checker exports only what a stub imports `as` itself.
    assert sorted(alias.asname for node in imports for alias in node.names) == package.__all__
    for name in package.__all__:
        assert getattr(package, name).__name__.rpartition(".")[2] == name
