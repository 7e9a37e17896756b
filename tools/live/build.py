"""Build the live course: JupyterLite, with the lessons, the exercises and tsedu ready."""

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import nbformat

from tools.live import packages

PAGE, WORKER = packages.HERE / "page", packages.HERE / "worker"
NOTEBOOKS = re.compile(r"(lessons|exercises)/[^/]+\.ipynb")
EXTENSIONS = Path(sys.prefix, "share", "jupyter", "labextensions")
KERNEL = EXTENSIONS / "@jupyterlite" / "pyodide-kernel-extension"
WIDGETS = EXTENSIONS / "@jupyter-widgets" / "jupyterlab-manager"

# Students' work is in the browser's database of this name. It must never change.
STORAGE = "tsedu"


def address(notebook: str, cell: str = "") -> str:
    """Where a notebook runs, from the top of the site. It opens at the cell with the id `cell`."""
    return f"live/lab/index.html?path={notebook}" + (f"#cell-id={cell}" if cell else "")


def for_the_browser(file: Path) -> str:
    """A notebook that asks for the browser's kernel, and whose stored outputs are trusted."""
    notebook = nbformat.read(file, as_version=4)  # joins lines of text, as a Jupyter server would
    kernel = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
    notebook["metadata"]["kernelspec"] = kernel
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell["metadata"]["trusted"] = True
    return json.dumps(notebook)


def add_extension(out: Path) -> str:
    """Copy in the course's own scripts, and give their folder's name in extensions/tsedu."""
    scripts = sorted([*PAGE.glob("*.js"), *WORKER.glob("*.js"), *WORKER.glob("*.py")])
    # Named by their sum, so that a browser's cache never mixes the scripts of two releases.
    version = packages.digest(b"".join(script.read_bytes() for script in scripts))[:12]
    folder = out / "extensions" / "tsedu" / version
    folder.mkdir(parents=True)
    for script in scripts:
        shutil.copy(script, folder)
    return version


def settings(release: str, at_the_start: list[str], scripts: str) -> dict[str, Any]:
    kernel = {
        "pyodideUrl": f"./extensions/tsedu/{scripts}/python.js",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {
            "indexURL": release or "./python/",
            "lockFileURL": "./python/pyodide-lock.json",
            # The kernel fetches jedi unless it is named here. IPython completes names without it.
            "packages": [*at_the_start, "jedi"],
        },
    }
    return {
        "appName": "tsedu",
        "exposeAppInBrowser": True,  # for the tests and the measurements
        "contentsStorageName": STORAGE,
        "settingsStorageName": STORAGE,
        # The address alone says which notebook opens, so the last visit's tabs are forgotten.
        "enableMemoryStorage": True,
        "workspacesStorageDrivers": ["memoryStorageDriver"],
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
        "settingsOverrides": {
            "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 3},
            "@jupyterlab/notebook-extension:tracker": {"kernelShutdown": True},
        },
    }


def jupyterlite(source: Path, out: Path) -> None:
    if not KERNEL.is_dir():
        raise click.ClickException('JupyterLite is not installed. Run: pip install -e ".[docs]"')
    options = {
        "apps": ["lab"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": True,  # or it would publish every extension in this environment
        "federated_extensions": [str(KERNEL), str(WIDGETS)],
        "output_dir": str(out),
    }
    config = json.dumps({"LiteBuildConfig": options})
    (source / "jupyter_lite_config.json").write_text(config, encoding="utf-8")
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=source, capture_output=True, text=True, check=False)
    if done.returncode:
        raise click.ClickException(f"JupyterLite's build failed.\n{done.stdout}{done.stderr}")


def build(root: Path, files: Collection[str], out: Path, pyodide: Path | str) -> None:
    """Make the folder `out` from `files`, which are named from `root`.

    `pyodide` is the address of Pyodide's release, or a folder of its files to copy into the site.
    """
    release, copies = (
        ("", packages.official_files(pyodide)) if isinstance(pyodide, Path) else (pyodide, {})
    )
    with TemporaryDirectory() as scratch:
        for name in filter(NOTEBOOKS.fullmatch, files):
            staged = Path(scratch, "files", name)
            staged.parent.mkdir(parents=True, exist_ok=True)
            staged.write_text(for_the_browser(root / name), encoding="utf-8")
        jupyterlite(Path(scratch), out.resolve())

    kernel = [w for w in (KERNEL / "static" / "pypi").glob("*.whl") if "widgets" not in w.name]
    at_the_start = packages.write_lock(
        out / "python", release, packages.library(root, files), kernel
    )
    for name, content in copies.items():
        (out / "python" / name).write_bytes(content)

    config = json.loads((out / "jupyter-lite.json").read_bytes())
    scripts = add_extension(out)
    config["jupyter-config-data"] |= settings(release, at_the_start, scripts)
    extension = {"name": "tsedu", "load": f"{scripts}/entry.js", "extension": "./extension"}
    config["jupyter-config-data"]["federated_extensions"].append(extension)
    (out / "jupyter-lite.json").write_text(json.dumps(config), encoding="utf-8")

    page = out / "lab" / "index.html"
    bar = (PAGE / "bar.html").read_text(encoding="utf-8")
    page.write_text(
        page.read_text(encoding="utf-8").replace("</body>", f"{bar}</body>"), encoding="utf-8"
    )
