"""What students are handed, and what `verify` tells an author."""

import json
import re

import nbformat
import pytest

from tests.grading.kit import QUIZ, answered, code, hidden, markdown, place, save, solution, tsedu
from tsedu.grading.checking.handout import Handout


def run(cells):
    variables = {"__name__": "__main__"}
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), variables)
    return variables


def edited(text, source):
    cells = list(QUIZ)
    cells[place(cells, text)] = code(source)
    return cells


def test_a_private_copy_holds_nothing_of_the_key(handout):
    nbformat.validate(json.loads(handout))
    packed = re.search(r'load\(\\"(.*?)\\"', handout)[1]
    contents = Handout.loads(packed)
    text = handout.replace(packed, "") + json.dumps(contents.forms)
    secrets = ["1 - phi", "arange", "intercept", "swordfish", "0.8125", "ARIMA", "pacf", "unseen"]
    assert [s for s in [*secrets, "expectations", "cuts off", "author", "BEGIN"] if s in text] == []
    assert contents.forms["p"] == {"question": {"name": "p", "kind": "order"}, "size": 1}
    assert contents.forms["rho"] == {"question": {"name": "rho", "kind": "number"}, "size": None}
    assert len(contents.forms["lag_one"]["question"]["inputs"]) == 1
    assert set(contents.pools["mystery"]) == {"label", "versions"}


@pytest.mark.parametrize("student_id", ["", "s001", "s002", "Étudiant 7"])
def test_a_private_copy_alone_gives_the_data_of_the_key(handout, key, student_id):
    y = run(answered(handout, student_id))["y"]
    assert y.std() == key.solve(student_id).questions["spread"].expected


def test_private_checks_say_the_same_of_right_and_wrong(handout, capsys):
    run(answered(handout))
    right = capsys.readouterr().out
    run(answered(handout, mu="mu = c", rho="rho = [0, 0]", p="p = 7"))
    assert capsys.readouterr().out == right
    assert "● mu: the form is fine" in right
    assert "passes the public examples" in right


def test_private_checks_catch_blanks_forms_and_examples(handout, capsys):
    run(json.loads(handout)["cells"])
    assert capsys.readouterr().out.count("not answered yet") == 6
    run(answered(handout, mu="mu = [1, 2]", p="p = 1.5", lag_one="def lag_one(y):\n    return 0"))
    assert re.findall(r"✗ (\w+)", capsys.readouterr().out) == ["mu", "lag_one", "p"]


def test_a_private_function_with_no_example_is_told_from_its_stub(tmp_path, capsys):
    check = hidden('ex.function("lag_one", [(np.arange(4.0),)])', 'ex.check("lag_one")')
    tsedu(
        "assign",
        save(tmp_path / "quiz.ipynb", edited("examples=", check)),
        "--out",
        tmp_path / "out",
    )
    handout = (tmp_path / "out" / "quiz.ipynb").read_text(encoding="utf-8")
    run(answered(handout, lag_one=None))
    assert "lag_one: not answered yet" in capsys.readouterr().out
    run(answered(handout))
    assert "lag_one: the form is fine" in capsys.readouterr().out


def test_a_bundled_check_gives_the_hint_and_shows_nothing_else(capsys):
    variables = run(
        [code('from tsedu.grading import Exercises\nex = Exercises("03_autoregression", 7)')]
    )
    capsys.readouterr()
    exec('process_mean = ex.rng("by hand").integers(2, 10); ex.check("process_mean")', variables)
    assert capsys.readouterr().out.replace("\n  ", " ") == (
        "✗ process_mean: not right yet. That is the intercept. It is added at every step, and "
        "each addition lingers. Reread “The mean is not the intercept”. "
        'Stuck? Run ex.hint("process_mean"), or ex.solution("process_mean").\n'
    )


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (edited("mu = c", "### BEGIN SOLUTION\nmu = 1"), "cell 5: “### END SOLUTION” is missing"),
        (edited("mu = c", "mu = 1\n### END SOLUTION"), "does not pair up"),
        (edited("mu = c", "### BEGIN SOLUTON\nmu = 1"), "spelt right"),
        (edited("mu = c", "mu = c / (1 - phi)"), "mu must be set between"),
        (edited("mu = c", solution("mu = 1 / 0")), "cell 5, fails"),
        (edited('number("rho"', 'ex.number("rho")\nex.check("rho")'), "would be handed out"),
        (edited('number("rho"', hidden('ex.number("rho")')), "See to rho"),
        (
            edited(
                "swordfish",
                hidden(
                    'ex.hide("m", ex.rng("x").normal(size=50))',
                    'y = ex.data("m")\ntruth = ts.ARIMA(ar=[0.5])',
                ),
            ),
            "nothing random but",
        ),
        (QUIZ[1:], "must set student_id"),
        ([markdown("Just text")], "not an exercise set"),
    ],
)
def test_assign_refuses_a_faulty_set(tmp_path, cells, words):
    result = tsedu("assign", save(tmp_path / "quiz.ipynb", cells), "--out", tmp_path / "out")
    assert (result.exit_code, words in result.output) == (1, True), result.output
    assert not (tmp_path / "out").exists()


def test_assign_loses_no_work(tmp_path):
    key, copy = save(tmp_path / "quiz.ipynb", QUIZ), tmp_path / "out" / "quiz.ipynb"
    assert "replace the solution" in tsedu("assign", key, "--out", tmp_path, "--force").output
    assert [tsedu("assign", key, "--out", copy.parent).exit_code for _ in "12"] == [0, 0]
    worked = copy.read_bytes().replace(b"mu = ...", b"mu = 3")
    copy.write_bytes(worked)
    assert "has work in it" in tsedu("assign", key, "--out", copy.parent).output
    assert copy.read_bytes() == worked
    assert "students' copy" in tsedu("assign", copy, "--out", tmp_path / "other").output


def test_assign_warns_of_hidden_data_with_no_secret(tmp_path):
    source = QUIZ[place(QUIZ, "swordfish")]["source"].replace(' secret="swordfish",', "")
    key = save(tmp_path / "quiz.ipynb", edited("swordfish", source))
    assert "without a secret" in tsedu("assign", key, "--out", tmp_path / "out").output


def check_mu(more):
    return edited('number("mu"', hidden(f'ex.number("mu").{more}', 'ex.check("mu")'))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (QUIZ, "sound"),
        (check_mu('mistake(mu if c > 5 else 0, "Oops.")'), "cannot be told from the right answer"),
        (check_mu('mistake(mu, "Oops.", always=False)'), "caught for only 0 of 12"),
        (check_mu("other_method(round(mu))"), "other method 1 does not earn full marks"),
        (edited("mu = c", solution("mu = np.random.rand()")), "Two runs differ"),
        (edited("mu = c", solution("assert c < 6\nmu = 1")), "cell 5, fails: AssertionError ["),
        (edited("spread = y", solution("spread = mu")), "uses mu, which is another answer"),
        (edited("spread = y", solution("spread = truth.sigma2")), "uses truth, which a hidden"),
    ],
)
def test_verify(tmp_path, cells, words):
    result = tsedu("verify", save(tmp_path / "quiz.ipynb", cells), "--ids", 12)
    assert (result.exit_code, words in result.output) == (words != "sound", True), result.output
