"""The wheel, built from the sdist, is a whole course in a new environment far from the checkout."""

import csv
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow
CHECKOUT = Path(__file__).parents[1]
SET = "03_autoregression.ipynb"


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env={**environment, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def link_or_copy(source, target):
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def files_in(folder):
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        name.as_posix()
        for name in names
        if not any(step == "__pycache__" or step.startswith(".") for step in name.parts)
    }


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    place = tmp_path_factory.mktemp("wheel") / "far away"
    place.mkdir()
    return place


@pytest.fixture(scope="module")
def wheel(place):
    # `build` makes the sdist, and then the wheel from that alone.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", place, CHECKOUT, cwd=place)
    (wheel,) = place.glob("*.whl")
    return wheel


@pytest.fixture(scope="module")
def scripts(place, wheel):
    """The commands' folder of a new environment that has the wheel."""
    root = place / "new env"
    venv.create(root, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": str(root), "platbase": str(root)})
    scripts = Path(paths["scripts"])
    pip = [sys.executable, "-m", "pip", "--python", root]
    run(*pip, "install", "--no-index", "--no-deps", wheel, cwd=place)
    # Borrow all but tsedu from the running environment, to spare a download. A .pth file would
    # not do: the grader's sandbox shows student code its own environment alone.
    for source in {Path(sysconfig.get_path(kind)).resolve() for kind in ("purelib", "platlib")}:
        shutil.copytree(
            source,
            paths["purelib"],
            ignore=shutil.ignore_patterns("*tsedu*"),
            copy_function=link_or_copy,
            dirs_exist_ok=True,
        )
    return scripts


def test_the_wheel_holds_the_package_the_course_and_the_licences(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    expected = {f"tsedu/{name}" for name in files_in(CHECKOUT / "tsedu")}
    for part in ("lessons", "exercises", "solutions"):
        assert SET in files_in(CHECKOUT / part)
        expected |= {f"tsedu/_course/{part}/{name}" for name in files_in(CHECKOUT / part)}
    metadata = {name for name in names if ".dist-info/" in name}
    assert names - metadata == expected
    assert "tsedu/py.typed" in names
    assert {"LICENSE", "LICENSE-lessons.md"} <= {Path(name).name for name in metadata}


def test_the_new_environment_uses_the_wheels_own_code_course_and_data(place, scripts):
    code = (
        "import tsedu, tsedu.app.course\n"
        "print(tsedu.__file__, tsedu.app.course.folder('solutions'), sep='\\n')\n"
        "print(tsedu.datasets.load('air_passengers').iloc[0])"
    )
    package, solutions, january_1949 = run(scripts / "python", "-c", code, cwd=place).splitlines()
    assert Path(package).resolve().is_relative_to(place.resolve())
    assert Path(solutions).is_relative_to(place.resolve())
    assert float(january_1949) == 112


def test_the_course_is_copied_out_and_graded_with_the_bundled_key(place, scripts):
    tsedu, mine = scripts / "tsedu", place / "my course"
    run(tsedu, "copy", mine, "--solutions", cwd=place)
    for part in ("lessons", "exercises", "solutions"):
        assert files_in(mine / part) == files_in(CHECKOUT / part)

    run(tsedu, "grade", mine / "solutions" / SET, "--out", "my marks", cwd=place)
    with (place / "my marks/grades.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert float(row["score"]) == float(row["max_score"]) > 0
