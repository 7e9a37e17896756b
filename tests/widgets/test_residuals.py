"""What the residual explorer computes and claims."""

import pytest

import tsedu as ts


@pytest.fixture(scope="module")
def explorer():
    return ts.widgets.residual_explorer()


def test_the_p_values_lose_a_degree_of_freedom_for_each_coefficient(explorer):
    explorer.set(truth="ARMA(1,1)", shocks="normal", p=1, q=1, n=100)
    fit = ts.fit(explorer.series("ARMA(1,1)", "normal", 100), (1, 0, 1), starts=1)
    for line, fitdf in (explorer.correct_df, 2), (explorer.uncorrected_df, 0):
        lags, shown = line.artist.get_data()
        assert list(lags) == list(range(fitdf + 1, 21))
        assert shown == pytest.approx([ts.ljung_box(fit, k, fitdf).pvalue for k in lags])


@pytest.mark.parametrize(
    ("p", "shocks", "finding"),
    [
        (1, "normal", "Autocorrelation is left over"),
        (2, "normal", "No test finds a fault"),
        (2, "heavy tails", "not normal"),
        (2, "growing variance", "The variance changes"),
    ],
)
def test_each_fault_is_named(explorer, p, shocks, finding):
    assert finding in explorer.set(truth="AR(2)", shocks=shocks, p=p, q=0, n=200).status


def test_a_longer_sample_carries_on_from_a_shorter(explorer):
    short, long = (explorer.series("MA(1)", "heavy tails", n) for n in (50, 500))
    assert long[:50] == pytest.approx(short)
