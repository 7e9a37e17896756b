"""The game deals fair rounds, keeps the answer to itself, and counts each round once."""

import re

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.game import LEVELS, ORDERS
from tsedu.widgets.identification import clear_sample, quick_fit

NAMES = ["white noise", "AR(1)", "AR(2)", "MA(1)", "MA(2)", "ARMA(1,1)"]


def read(acf, pacf, n):
    """A student's rule: count the lags, of the first five, up to the last spike."""
    q, p = (max(np.flatnonzero(abs(np.r_[1, c[:5]]) > 1.96 / np.sqrt(n))) for c in (acf, pacf))
    return (1, 1) if min(p, q) > 2 else (p, 0) if p < q else (0, q)


def right_answer(game):
    acf, pacf = (panel.stems.artist.get_ydata()[1::3] for panel in (game.acf, game.pacf))
    return NAMES[ORDERS.index(read(acf, pacf, game.settings["n"]))]


def press(game, button):
    game.controls[button].click()
    assert game.error is None
    return game.status


@pytest.mark.parametrize("n", LEVELS.values())
def test_the_table_names_every_round(n):
    rng = np.random.default_rng(n)
    for order in ORDERS * 4:
        model, y = clear_sample(*order, n, rng)
        assert model.order[::2] == order
        assert model.is_stationary and model.is_invertible
        assert read(ts.acf(y)[1:], ts.pacf(y)[1:], n) == order


def test_the_likelihood_agrees_with_the_table():
    rng = np.random.default_rng(0)
    for order in ORDERS * 2:
        y = clear_sample(*order, 400, rng)[1]
        bic = {
            other: sum(other) * np.log(400) - 2 * ts.evaluate(y, quick_fit(y, *other)).loglik
            for other in ORDERS
        }
        assert bic[order] < min(bic.values()) + 2  # a gap under 2 is no evidence


def test_nothing_gives_the_answer_away():
    game = ts.widgets.name_that_process()
    assert not re.search("AR|MA|noise", game.status + game.description)
    assert len(game.acf.theory.artist.get_ydata()) == 0
    press(game, "AR(1)")
    assert len(game.acf.theory.artist.get_ydata()) == 12
    press(game, "new_sample")
    assert len(game.acf.theory.artist.get_ydata()) == 0


def test_only_the_first_answer_of_a_round_is_scored():
    game = ts.widgets.name_that_process()
    right = right_answer(game)
    wrong = next(name for name in NAMES if name != right)
    assert re.fullmatch(r"No\..*Score: 0 of 1\.", press(game, wrong))
    game.set(n=150).set(n=400)
    assert re.fullmatch(r"It is.*Score: 0 of 1\.", press(game, right))
    press(game, "new_sample")  # a skipped round costs nothing
    for _ in range(2):
        press(game, "new_sample")
        status = press(game, right_answer(game))
    assert re.fullmatch(r"Right!.*Score: 2 of 3, with 2 in a row\.", status)


def test_an_answer_that_contains_the_truth_is_told_why_it_fits():
    game = ts.widgets.name_that_process()
    assert right_answer(game) == "AR(1)"  # as lesson 5 says of the first round
    for larger in "AR(2)", "ARMA(1,1)":
        assert f"An {larger} fits as well, but has more terms" in press(game, larger)
    assert "For an MA(2), the ACF cuts off after lag 2" in press(game, "MA(2)")
