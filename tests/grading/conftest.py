import contextlib
import functools
import threading
from types import SimpleNamespace

import pytest

from tests.grading import kit
from tests.grading.warm import WarmGrader
from tsedu.grading.authoring.student_copy import student_notebook
from tsedu.grading.checking.key import Key
from tsedu.grading.notebooks.cells import Notebook
from tsedu.grading.running import sandbox
from tsedu.grading.running.grader import Grader, Settings
from tsedu.grading.running.process import KeyWorkers


@pytest.fixture(autouse=True, scope="session")
def _no_job_summary():
    """These tests may themselves run on GitHub Actions."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("GITHUB_STEP_SUMMARY", raising=False)
        yield


@pytest.fixture(scope="session")
def _key_pool():
    with contextlib.ExitStack() as stack:
        yield functools.cache(
            lambda: stack.enter_context(contextlib.closing(KeyWorkers(1, 360, threading.Event())))
        )


@pytest.fixture(autouse=True, scope="module")
def _one_key_process(_key_pool):
    """Graders share a process for their keys. Commands run as subprocesses start their own."""
    shared = SimpleNamespace(solve=lambda *asked: _key_pool().solve(*asked), close=lambda: None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tsedu.grading.running.grader.KeyWorkers", lambda *settings: shared)
        yield


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    return Key(kit.save(tmp_path_factory.mktemp("key") / "quiz.ipynb", kit.QUIZ))


@pytest.fixture(scope="session")
def handout(key):
    return student_notebook(key)[0]


def grading(kind, key, timeout):
    settings = Settings(timeout=timeout, memory_mb=700, isolated=not sandbox.find_obstacle())
    with kind([key], settings) as grader:
        yield lambda cells: grader.grade("a.ipynb", Notebook.parse(kit.dumps(cells).encode()), key)


@pytest.fixture(scope="module")
def grade(key):
    """Grade cells in a new process, with tight limits."""
    yield from grading(Grader, key, timeout=3)


@pytest.fixture(scope="module")
def grade_harmless(key):
    """Grade cells that leave their process fit for the next notebook."""
    yield from grading(WarmGrader, key, timeout=60)


@pytest.fixture
def bubblewrap():
    if obstacle := sandbox.find_obstacle():
        pytest.skip(f"needs bubblewrap: {obstacle.reason}")
