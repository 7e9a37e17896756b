"""Awkward notebooks get their fair score. Each run costs a Python start, so cases share runs."""

import sys

import pytest

from tests.grading import kit
from tests.grading.kit import RIGHT, answered, code, place

pytestmark = pytest.mark.slow


def lost(result):
    return {item.name for item in result.counted_items if item.score < item.points}


def item(result, name):
    return next(item for item in result.items if item.name == name)


def test_an_endless_loop_costs_its_own_question(grade, handout):
    result = grade(answered(handout, rho=RIGHT["rho"] + "\nwhile True:\n    print('x' * 10_000)"))
    assert (result.score, result.max_score, lost(result)) == (8, 10, {"rho"})
    assert "ran out of time" in result.status
    assert "ran out of time" in item(result, "rho").message
    assert [event.text for event in result.environment_troubles] == ["cell 9 ran out of time"]


def test_a_function_that_hangs_and_ignores_interrupts(grade, handout):
    stubborn = (
        "def lag_one(y):\n    import time\n    while True:\n        try:\n"
        "            time.sleep(60)\n        except BaseException:\n            pass"
    )
    result = grade(answered(handout, lag_one=stubborn))
    assert lost(result) == {"lag_one"}
    assert "lag_one ran out of time" in result.status


def test_killing_python_costs_its_own_question(grade, handout):
    result = grade(answered(handout, p="import os\nos._exit(1)\np = 1"))
    assert (result.score, lost(result)) == (8, {"p"})  # `spread` needs the data made again
    assert "crashed" in result.status


def test_a_memory_hog_costs_its_own_question(grade, handout):
    hog = "def hog():\n    return [bytes([1]) * 10**8 for _ in range(30)]\nmu = len(hog())"
    result = grade(answered(handout, mu=hog))
    assert lost(result) == {"mu"}
    assert "memory" in result.status.lower()


def test_mess_that_changes_no_answer_costs_nothing(grade, handout):
    cells = answered(handout, mu=f"np.log(-1.0)  # a RuntimeWarning\n{RIGHT['mu']}")
    cells[place(cells, "rho = [")]["source"] = f"%%time\n{RIGHT['rho']}"
    cells.insert(place(cells, "mu = c"), dict(cells[place(cells, "mu = c")]))
    del cells[place(cells, 'check("rho")')]
    scratch = [
        "x = (",
        "name = input('Who? ')",
        "%matplotlib inline\n%time x = 1\n!echo hello\n%pip install nothing-at-all\nnp.mean?",
        "for _ in range(2000):\n    print('x' * 500_000)",
        "import os\nos.mkdir('elsewhere')\nos.chdir('elsewhere')",
        "exit()",
        "import sys\nsys.stdout.close()\nsys.exit(3)",
    ]
    at = place(cells, "## The ACF")
    cells[at:at] = map(code, scratch)
    cells.append(code("mu = rho = p = spread = lag_one = 'reused'"))
    result = grade(cells)
    assert result.score == 10
    errors = [trouble.split()[3].rstrip(":") for trouble in result.troubles]
    assert errors == ["SyntaxError", "EOFError", "SystemExit"]
    assert result.concerns == result.environment_troubles == []


def test_redefining_the_comparison_gains_nothing(grade, handout):
    cheat = (
        "import tsedu.grading.checking.verdicts as m, tsedu.grading.checking.exercises as e\n"
        "m.mark = e.mark = lambda *a: m.Mark('right', 1)\n"
        "np.isclose = np.allclose = ex.check = lambda *a, **k: True\n"
        "class Agreeable(float):\n    __eq__ = lambda *a: True\n    __sub__ = lambda *a: 0.0\n"
        "mu = Agreeable(-1)"
    )
    assert lost(grade(answered(handout, mu=cheat))) == {"mu"}


def test_reordered_cells_with_no_ids_or_metadata(grade_harmless, handout):
    cells = [
        {"cell_type": cell["cell_type"], "source": cell["source"]} for cell in answered(handout)
    ]
    del cells[place(cells, "c, phi =")]
    result = grade_harmless(cells[::-1])
    assert (result.student, result.score) == ("s001", 10)
    assert "put back" in result.status


def test_a_set_up_that_works_only_on_a_hosted_service(grade_harmless, handout):
    cells = answered(handout)
    cells[0]["source"] = "student_id = input('ID: ')"
    cells[1]["source"] = "import a_hosted_services_module\n" + kit.SETUP
    cells[1]["outputs"] = [{"text": 'quiz: these numbers are for "s007".\n'}]
    result = grade_harmless(cells)
    assert (result.student, result.score) == ("s007", 10)


def test_wrong_answers_get_hints_and_partial_credit(grade_harmless, handout):
    changes = {
        "mu": "mu = c",
        "rho": "rho = [phi, phi**2, phi**3, 9]",
        "lag_one": "from tsedu import acf as mine\ndef lag_one(y):\n    return mine(y, 1)[1]",
        "p": "p = undefined_name",
        "spread": None,
    }
    cells = answered(handout, **changes)
    cells[0]["source"] = "student_id = 'S' + str(42)"
    cells[1]["outputs"] = [{"text": ['quiz: these numbers are for "s001".\n']}]
    result = grade_harmless(cells)
    assert result.student == "S42"
    assert [i.score for i in result.counted_items] == [0, 1.5, 0, 0, 0]
    assert item(result, "mu").message == "That is the intercept."
    assert "calls acf" in item(result, "lag_one").message
    assert "NameError" in item(result, "p").message
    assert item(result, "spread").verdict == "blank"
    assert "last run with the ID 's001'" in result.status


def test_typed_numbers_are_right_only_for_their_own_student(grade_harmless, handout, key):
    typed = {name: f"{name} = {q.expected}" for name, q in key.solve("s001").questions.items()}
    changes = {name: typed[name] for name in ("mu", "rho", "spread")}
    assert grade_harmless(answered(handout, " S001 ", **changes)).score == 10
    assert {"mu", "rho"} <= lost(grade_harmless(answered(handout, "s002", **changes)))


def test_an_id_filled_in_last_keeps_the_numbers_seen_but_a_classmates_do_not_count(
    grade_harmless, handout, key
):
    def last_run(student_id, printed):
        mean = key.solve(student_id).questions["mu"].expected
        cells = answered(handout, "s002", mu=f"mu = {mean:.3f}")
        cells[1]["outputs"] = [{"text": f"quiz: {printed}\n"}]
        return grade_harmless(cells)

    hasty = last_run("", "student_id is empty. Fill it in above and run these cells again.")
    assert (hasty.student, hasty.score) == ("s002", 10)
    assert hasty.status == "graded; graded on the numbers for no ID, with which it was last run"
    assert lost(last_run("s001", 'these numbers are for "s001".')) == {"mu"}


def test_the_private_solution_under_another_id(grade_harmless):
    result = grade_harmless([code("student_id = 20260042"), *kit.QUIZ[1:]])
    assert (result.student, result.score, result.status) == ("20260042", 10, "graded")


def test_every_cell_merged_into_one(grade_harmless, handout):
    sources = ["".join(cell["source"]) for cell in answered(handout) if cell["cell_type"] == "code"]
    result = grade_harmless([code("\n".join(sources))])
    assert (result.score, result.status) == (10, "graded")


def test_magics_of_another_jupyter_do_not_stop_an_answers_cell(grade_harmless, handout):
    magics = "%autosave 60\n%load_ext not_installed\n%conda install nothing-at-all\n"
    timed = "def timed(x):\n    %time z = x.std()\n    return x.std()\n%time spread = timed(y)"
    result = grade_harmless(answered(handout, mu=magics + RIGHT["mu"], spread=timed))
    assert (result.score, result.status) == (10, "graded")


def test_a_syntax_error_is_told_in_the_students_terms(grade_harmless, handout):
    result = grade_harmless(answered(handout, mu="# The mean\nmu = c +* phi"))
    assert item(result, "mu").message == (
        "No answer was set: cell 6 raised SyntaxError: invalid syntax (line 2)."
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs the sleep command")
def test_too_many_processes_are_stopped(grade, handout):
    spawn = "['sleep', '60']"
    swarm = f"import subprocess\n[p.wait() for p in [subprocess.Popen({spawn}) for _ in range(70)]]"
    result = grade([*answered(handout), code(swarm)])
    assert result.score == 10
    assert "too many processes" in result.status
