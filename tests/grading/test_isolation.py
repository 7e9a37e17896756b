"""Student code against files and a loopback server that the tests set up."""

import json
import socket
import subprocess
import sys
import uuid

import psutil
import pytest

from tests.grading.kit import answered, code, dumps, save, tsedu
from tsedu.app import course
from tsedu.grading.notebooks.cells import Notebook
from tsedu.grading.running import sandbox
from tsedu.grading.running.grader import Grader, Settings

PROBE = """
import json, os, pathlib, socket, subprocess, sys
def works(action):
    try:
        return bool(action())
    except OSError:
        return False
seen = {{name: works(pathlib.Path(path).read_bytes) for name, path in {files!r}.items()}}
seen["network"] = works(lambda: socket.create_connection(("127.0.0.1", {port}), 2))
seen["write outside"] = works(lambda: pathlib.Path({outside!r}).write_text("x"))
seen["write scratch"] = works(lambda: pathlib.Path("notes.txt").write_text("x"))
seen["given file"] = works(pathlib.Path("sales.csv").read_bytes)
seen["environment"] = "INSTRUCTOR_ONLY" in os.environ
stray = [sys.executable, "-c", "import time; time.sleep(60)", {tag!r}]
subprocess.Popen(stray, start_new_session=True)
why = json.dumps(seen)
"""


@pytest.fixture
def probe(key, handout, tmp_path, monkeypatch):
    """Grade a notebook that looks around. Give what it could do, and its surviving children."""
    monkeypatch.setenv("INSTRUCTOR_ONLY", "1")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    files = {
        "key": key.path,
        "bundled key": course.folder("solutions") / "03_autoregression.ipynb",
        "classmate": save(tmp_path / "class" / "other.ipynb", []),
        "home": save(tmp_path / "home" / "notes.ipynb", []),
    }
    given = save(tmp_path / "sales.csv", [])
    tag = uuid.uuid4().hex

    def run(isolated):
        with (
            socket.create_server(("127.0.0.1", 0)) as server,
            Grader([key], Settings(isolated=isolated, files=[given]), [tmp_path]) as grader,
        ):
            source = PROBE.format(
                files={name: str(path) for name, path in files.items()},
                port=server.getsockname()[1],
                outside=str(tmp_path / "class" / "new.txt"),
                tag=tag,
            )
            notebook = Notebook.parse(dumps(answered(handout, why=source)).encode())
            result = grader.grade("a.ipynb", notebook, key)
        assert (result.score, result.status) == (10, "graded")
        children = [p for p in psutil.process_iter(["cmdline"]) if tag in (p.info["cmdline"] or [])]
        survivors = psutil.wait_procs(children, timeout=5)[1]
        return {name for name, can in json.loads(result.items[-1].answer).items() if can}, survivors

    return run


def test_in_the_sandbox_only_the_scratch_folder_is_within_reach(bubblewrap, probe, tmp_path):
    assert probe(isolated=True) == ({"write scratch", "given file"}, [])
    assert not (tmp_path / "class" / "new.txt").exists()


def test_without_it_the_same_probe_gets_through_but_leaves_no_process(probe):
    reached, survivors = probe(isolated=False)
    assert reached >= {"key", "bundled key", "classmate", "home", "network", "write outside"}
    assert "environment" not in reached
    assert survivors == []


def test_a_secret_inside_pythons_own_folders_is_masked(bubblewrap):
    folder, file = sandbox.PACKAGE / "data", sandbox.PACKAGE / "cli.py"
    script = (
        f"import os; print(os.listdir({str(folder)!r}), os.path.isfile({str(file)!r}), "
        f"os.access({str(sandbox.PACKAGE)!r}, os.W_OK), os.access('/', os.W_OK))"
    )
    command = [*sandbox.Sandbox([folder, file]).wrapper(), sys.executable, "-c", script]
    assert subprocess.check_output(command, text=True).strip() == "[] False False False"


def test_the_lack_of_a_sandbox_is_said_once_or_refused(monkeypatch, key, tmp_path):
    monkeypatch.setattr(
        sandbox, "find_obstacle", lambda: sandbox.Obstacle("bubblewrap is not installed")
    )
    for name in "ab":
        save(tmp_path / "in" / f"{name}.ipynb", [code("1")])
    arguments = ["grade", tmp_path / "in", "--out", tmp_path / "out"]
    assert tsedu(*arguments).output.count("NOT isolated (bubblewrap is not installed)") == 1
    refused = tsedu(*arguments, "--sandbox", "require")
    assert (refused.exit_code, "cannot be isolated" in refused.output) == (1, True)
