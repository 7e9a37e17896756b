"""What a stuck student is told: reasons, hints, working, and how a formula is read."""

import json

import numpy as np
import pandas as pd
import pytest

import tsedu as ts
from tests.grading import kit
from tests.grading.test_assign import edited, run
from tests.grading.test_verdicts import marked, question
from tsedu.grading import Exercises
from tsedu.grading.authoring import verification
from tsedu.grading.checking.handout import Handout
from tsedu.grading.checking.key import Key, bundled_key
from tsedu.grading.classwork.results import Grades
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.markup import as_text
from tsedu.grading.reports.pages import write_pages


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (0.4877, 0.49, "That is close, but has too few digits: give three decimals."),
        (0.4877, 0.48, "That is close, but has too few digits: give three decimals."),
        (0.4877, -0.488, "The sign is wrong."),
        (0.4877, 0.7, "That is the square root of what is asked, as σ is of σ²."),
        # No rule may claim these.
        (0.4877, 0, "That is too low."),
        (0.4877, 0.6, "That is too high."),
        (11, 10, "That is too low."),
        (0.0005, 0.2, "That is too high."),
        ([1, 0.5, 0.2], [1, 0.5, -0.2], "Look at the 3rd value: the sign is wrong."),
        ([1, 0.5, 0.2], [0.5, 0.2, 0.1], "it starts one lag or step too late."),
        ([1, 0.5, 0.2], [4, 3.5, 3.2], "Is a constant term wrong, or missing?"),
        ([1, 0.5, 0.2], [1, 0.9, 0.03], "2nd and 3rd values: some are too high and some too low."),
        ([1, 0.5], [1.3, 0.1], "Every value is off: some are too high and some too low."),
    ],
)
def test_a_number_gets_a_true_reason(key, value, message):
    assert marked(question("number", key, tolerance=0.002), value).message.endswith(message)


def test_a_simulated_share_is_known_as_a_percentage_despite_its_noise():
    q = question("number", [0.286, 0.767], tolerance=0.06)
    assert "Is it a percentage" in marked(q, [26.1, 75.6]).message
    assert "percentage" not in marked(question("number", 0.05, tolerance=0.06), 0.9).message


def test_a_function_is_shown_its_smallest_failing_input_and_the_part_that_differs():
    def moments(y):
        return y - y.mean(), y.mean(), y.var()

    q = question("function", moments, [(np.arange(30.0),)], small=[(np.array([1.0, 7]),)])
    assert marked(q, lambda y: (y - y.mean(), y.mean(), y.std())).message.startswith(
        "Right for 0 of 1 test inputs. Try answer(np.array([1.0, 7.0])): it should give "
        "[[-3, 3], 4, 9], but yours gives [[-3, 3], 4, 3]. Look at the 3rd result: that is the "
        "square root"
    )
    assert marked(q, lambda y: moments(y) if len(y) > 2 else 0).share == 1


def test_a_slip_that_fits_only_the_input_shown_is_not_given_as_the_reason():
    q = question("function", lambda x: 3 * x - 2, [(10.5,), (20.5,)], small=[(2,)])
    assert marked(q, lambda x: x).message.endswith("but yours gives 2. That is too low.")


def test_a_pure_model_may_be_given_by_its_name():
    for key, name in ((2, 0), "AR(2)"), ((0, 0, 2), "ma(2)"), (2, "MA(2)"):
        assert marked(question("order", key), name).share == 1
    assert marked(question("order", (2, 0)), "MA(2)").share == 0


def test_the_worked_answer_can_be_typed_as_it_is_shown():
    asked = bundled_key("02_stationarity", 2).solve("s001").questions
    for name in "suspects", "noisy_acf":
        shown = asked[name].working.split("**The answer** is `")[1].split("`")[0]
        assert json.loads(shown) == asked[name].expected


def test_choices_say_which_and_why():
    q = question("choice", [True, False], [True, False], why=["It fades.", "It grows."])
    assert marked(q, [1, 1]).message.endswith("The 2nd choice should not be True. It grows.")
    q = question("choice", ["a", "c"], "abc", unordered=True, why={"c": "See c."})
    assert marked(q, ["a", "b"]).message == "'b' does not belong. 'c' is missing. See c."
    with pytest.raises(ValueError, match="for each place"):
        question("choice", [True, False], [True, False], why=["Only one."])


@pytest.mark.parametrize(
    ("asked", "values"),
    [
        (("choice", [True, False], [True, False]), [[1, 0], np.array([1.0, 0]), "yes, no"]),
        (("choice", [0, 2], [0, 1, 2]), [np.array([0.0, 2])]),
        (("number", [0.25, np.nan]), [[0.25, None], ["1/4", pd.NA], "25%, nan"]),
        (("number", [-1, 2]), [{"lower": -1, "upper": 2}, "[−1, 2]"]),
        (("order", (1975, 3)), [pd.Timestamp("1975-03-31"), pd.Period("1975-03"), "1975-03"]),
        (("order", (1975, 3)), [np.datetime64("1975-03-01", "ns")]),
    ],
)
def test_other_natural_forms_are_right(asked, values):
    assert [marked(question(*asked), value).share for value in values] == [1] * len(values)


@pytest.fixture
def variance():
    limits = {"phi": (-0.9, 0.9), "theta": (-0.9, 0.9), "sigma": (1, 2)}
    return question("formula", "sigma**2 * (1 + (phi + theta)**2 / (1 - phi**2))", limits)


@pytest.mark.parametrize(
    "text",
    [
        "σ²(1 + 2φθ + θ²) / (1 − φ²)",
        "gamma_0 = sigma2 (1 + 2phi theta + theta^2) / ((1 - phi)(1 + phi))",
        r"$\frac{\sigma^2 (1 + 2\phi\theta + \theta^{2})}{1 - \varphi^2}$",
        "\frac{σ^2 (1 + 2ϕ\theta + \theta^2)}{1 - φ^2}",  # typed without the r
        "np.sqrt(sigma^4) × [1 + θ·(2φ + θ)] * (-phi^2 + 1)^-1",
    ],
)
def test_any_spelling_of_an_equal_formula_is_right(variance, text):
    assert marked(variance, text).verdict == "right"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (1.5, "between quotes"),
        ("(1 + phi", "do not pair up"),
        (")phi(", "missing before"),
        ("1 + fi", "“fi” cannot be read. Use phi, theta, sigma"),
        ("phi2", "“φ2” cannot be read"),
        ("0,5 phi", "“,” cannot be read"),
        ("phi +", "missing at the end"),
        ("1 / 2phi", "can mean two things"),
        ("sqrt phi", "Put brackets"),
        ("print('x')", "cannot be read"),
        ("(" * 149 + "1" + ")" * 149, "depends on phi"),
        ("phi" * 200, "at most 300"),
        ("9^9^9^9", "has no value"),
        ("sigma^2 / (1 - phi^2)", "depends on theta, but yours does not"),
        ("σ (1 + 2φθ + θ²) / (1 − φ²)", "a power of sigma"),
        ("σ² (1 + φθ + θ²) / (1 − φ²)", "Test it at phi = "),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_formula_is_told_why(variance, text, words):
    outcome = marked(variance, text)
    assert (outcome.share, words in outcome.message) == (0, True), outcome.message


def test_an_interval_has_half_of_a_forecasts_points():
    mean = np.array([11.0, 13, 11, 9])
    key = [mean, mean - 3, mean + 3]
    q = question("forecast", key, actual=[10, 12, 10, 8], naive=[20, 21, 22, 23], level=0.95)
    table = pd.DataFrame({"mean": mean, "se": 1.5, "lower": mean - 3, "upper": mean + 3})
    assert [marked(q, v).share for v in (key, table, np.transpose(key))] == [1, 1, 1]
    for value, share, words in [
        (mean, 0.5, "Half of the marks"),
        ([mean, mean - 1.1, mean + 1.1], 0.5, "too narrow"),  # though it holds every value
        ([mean, mean - 9, mean + 9], 0.5, "much wider"),
        ([mean, mean, mean + 6], 0.5, "misses"),
        ([mean, mean + 3, mean - 3], 0.5, "between its ends"),
        (0.5 * np.array([20, 21, 22, 23]) + [[0], [-3], [3]], 0, "a multiple of it"),
    ]:
        assert (marked(q, value).share, words in marked(q, value).message) == (share, True)


def test_a_forecast_is_judged_at_the_level_that_is_asked():
    y = ts.ARIMA(ar=[0.8]).simulate(63, seed=1)
    fit = ts.fit(y[:60], (1, 0, 0))
    q = question("forecast", fit.forecast(3), actual=y[60:], naive=50, level=0.95)
    assert marked(q, fit.forecast(3, level=0.8)).share == 1


def test_verify_finds_what_can_be_passed_without_its_subject(tmp_path):
    nearly_fixed = edited("mu = c", kit.solution("mu = 0.8 + phi / 1000"))
    key = Key(kit.save(tmp_path / "quiz.ipynb", nearly_fixed))
    assert "mu can be passed without" in verification.find_faults(key, verification.trial_ids(8))[0]
    growing = [
        *kit.QUIZ[:4],
        kit.code(kit.solution("ahead = c * np.array([1.1, 1.12])")),
        kit.code(
            kit.hidden('ex.forecast("ahead", actual=ahead + 0.01, naive=c)', 'ex.check("ahead")')
        ),
    ]
    key = Key(kit.save(tmp_path / "growing.ipynb", growing))
    assert (
        "the naive forecast times 1.0"
        in verification.find_faults(key, verification.trial_ids(8))[0]
    )


def test_hints_come_one_at_a_time_and_the_solution_has_this_students_numbers(capsys):
    ex = Exercises("02_stationarity", "Maria", edition=2)
    rng = ex.rng("walk")
    t, s = rng.integers(8, 30), rng.integers(45, 100)
    said = []
    for ask in ex.hint, ex.hint, ex.solution:
        ask("walk_correlation")
        said.append(" ".join(capsys.readouterr().out.split()))
    assert ["both standard deviations" in text for text in said] == [False, True, False]
    assert f"√(t / s) = √({t} / {s}) = {(t / s) ** 0.5:.5g}" in said[2]
    assert "np.sqrt(t / s)" in said[2]
    assert 'student_id = "Maria-2"' in said[2]
    with pytest.raises(GradingError, match='This set has "walk_correlation"'):
        ex.hint(0.5)

    opinion = "..."
    ex.check("opinion")
    assert "model answer" not in capsys.readouterr().out
    opinion = "banana"  # noqa: F841
    ex.check("opinion")
    assert capsys.readouterr().out.count("[ ]") == 4


def test_a_set_with_no_hints_of_its_own_still_has_help(key):
    questions = key.solve("s001").questions
    assert questions["mu"].hints[1] == "Take expectations."
    assert "phi ** np.arange(1, 5)" in questions["rho"].hints[1]
    assert "mu = c / (1 - phi) = " in questions["mu"].working
    assert questions["why"].working == "The PACF cuts off."


def test_a_question_is_given_the_numbers_that_it_shares_with_an_earlier_one():
    given = bundled_key("08_forecasting").solve("s001").questions["standard_errors"].given
    assert ("three steps ahead" in given, "θ = " in given, "c = " in given) == (True, True, False)


def test_a_private_notebook_has_no_help_to_give(handout, capsys):
    ex = run(kit.answered(handout))["ex"]
    assert "model answer" not in capsys.readouterr().out
    ex.hint("mu")
    ex.solution("mu")
    assert capsys.readouterr().out.count("Hints and solutions are not available") == 2


def test_a_private_formula_is_checked_for_its_typing_alone(tmp_path, capsys):
    cells = [
        *kit.QUIZ[:2],
        kit.code(kit.solution('f = "1 / (1 - phi^2)"')),
        kit.code(kit.hidden('ex.formula("f", {"phi": (0, 0.9)})', 'ex.check("f")')),
        kit.markdown("**Solution.** Sum.\n\n**Hint.** Geometric.\n\n**Method.** Squares."),
    ]
    kit.tsedu("assign", kit.save(tmp_path / "quiz.ipynb", cells), "--out", tmp_path / "out")
    text = (tmp_path / "out" / "quiz.ipynb").read_text(encoding="utf-8")
    assert [word for word in ("phi^2", "Geometric", "Squares") if word in text] == []
    variables = run(json.loads(text)["cells"])
    assert Handout.loads(variables["ex"]._handout.dumps()).forms["f"]["question"] == {
        "name": "f",
        "kind": "formula",
        "parameters": {"phi": [1]},
    }
    exec('f = "2φ"; ex.check("f"); f = "2x"; ex.check("f")', variables)
    assert [line[0] for line in capsys.readouterr().out.splitlines()[1:4]] == ["○", "●", "✗"]


def test_a_private_feedback_page_reveals_the_key_only_on_request(grade_harmless, handout, tmp_path):
    result = grade_harmless(kit.answered(handout, mu="mu = -c / (1 - phi)"))
    secrets = ["sign is wrong", "Take expectations", "The PACF cuts off"]
    for shown in [], secrets:
        write_pages(Grades([result]), tmp_path, [])
        page = (tmp_path / "feedback" / "s001.html").read_text(encoding="utf-8")
        assert [secret for secret in secrets if secret in page] == shown
        result.shows_working = True


def test_an_id_with_a_hyphen_is_not_split_between_lines():
    assert '"student-2"' in as_text("word " * 15 + '`"student-2"`')


def test_a_wrong_order_is_set_beside_the_right_one_of_its_own_form():
    q = question("order", (2, 0))
    q.accept((2, 0, 0))
    assert marked(q, (1, 0, 0)).message == "It is too low in the 1st place."


def test_markdown_outside_a_notebook():
    text = r"**So** $\hat y_{n+1} = \frac{\sigma^2}{1 - \phi^2} \sqrt{a_{qq}}$, or `a*b*c` <b>."
    assert as_text(text) == "So y\u0302ₙ₊₁ = σ² / (1 − φ²) √(a_qq), or `a*b*c` <b>."
