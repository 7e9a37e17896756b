"""The course's concepts in the order that it meets them, each with its formula and its function."""

from typing import NamedTuple

FASTER = (
    "This function is the definition. {} by a faster route, and a test holds the two equal on "
    "random models."
)
SEARCH = FASTER.format("As `ts.fit` searches, it computes the same thing")
SUMS = "`lagged_sums(x, lags)` gives $Σ x_{t} x_{t+k}$ for each lag $k$."
REGRESS = "`regress` is least squares, and `lag_matrix(y, p)` has a column for each lag."


class Concept(NamedTuple):
    lesson: int
    title: str
    function: str  # under tsedu
    formulas: list[str]  # in the notation of typeset/notation.py
    note: str = ""


CONCEPTS = {
    "white_noise": Concept(
        1,
        "White noise",
        "concepts.processes:white_noise",
        ["E(ε_{t}) = 0", "Var(ε_{t}) = σ^{2}", "Cov(ε_{t}, ε_{t+k}) = 0"],
    ),
    "random_walk": Concept(
        1, "The random walk", "concepts.processes:random_walk", ["y_{t} = δ + y_{t−1} + ε_{t}"]
    ),
    "simulate": Concept(
        1,
        "Simulating an ARMA process",
        "concepts.processes:simulate",
        ["y_{t} − μ = Σ φ_{j} (y_{t−j} − μ) + ε_{t} + Σ θ_{j} ε_{t−j}"],
        FASTER.format("`ARIMA.simulate` runs the same recursion")
        + " When it draws its own shocks, it starts a stationary model in its stationary law.",
    ),
    "acf": Concept(
        2,
        "Sample autocovariances and autocorrelations",
        "concepts.correlation:sample_acf",
        ["c_{k} = ⟦Σ (y_{t} − ȳ)(y_{t+k} − ȳ)¦n⟧", "r_{k} = ⟦c_{k}¦c_{0}⟧"],
        'The sums are in `ts.source("lagged_sums")`.',
    ),
    "lagged_sums": Concept(
        2,
        "Sums of lagged products",
        "concepts.correlation:lagged_sums",
        ["S_{k} = Σ x_{t} x_{t+k}"],
    ),
    "roots": Concept(
        3,
        "The roots of a lag polynomial",
        "concepts.polynomials:roots",
        ["φ(z) = 1 − φ_{1} z − … − φ_{p} z^{p} = 0"],
        "A model is stationary if every root of $φ(z)$ lies outside the unit circle, and "
        "invertible if every root of $θ(z)$ does.",
    ),
    "psi_weights": Concept(
        3,
        "The ψ and π weights",
        "concepts.processes:psi_weights",
        ["ψ(B) = ⟦θ(B)¦φ(B)⟧", "π(B) = ⟦φ(B)¦θ(B)⟧"],
    ),
    "arma_acvf": Concept(
        3,
        "The exact autocovariances of a model",
        "concepts.processes:arma_acvf",
        ["γ_{k} − Σ φ_{j} γ_{k−j} = σ^{2} Σ θ_{k+j} ψ_{j}"],
    ),
    "invertible_twin": Concept(
        4,
        "The invertible twin of a moving average",
        "concepts.polynomials:reflect_roots",
        [
            "γ_{0} = σ^{2} (1 + θ^{2}) = σ^{2} θ^{2} (1 + θ^{−2})",
            "γ_{1} = σ^{2} θ = σ^{2} θ^{2} θ^{−1}",
        ],
        "So $θ^{−1}$ with variance $σ^{2} θ^{2}$ has the same autocovariances, root by root.",
    ),
    "bartlett": Concept(
        4,
        "Bartlett's formula, and the correlogram's bands",
        "concepts.correlation:bartlett_variances",
        ["Var(r_{k}) ≈ ⟦1 + 2r_{1}^{2} + … + 2r_{k−1}^{2}¦n⟧"],
    ),
    "pacf-regression": Concept(
        5,
        "Partial autocorrelations, by regression",
        "concepts.correlation:pacf_by_regression",
        ["y_{t} = c + φ_{k,1} y_{t−1} + … + φ_{kk} y_{t−k} + ε_{t}"],
        REGRESS,
    ),
    "pacf": Concept(
        5,
        "Partial autocorrelations, by Durbin and Levinson's recursion",
        "concepts.correlation:durbin_levinson",
        [
            "φ_{kk} = ⟦ρ_{k} − Σ φ_{k−1,j} ρ_{k−j}¦1 − Σ φ_{k−1,j} ρ_{j}⟧",
            "φ_{k,j} = φ_{k−1,j} − φ_{kk} φ_{k−1,k−j}",
        ],
    ),
    "yule-walker": Concept(
        6,
        "The Yule–Walker estimator",
        "concepts.estimation:yule_walker",
        ["r_{k} = φ_{1} r_{k−1} + … + φ_{p} r_{k−p}", "σ^{2} = c_{0} (1 − Σ φ_{j} r_{j})"],
        SUMS,
    ),
    "mom": Concept(
        6,
        "The method of moments",
        "concepts.estimation:method_of_moments",
        ["r_{1} = ⟦(1 + φ θ)(φ + θ)¦1 + 2φ θ + θ^{2}⟧", "r_{2} = φ r_{1}"],
        SUMS,
    ),
    "ols": Concept(
        6,
        "Ordinary least squares",
        "concepts.estimation:ols",
        ["y_{t} = c + φ_{1} y_{t−1} + … + φ_{p} y_{t−p} + ε_{t}", "μ = ⟦c¦1 − Σ φ_{j}⟧"],
        REGRESS,
    ),
    "burg": Concept(
        6,
        "Burg's estimator",
        "concepts.estimation:burg",
        ["φ_{kk} = ⟦2 Σ f_{t} b_{t−1}¦Σ (f_{t}^{2} + b_{t−1}^{2})⟧"],
    ),
    "css": Concept(
        7,
        "Conditional least squares",
        "concepts.estimation:css",
        ["e_{t} = y_{t} − μ − Σ φ_{j} (y_{t−j} − μ) − Σ θ_{j} e_{t−j}", "S = Σ e_{t}^{2}"],
        f"The estimate is the $φ$, $θ$ and $μ$ with the least $S$. {SEARCH}",
    ),
    "ml": Concept(
        7,
        "Exact maximum likelihood",
        "concepts.estimation:exact_likelihood",
        [
            "y ∼ N(μ, σ^{2} L L^{T})",
            "loglik = −⟦n¦2⟧ × log(2π σ^{2}) − Σ log L_{tt} − ⟦Σ e_{t}^{2}¦2 σ^{2}⟧",
        ],
        f"The estimate is the $φ$, $θ$ and $μ$ with the highest likelihood. {SEARCH}",
    ),
    "forecast": Concept(
        8,
        "Forecasts and their errors",
        "concepts.forecasting:forecast",
        [
            "ŷ_{n+h} = c + Σ φ_{j} ŷ_{n+h−j} + Σ θ_{j} e_{n+h−j}",
            "Var(y_{n+h} − ŷ_{n+h}) = σ^{2} (ψ_{0}^{2} + … + ψ_{h−1}^{2})",
        ],
        "This takes the last values and shocks as known. After a gap, in a short series, or with "
        "an MA root near the unit circle, `fit.forecast` adds a correction: `ts.explain` shows it.",
    ),
    "bootstrap": Concept(
        8,
        "The bootstrap, corrected for bias",
        "concepts.forecasting:bootstrap",
        ["bias = mean(refits) − estimate", "plausible = refit − bias"],
        "Each plausible model then continues the series, with resampled residuals as its shocks.",
    ),
    "box_cox": Concept(
        9,
        "The Box–Cox transform",
        "concepts.transforms:box_cox",
        ["z_{t} = ⟦y_{t}^{λ} − 1¦λ⟧"],
    ),
    "inv_box_cox": Concept(
        9,
        "The inverse Box–Cox transform",
        "concepts.transforms:inverse_box_cox",
        ["y_{t} = (1 + λ z_{t})^{1/λ}"],
    ),
    "box_cox_lambda": Concept(
        9,
        "Guerrero's choice of the power",
        "concepts.transforms:guerrero_criterion",
        ["spread = ⟦sd¦mean^{1−λ}⟧"],
        "`ts.box_cox_lambda` cuts the series into blocks, and takes the $λ$ that makes this least.",
    ),
    "diff": Concept(
        9, "Differences", "concepts.transforms:difference", ["w_{t} = (1 − B^{s})^{d} y_{t}"]
    ),
    "undiff": Concept(
        9, "Undoing differences", "concepts.transforms:undifference", ["y_{t} = w_{t} + y_{t−s}"]
    ),
    "exponential_smoothing": Concept(
        9,
        "Simple exponential smoothing",
        "concepts.smoothing:exponential_smoothing",
        ["ℓ_{t} = α y_{t} + (1 − α) ℓ_{t−1}"],
        "`solve(a, x)` runs the recursion $a(B) y_{t} = x_{t}$ forward from zero.",
    ),
    "adf": Concept(
        10,
        "The augmented Dickey–Fuller test",
        "concepts.diagnostics:dickey_fuller",
        ["Δy_{t} = α + β t + γ y_{t−1} + Σ δ_{j} Δy_{t−j} + ε_{t}", "DF = ⟦γ¦se(γ)⟧"],
        f"{REGRESS} The p-value comes from Fuller's table.",
    ),
    "kpss": Concept(
        10,
        "The KPSS test",
        "concepts.diagnostics:kpss_statistic",
        ["KPSS = ⟦Σ S_{t}^{2}¦n^{2} s^{2}⟧"],
        f"{SUMS} The p-value comes from the table of Kwiatkowski, Phillips, Schmidt and Shin.",
    ),
    "ljung_box": Concept(
        11,
        "The Ljung–Box test",
        "concepts.diagnostics:ljung_box_test",
        ["Q = n(n + 2) Σ ⟦r_{k}^{2}¦n − k⟧"],
        "`chdtrc(df, x)` is the upper tail of the chi-squared distribution.",
    ),
    "jarque_bera": Concept(
        11,
        "The Jarque–Bera test",
        "concepts.diagnostics:jarque_bera_test",
        ["JB = ⟦n S^{2}¦6⟧ + ⟦n (K − 3)^{2}¦24⟧"],
    ),
    "variance_test": Concept(
        11,
        "A test for changing variance",
        "concepts.diagnostics:variance_ratio",
        ["H = ⟦e_{n−m+1}^{2} + … + e_{n}^{2}¦e_{1}^{2} + … + e_{m}^{2}⟧"],
        "`fdtr` and `fdtrc` are the lower and upper tails of the $F$ distribution.",
    ),
    "criteria": Concept(
        12,
        "Information criteria",
        "concepts.selection:information_criteria",
        ["criterion = −2 log L + penalty"],
    ),
    "choose_differences": Concept(
        12,
        "How many differences an automatic search takes",
        "concepts.selection:choose_differences",
        ["strength = 1 − ⟦Var(remainder)¦Var(season + remainder)⟧"],
        "The season is strong above 0.5. KPSS must reject at 5% for a first difference, and at 1% "
        "for a second.",
    ),
    "auto_arima": Concept(
        12,
        "The stepwise search",
        "concepts.selection:stepwise_search",
        ["AICc = −2 log L + 2k + ⟦2k(k + 1)¦n − k − 1⟧"],
        "`tried.add` fits a model. Its neighbours have orders that differ by one, or the other "
        "choice of constant.",
    ),
    "accuracy": Concept(
        12,
        "Measures of forecast error",
        "concepts.selection:error_measures",
        ["RMSE = √⟨mean(e^{2})⟩", "MAE = mean(|e|)", "MASE = ⟦MAE¦mean(|y_{t} − y_{t−s}|)⟧"],
    ),
    "cross_validate": Concept(
        12,
        "Validation from a rolling origin",
        "concepts.selection:rolling_errors",
        ["e_{T,h} = y_{T+h} − ŷ_{T+h|T}"],
    ),
    "seasonal": Concept(
        13,
        "Multiplying out a seasonal model",
        "concepts.polynomials:multiply_out",
        ["(1 + θ B)(1 + Θ B^{s}) = 1 + θ B + Θ B^{s} + θ Θ B^{s+1}"],
    ),
    "spectrum": Concept(
        14,
        "The spectral density",
        "concepts.spectra:spectral_density",
        ["f(ω) = ⟦σ^{2} |θ(e^{−iω})|^{2}¦2π |φ(e^{−iω})|^{2}⟧"],
    ),
    "periodogram": Concept(
        14,
        "The periodogram",
        "concepts.spectra:periodogram",
        ["I(ω) = ⟦|Σ (y_{t} − ȳ) e^{−iω t}|^{2}¦2π n⟧"],
    ),
    "ar_posterior": Concept(
        14,
        "Posterior draws for an autoregression",
        "concepts.bayesian:ar_posterior",
        ["σ^{2} ∼ ⟦df × s^{2}¦χ_{df}^{2}⟧", "φ ∼ N(b, σ^{2} (X^{T} X)^{−1})"],
    ),
    "metropolis": Concept(
        14,
        "Posterior draws for any model, by the Metropolis sampler",
        "concepts.bayesian:metropolis",
        ["P(move) = min(1, ⟦p(there)¦p(here)⟧)"],
        "`fit.posterior` gives it the exact likelihood, with $μ$ and $σ^{2}$ integrated out.",
    ),
    "effective_size": Concept(
        14,
        "The effective sample size",
        "concepts.bayesian:effective_size",
        ["ESS = ⟦n¦1 + 2 Σ r_{k}⟧"],
    ),
    "gls": Concept(
        16,
        "Generalised least squares",
        "concepts.regression:gls",
        ["y_{t} = β^{T} x_{t} + n_{t}", "β = (X^{T} Γ^{−1} X)^{−1} X^{T} Γ^{−1} y"],
        FASTER.format("For each $φ$ and $θ$ that it tries, `ts.fit` finds the same $β$"),
    ),
    "seasonal_dummies": Concept(
        16,
        "Seasonal dummies",
        "concepts.regression:seasonal_dummies",
        ["y_{t} = μ + β_{2} x_{2,t} + … + β_{s} x_{s,t} + n_{t}"],
    ),
    "fourier": Concept(
        16,
        "Fourier terms",
        "concepts.regression:fourier_terms",
        ["S_{t} = Σ (a_{k} sin(ω_{k} t) + b_{k} cos(ω_{k} t))", "ω_{k} = ⟦2π k¦s⟧"],
    ),
    "ccf": Concept(
        17,
        "Sample cross-correlations",
        "concepts.two_series:sample_ccf",
        ["r_{k} = ⟦Σ (x_{t+k} − mean(x))(y_{t} − mean(y))¦n s_{x} s_{y}⟧"],
    ),
    "ccf_variance": Concept(
        17,
        "Bartlett's variance of a cross-correlation",
        "concepts.two_series:ccf_variance",
        ["Var(r_{k}) ≈ ⟦1 + 2 Σ r_{x}(j) r_{y}(j)¦n⟧"],
        SUMS,
    ),
    "prewhiten": Concept(
        17,
        "Prewhitening",
        "concepts.two_series:prewhiten",
        ["θ(B) e_{t} = φ(B) (1 − B)^{d} z_{t}"],
        "It is run on $x$ and on $y$. `np.convolve` applies a polynomial in $B$, and `solve` "
        'undoes one. The default model is from `ts.source("best_autoregression")`.',
    ),
    "best_autoregression": Concept(
        17,
        "The default filter for prewhitening",
        "concepts.two_series:best_autoregression",
        ["AIC_{p} = n log σ_{p}^{2} + 2p"],
    ),
    "granger": Concept(
        17,
        "Granger's test of whether x helps to predict y",
        "concepts.two_series:granger_test",
        ["F = ⟦(S_{0} − S_{1}) / p¦S_{1} / df⟧"],
        f"{REGRESS} `fdtrc` is the upper tail of the $F$ distribution.",
    ),
    "engle_granger": Concept(
        17,
        "Engle and Granger's test for cointegration",
        "concepts.two_series:engle_granger",
        ["y_{t} = α + β x_{t} + u_{t}", "Δu_{t} = γ u_{t−1} + Σ δ_{j} Δu_{t−j} + ε_{t}"],
        '`dickey_fuller` is `ts.source("adf")`. The p-value comes from a table of its own.',
    ),
    "moving_average": Concept(
        18,
        "The centred moving average",
        "concepts.decomposition:moving_average",
        ["T_{t} = Σ w_{j} y_{t+j}"],
    ),
    "classical": Concept(
        18,
        "Classical decomposition",
        "concepts.decomposition:classical_decomposition",
        ["y_{t} = T_{t} + S_{t} + R_{t}", "y_{t} = T_{t} × S_{t} × R_{t}"],
    ),
    "loess": Concept(
        18,
        "Loess, or local regression",
        "concepts.decomposition:loess",
        ["w_{i} = (1 − |d_{i} / h|^{3})^{3}"],
        "Each row of `d` and `w` belongs to one fit, so all the fits are made at once.",
    ),
    "stl": Concept(
        18,
        "STL: seasonal-trend decomposition by loess",
        "concepts.decomposition:stl",
        ["C = loess(y − T)", "S = C − L", "T = loess(y − S)"],
        "`smooth` fits a loess at every tenth of a window, and joins the fits by straight lines. "
        "`smooth_each_season` does so for all the Januaries, all the Februaries, and so on.",
    ),
    "strength": Concept(
        18,
        "The strength of a trend or a season",
        "concepts.decomposition:strength",
        ["F_{T} = 1 − ⟦Var(R)¦Var(T + R)⟧", "F_{S} = 1 − ⟦Var(R)¦Var(S + R)⟧"],
    ),
    "ets": Concept(
        18,
        "Smoothing a level, a slope and a season",
        "concepts.smoothing:ets_recursion",
        [
            "e_{t} = y_{t} − (ℓ_{t−1} + φ b_{t−1} + S_{t−s})",
            "ℓ_{t} = ℓ_{t−1} + φ b_{t−1} + α e_{t}",
            "b_{t} = φ b_{t−1} + β e_{t}",
            "S_{t} = S_{t−s} + γ e_{t}",
        ],
        "With no trend $b = β = 0$, with no damping $φ = 1$, and with no season $S = γ = 0$. "
        "`ts.ets` passes arrays in `start`, so that one loop serves hundreds of trial values.",
    ),
    "ets_likelihood": Concept(
        18,
        "The likelihood of an ETS model",
        "concepts.smoothing:ets_likelihood",
        ["log L = −(n/2) (log(⟦2π Σ ε_{t}^{2}¦n⟧) + 1) − Σ log |k_{t}|"],
    ),
    "ets_forecast": Concept(
        18,
        "Forecasts from an ETS model",
        "concepts.smoothing:ets_forecast",
        [
            "ŷ_{n+h} = ℓ_{n} + (φ + … + φ^{h}) b_{n} + S",
            "v_{h} = σ^{2} (1 + ψ_{1}^{2} + … + ψ_{h−1}^{2})",
        ],
        "If both the errors and the season multiply, this is exact for one period. "
        "`product_moments`, in the same file, then gives the exact values at every step.",
    ),
    "ets_as_arima": Concept(
        18,
        "The ARIMA process that an additive ETS model is",
        "concepts.smoothing:ets_ma_polynomial",
        ["θ(B) = (1 − φ B)(1 − B^{s}) ψ(B)"],
    ),
    "theta": Concept(
        18,
        "The theta method",
        "concepts.smoothing:theta_forecast",
        ["ŷ_{n+h} = ℓ_{n} + ⟦b¦2⟧ (h − 1 + ⟦1 − (1 − α)^{n}¦α⟧)"],
    ),
    "interval_score": Concept(
        19,
        "Coverage and the interval score",
        "concepts.forecasting:interval_score",
        ["score = (upper − lower) + ⟦2¦α⟧ × miss"],
        "Coverage is the mean of `inside`. MSIS is the mean score on the scale of MASE.",
    ),
    "auto_forecast": Concept(
        19,
        "Combining forecasts",
        "concepts.forecasting:combine_forecasts",
        ["v_{h} = (W_{h} + D_{h}) × ⟦n¦n − k⟧ × (1 + ⟦h¦n⟧)"],
        "The interval is $ŷ ± t √⟨v⟩$, where $t$ is Student's quantile on $n − k$ degrees of "
        "freedom.",
    ),
    "diebold_mariano": Concept(
        19,
        "The Diebold–Mariano test",
        "concepts.diagnostics:diebold_mariano_test",
        ["DM = ⟦K × mean(d)¦√⟨V⟩⟧", "V = ⟦c_{0} + 2 (c_{1} + … + c_{h−1})¦n⟧"],
        "`taper` is used only if $V$ would not be positive without it. `stdtr` is the lower tail "
        "of Student's $t$.",
    ),
}

# Other names under which a student may look
ALSO = {
    "acvf": "acf",
    "aic": "criteria",
    "band": "bartlett",
    "bic": "criteria",
    "cointegration": "engle_granger",
    "combine": "auto_forecast",
    "compare": "criteria",
    "coverage": "interval_score",
    "decompose": "classical",
    "durbin_levinson": "pacf",
    "evaluate": "ml",
    "fit": "ml",
    "holt": "ets",
    "holt_winters": "ets",
    "maximum_likelihood": "ml",
    "method_of_moments": "mom",
    "posterior": "metropolis",
    "pi_weights": "psi_weights",
}
