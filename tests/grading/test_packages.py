"""However the instructor's packages were installed, student code gets them and nothing more."""

import os
import subprocess
import sys
import threading
import venv
from pathlib import Path

import pytest

from tsedu.grading.running import sandbox
from tsedu.grading.running.process import StartFailed, Worker

# Builds the sandbox in a Python that has these packages. The real tsedu and tsedu.grading are
# stood in for by their paths alone, which spares the imports of NumPy and pandas.
INSTRUCTOR = """
import os, subprocess, sys, types
for name in ("tsedu", "tsedu.grading"):
    module = sys.modules[name] = types.ModuleType(name)
    module.__path__ = [os.path.join(sys.argv[1], *name.split(".")[1:])]
    module.__file__ = os.path.join(module.__path__[0], "__init__.py")
from tsedu.grading.running import sandbox
command = [*sandbox.Sandbox([]).wrapper(), sys.executable, "-P", "-c", sys.argv[2]]
sys.exit(subprocess.call(command, env=sandbox.environment(sandbox.SCRATCH)))
"""


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def install(folder, name):
    write(folder / f"{name}-1.0.dist-info" / "METADATA")
    write(folder / f"{name}.py")
    return folder


def test_packages_from_anywhere_show_but_the_work_beside_them_does_not(bubblewrap, tmp_path):
    venv.create(tmp_path / "env", system_site_packages=True, symlinks=True)
    site = Path("lib", "python{}.{}".format(*sys.version_info), "site-packages")
    home, project = tmp_path / "home", tmp_path / "project"
    user_site = install(tmp_path / "other disk" / site, "by_user")
    install(home, "at_home")
    (home / ".local").symlink_to(tmp_path / "other disk")
    inherited = install(tmp_path / "inherited", "by_pth")
    write(tmp_path / "env" / site / "inherited.pth", str(inherited))
    write(user_site / "editable.pth", str(project))
    write(project / "editable" / "__init__.py")
    (user_site / "linked").symlink_to(write(tmp_path / "store" / "linked" / "__init__.py").parent)
    secrets = [
        write(project / "week3.ipynb"),
        write(project / "week3.py"),
        write(home / "marks.csv"),
        write(inherited / "tsedu" / "_course" / "solutions" / "01.ipynb"),
    ]
    student = (
        "import os, by_user, by_pth, by_target, editable, linked\n"
        f"print(list(filter(os.path.exists, {list(map(str, secrets))})))"
    )
    paths = [install(tmp_path / "target", "by_target"), home, project]
    outcome = subprocess.run(
        [tmp_path / "env" / "bin" / "python", "-c", INSTRUCTOR, sandbox.PACKAGE, student],
        env={
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "PYTHONPATH": os.pathsep.join(map(str, paths)),
        },
        cwd=project,
        capture_output=True,
        text=True,
    )
    assert outcome.stdout == "[]\n", outcome.stderr


@pytest.mark.parametrize(
    ("program", "advice"),
    [
        ("import not_installed", ["--sandbox"]),
        ("raise MemoryError", ["--memory"]),
        ("raise ValueError", []),
    ],
)
def test_a_failed_start_gets_the_advice_that_fits(program, advice):
    command = [sys.executable, "-c", program]
    worker = Worker(command, os.environ, threading.Event(), memory_mb=500, isolated=True)
    with pytest.raises(StartFailed, match=r"Its last words: \w+Error") as failure:
        worker.wait_until_ready()
    worker.close()
    assert [
        option for option in ("--memory", "--sandbox") if option in str(failure.value)
    ] == advice
