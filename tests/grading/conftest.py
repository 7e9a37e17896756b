import pytest

from tests.grading import kit
from tsedu.grading.assign import student_notebook
from tsedu.grading.grader import Grader, Settings
from tsedu.grading.key import Key
from tsedu.grading.notebooks import Notebook
from tsedu.grading.running import sandbox


@pytest.fixture(autouse=True, scope="session")
def _no_job_summary():
    """These tests may themselves run on GitHub Actions."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("GITHUB_STEP_SUMMARY", raising=False)
        yield


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    return Key(kit.save(tmp_path_factory.mktemp("key") / "quiz.ipynb", kit.QUIZ))


@pytest.fixture(scope="session")
def handout(key):
    return student_notebook(key)[0]


@pytest.fixture(scope="session")
def grader(key):
    settings = Settings(timeout=3, memory_mb=700, isolated=not sandbox.obstacle())
    with Grader([key], settings) as grader:
        yield grader


@pytest.fixture
def grade(grader, key):
    return lambda cells: grader.grade("a.ipynb", Notebook.parse(kit.dumps(cells).encode()), key)


@pytest.fixture
def bubblewrap():
    if reason := sandbox.obstacle():
        pytest.skip(f"needs bubblewrap: {reason}")
