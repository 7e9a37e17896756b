"""A scored game with unlimited rounds: identify a process from its ACF and PACF."""

from functools import partial
from itertools import takewhile

import ipywidgets as ipw
import numpy as np
from matplotlib.figure import Figure

from tsedu import acf, pacf
from tsedu.core.checks import whole_number
from tsedu.display.style import INK
from tsedu.widgets import identification
from tsedu.widgets.controls import Action, choice
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.identification import LAGS, name_with_article, order_name, quick_fit, signature
from tsedu.widgets.panels import CorrelogramPanel, Line, PathPanel

ORDERS = ((0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (1, 1))
PROBABILITIES = (0.05, 0.19, 0.19, 0.19, 0.19, 0.19)  # white noise is too easy to come up often
LEVELS = {"easy (1,000 values)": 1000, "medium (400 values)": 400, "hard (150 values)": 150}
N_SHOWN = 150


def name_that_process(*, n: int = 400, seed: int = 0) -> Explorer:
    """Name a hidden process from its correlograms, for as many rounds as you like.

    Rounds are fair: a sample is used only if its own ACF and PACF show the pattern of the process
    that made it. The first answer in a round is scored. After it, any other button draws the best
    fit of that order, for comparison with the truth.

    Parameters
    ----------
    n : {1000, 400, 150}
        The length of each series. Shorter is harder.
    seed : int
        The first round. Another seed gives another game.

    Examples
    --------
    >>> ts.widgets.name_that_process().status
    'Which process made this series? ...'
    """
    return _Game(n, whole_number(seed, "seed"))


class _Game(Explorer):
    description = (
        "A series from a hidden process, with its sample ACF and PACF. After an answer, the true "
        "correlations are drawn over them."
    )
    height = 4.7

    def __init__(self, n: int, seed: int) -> None:
        self.first_seed, self.round = seed, 0
        self.results: dict[tuple[int, int], bool] = {}  # by round and length, in the order played
        self.picks: dict[int, tuple[int, int]] = {}  # this round's latest button, by length
        names = {order_name(*order): order for order in ORDERS}
        answers = {name: Action(name, partial(self.pick, order)) for name, order in names.items()}
        super().__init__({**answers, "n": choice("Level", n, LEVELS)}, seed=seed)
        self.controls["new_sample"].description = "Next round"
        buttons = [*answers.values(), self.controls["new_sample"]]
        row = ipw.Box(buttons, layout=ipw.Layout(flex_flow="row wrap"))
        self.view.children = (self.controls["n"], row, *self.view.children[1:])

    def build(self, figure: Figure) -> None:
        axes = figure.subplot_mosaic("pp;ab", height_ratios=[1, 2.4])
        self.path = PathPanel(axes["p"], N_SHOWN, (-4.5, 4.5), title=f"The first {N_SHOWN} values")
        axes["p"].set_ylabel("Standardised")
        self.acf = CorrelogramPanel(axes["a"], LAGS)
        self.pacf = CorrelogramPanel(axes["b"], LAGS, title="PACF", ylabel="Partial correlation")
        # A zorder of 1.5 puts the wrong answer's fit under the sample and the truth.
        style = {"color": INK, "marker": "+", "ms": 10, "ls": ":", "linewidth": 0.8, "zorder": 1.5}
        self.wrong_acf, self.wrong_pacf = Line(axes["a"], **style), Line(axes["b"], **style)
        figure.legend(
            [self.acf.stems.artist, self.acf.theory.artist, self.wrong_acf.artist],
            ["sample", "truth, once you have answered", "best fit of a wrong answer"],
            loc="outside lower center",
            ncols=3,
            borderpad=0,
        )

    def new_sample(self) -> None:
        super().new_sample()
        self.round += 1
        self.picks.clear()

    def pick(self, order: tuple[int, int]) -> None:
        self.picks[self.settings["n"]] = order

    def update(self, n: int) -> str:
        # Each level has its own series, so the answer at one does not reveal that at another.
        rng = np.random.default_rng([self.first_seed, self.round, n])
        truth = ORDERS[rng.choice(len(ORDERS), p=PROBABILITIES)]
        model, y = identification.clear_sample(*truth, n, rng)
        picked = self.picks.get(n)
        wrong_fit = quick_fit(y, *picked) if picked and picked != truth else None

        self.path.show(y[:N_SHOWN] / y.std())
        self.acf.show(acf(y, LAGS), model.acf(LAGS) if picked else None, n=n)
        self.pacf.show(pacf(y, LAGS), model.pacf(LAGS) if picked else None, n=n)
        self.wrong_acf.show(self.acf.lags, wrong_fit.acf(LAGS)[1:] if wrong_fit else None)
        self.wrong_pacf.show(self.pacf.lags, wrong_fit.pacf(LAGS)[1:] if wrong_fit else None)
        if not picked:
            return f"Which process made this series? Press its name. {self.score_text()}".strip()

        is_first = (self.round, n) not in self.results
        self.results.setdefault((self.round, n), picked == truth)
        answer = f"It is {name_with_article(*truth)}"
        if any(truth):
            answer += f" with {identification.format_coefs(model)}"
        answer += f": {signature(*truth)}."
        if wrong_fit and picked[0] >= truth[0] and picked[1] >= truth[1]:
            answer += f" An {order_name(*picked)} fits as well, but has more terms than it needs."
        elif wrong_fit:
            answer += f" For {name_with_article(*picked)}, {signature(*picked)}."
        status = f"{answer} {self.score_text()}"
        if not is_first:
            return status
        return Caution(f"No. {status}") if wrong_fit else f"Right! {status}"

    def score_text(self) -> str:
        results = list(self.results.values())
        if not results:
            return ""
        streak = sum(takewhile(bool, reversed(results)))
        in_a_row = f", with {streak} in a row" if streak > 1 else ""
        return f"Score: {sum(results)} of {len(results)}{in_a_row}."
