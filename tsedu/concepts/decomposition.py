"""Decomposition: a series as trend, season and remainder (lesson 18).

The classical method takes a moving average as the trend, and one fixed pattern as the season.
STL (Cleveland, Cleveland, McRae and Terpenning, 1990) replaces both averages by loess, so the
season can change and the trend reaches the ends of the series. The last functions measure how
strong each part is, and find the values that fit none of them.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import stdtrit

from .base import Array, Working


def moving_average(y: Array, m: int) -> Array:
    """The centred moving average (lesson 18, "moving_average").

        T_t = Σ w_j y_{t+j}

    Return the average of m values centred on each time, or NaN if one is missing.
    This is a filter for data, and not the MA model of a process.

    >>> moving_average(np.array([1.0, 2, 6, 4]), 3)
    array([nan,  3.,  4., nan])
    """
    # w = (1, …, 1) / m. An even m has no middle, so two neighbouring averages
    # are averaged: w = (½, 1, …, 1, ½) / m
    w = np.ones(m) if m % 2 else np.convolve(np.ones(m), [0.5, 0.5])
    # T_t = Σ w_j y_{t+j}, for j from −k to k. The first and last k are NaN
    k = m // 2
    return np.convolve(np.pad(y, k, constant_values=np.nan), w / m, "valid")


class Classical(Working):
    trend: Array
    seasonal: Array
    remainder: Array
    detrended: Array
    averages: Array  # of the detrended values in each season, from that of y's first value
    pattern: Array  # the same, centred: one cycle of `seasonal`


def classical_decomposition(
    y: Array,
    s: int,
    multiplicative: bool = False,
) -> Classical:
    """Classical decomposition (lesson 18, "classical").

        y_t = T_t + S_t + R_t
        y_t = T_t × S_t × R_t

    Split y, of period s, as y = T + S + R or as y = T × S × R.

    >>> parts = classical_decomposition(np.array([2.0, 1, 4, 3, 6, 5]), s=2)
    >>> print(parts.trend, parts.pattern)
    [nan  2.  3.  4.  5. nan] [ 1. -1.]
    """
    without = np.divide if multiplicative else np.subtract
    # T_t = the average over one period, in which the seasons cancel
    trend = moving_average(y, s)
    # S_j = the mean of y_t − T_t, or of y_t / T_t, over the times in season j
    detrended = without(y, trend)
    averages = np.array([np.nanmean(detrended[j::s]) for j in range(s)])
    # Centred, so that mean(S) = 0, or 1, and the level stays with the trend
    pattern = without(averages, averages.mean())
    seasonal = np.resize(pattern, len(y))
    # R_t = y_t − T_t − S_t, or y_t / (T_t S_t)
    remainder = without(detrended, seasonal)
    return Classical(trend, seasonal, remainder, detrended, averages, pattern)


class Loess(Working):
    at: Array
    fit: Array
    times: Array  # a row for each fit: the times of the values that it used
    shares: Array  # a row for each fit: the weight that each of those values has in it


def loess(t: Array, y: Array, at: Array, q: int, degree: int, trust: Array) -> Loess:
    """Loess, or local regression (lesson 18, "loess").

        w_i = (1 − |d_i/h|³)³

    Smooth y, or each row of y, which was observed at the times t. Each time in `at`
    gets a fit to the q nearest values: a level if `degree` is 0, and a line if it is 1.
    `trust` is a further weight for each value, with which STL discounts outliers.

    Each row of `d` and `w` belongs to one fit, so all the fits are made at once.

    >>> t = np.arange(7.0)
    >>> loess(t, 2 * t, at=np.array([2.5]), q=5, degree=1, trust=np.ones(7)).fit
    array([5.])
    """
    # d_i = t_i − t, for the q values nearest to each time t in `at`
    m = min(q, len(t))
    near = np.searchsorted((t[:-m] + t[m:]) / 2, at)[:, None] + np.arange(m)
    d = t[near] - at[:, None]
    # w_i = (1 − |d_i / h|³)³ × trust_i, where h is the distance to the furthest.
    # A window longer than the series reaches past both of its ends
    h = abs(d).max(1, keepdims=True) + (q - m) // 2
    w = (1 - abs(d / h) ** 3) ** 3 * trust.take(near, -1)
    # If every weight is 0, use only the nearest value. Then make Σ w_i = 1
    w = np.where(w.any(-1, keepdims=True), w, abs(d) == abs(d).min(1, keepdims=True))
    w = w / w.sum(-1, keepdims=True)
    if degree == 1:
        # The line at d = 0 is Σ w_i (1 − c (d_i − c) / v) y_i, where c and v are the
        # weighted mean and variance of d. As in R, too small a v gives no slope
        c = (w * d).sum(-1, keepdims=True)
        v = (w * (d - c) ** 2).sum(-1, keepdims=True)
        w = w * (1 - c * (d - c) / np.where(v > (np.ptp(t) / 1000) ** 2, v, np.inf))
    return Loess(at, (w * y.take(near, -1)).sum(-1), t[near], w)


class STL(Working):
    trend: Array
    seasonal: Array
    remainder: Array
    trust: Array  # the robustness weights of the last pass
    cycles: Array  # C, from that pass
    drift: Array  # L
    adjusted: Array  # y − S
    local: Loess  # the fits to y − S that gave T


def stl(y: Array, s: int, n_s: int, n_t: int, robust: bool, periodic: bool) -> STL:
    """STL: seasonal-trend decomposition by loess (lesson 18, "stl").

        C = loess(y − T)
        S = C − L
        T = loess(y − S)

    Split y, of period s. The seasonal window is n_s cycles, and the trend's is n_t
    steps. `robust` discounts outliers, and `periodic` makes every cycle the same.

    `interpolated_loess` fits a loess at every tenth of a window, and joins the fits by straight
    lines. `smooth_each_season` does so for all the Januaries, all the Februaries, and so on.

    >>> y = 10 + np.tile([3.0, 1, -4], 8)
    >>> stl(y, 3, n_s=7, n_t=7, robust=False, periodic=False).seasonal[:3]
    array([ 3.,  1., -4.])
    """
    n = len(y)
    trend, seasonal, trust = np.zeros(n), np.zeros(n), np.ones(n)
    one_period = np.ones(s) / s
    low_pass = np.convolve(np.convolve(one_period, one_period), np.ones(3) / 3)
    for k in range(16 if robust else 2):
        if robust and k > 0:
            # trust_t = (1 − (R_t / h)²)², or 0 beyond h = 6 median|R|
            size = np.abs(y - trend - seasonal)
            h = max(6 * np.nanmedian(size), rounding_error(y))
            trust = (1 - (np.minimum(size, h) / h) ** 2) ** 2
        # C = loess of y − T in each season, carried one cycle past each end
        cycles = smooth_each_season(y - trend, s, n_s, trust)
        # L = loess of averages of s, s and 3 values of C: the trend that is left in C
        averages = np.convolve(cycles, low_pass, "valid")
        drift = interpolated_loess(averages, next_odd(s), 1, np.ones(n))[0][1:-1]
        # S = C − L, and T = loess of y − S
        seasonal = cycles[s:-s] - drift
        adjusted = y - seasonal
        line, local = interpolated_loess(adjusted, n_t, 1, trust)
        trend = line[1:-1]
    if periodic:
        seasonal = np.resize([seasonal[j::s].mean() for j in range(s)], n)
    remainder = y - trend - seasonal
    return STL(trend, seasonal, remainder, trust, cycles[s:-s], drift, adjusted, local)


def mstl(
    y: Array, windows: dict[int, tuple[int, int]], robust: bool, periodic: bool
) -> dict[int, STL]:
    """STL with several seasons (lesson 18, "mstl").

        y_t = T_t + Σ S_{i,t} + R_t

    Return an STL for each period in `windows`, which gives its n_s and n_t. The
    trend and remainder of y are those of the longest period.

    This is the method of Bandara, Hyndman and Bergmeir (2021).

    >>> y = np.tile([1.0, -1], 12) + np.tile([3.0, 0, -3], 8)
    >>> fits = mstl(y, {2: (99, 99), 3: (99, 99)}, robust=False, periodic=True)
    >>> print(fits[2].seasonal[:2].round(2), fits[3].seasonal[:1].round(2))
    [ 1. -1.] [3.]
    """
    fits: dict[int, STL] = {}
    for _ in range(2 if len(windows) > 1 else 1):
        for s, (n_s, n_t) in sorted(windows.items()):
            # S_i = the season in y − Σ S_j, over the other periods j
            others = sum(fits[j].seasonal for j in fits if j != s)
            fits[s] = stl(y - others, s, n_s, n_t, robust, periodic)
    return fits


def interpolated_loess(y: Array, q: int, degree: int, trust: Array) -> tuple[Array, Loess]:
    """Return loess of y from one step before its start to one step after, and the fits used.

    A fit is made at every tenth of the window q. Straight lines join the fits, and cross the
    gaps. y may have several rows, if they have the same gaps.

    >>> interpolated_loess(np.arange(2.0, 7), 5, degree=1, trust=np.ones(5))[0]
    array([1., 2., 3., 4., 5., 6., 7.])
    """
    t = np.flatnonzero(~np.isnan(np.atleast_2d(y)[0]))
    at = np.unique(np.r_[t[0] - 1, t[:: math.ceil(q / 10)], t[-1], t[-1] + 1])
    local = loess(t.astype(float), y[..., t], at, q, degree, trust[..., t])
    place = np.interp(np.arange(-1, y.shape[-1] + 1), at, np.arange(len(at)))
    before, after = (local.fit[..., side(place).astype(int)] for side in (np.floor, np.ceil))
    return before + place % 1 * (after - before), local


def smooth_each_season(y: Array, s: int, q: int, trust: Array) -> Array:
    """Smooth all the Januaries, all the Februaries, and so on, and add a cycle at each end.

    >>> smooth_each_season(np.array([1.0, 5, 1, 5, 1, 5]), s=2, q=3, trust=np.ones(6))
    array([1., 5., 1., 5., 1., 5., 1., 5., 1., 5.])
    """
    rows, trusts = (np.append(x, [np.nan] * (-len(y) % s)).reshape(-1, s).T for x in (y, trust))
    alike: dict[bytes, list[int]] = {}  # seasons with the same gaps are smoothed at once
    for season, gaps in enumerate(np.isnan(rows)):
        alike.setdefault(gaps.tobytes(), []).append(season)
    smoothed = np.empty((s, rows.shape[1] + 2))
    for seasons in alike.values():
        smoothed[seasons] = interpolated_loess(rows[seasons], q, 0, trusts[seasons])[0]
    return smoothed.T.ravel()[: len(y) + 2 * s]


def rounding_error(y: Array) -> float:
    """Return the largest remainder that rounding alone could leave in a decomposition of y.

    >>> print(rounding_error(np.array([0.5, -1])))
    1e-13
    """
    return max(1e-13 * np.nanmax(np.abs(y)), 1e-300)


def next_odd(x: float) -> int:
    """Return the least odd whole number that is at least x. A loess window must be odd.

    >>> next_odd(12), next_odd(13)
    (13, 13)
    """
    return math.ceil(x) // 2 * 2 + 1


def default_trend_window(s: int, seasonal_window: int) -> int:
    """Return the shortest trend window that leaves the seasonal variation to the season.

    >>> default_trend_window(s=12, seasonal_window=7)  # 1.5 × 12 / (1 − 1.5/7) = 22.9
    23
    """
    return next_odd(1.5 * s / (1 - 1.5 / seasonal_window))


def strength(part: Array, remainder: Array) -> float:
    """The strength of a trend or a season (lesson 18, "strength").

        F_T = 1 − Var(R) / [Var(T + R)]
        F_S = 1 − Var(R) / [Var(S + R)]

    Return the strength of a trend or a season: 0 if it explains nothing, and 1 if
    there is no remainder.

    >>> strength(np.array([1.0, 1, -1, -1]), remainder=np.array([1.0, -1, 1, -1]))
    0.5
    """
    # F = max(0, 1 − Var(R) / Var(part + R)), over the times that have a remainder
    return max(0.0, float(1 - np.nanvar(remainder) / np.nanvar(part + remainder)))


class Outliers(Working):
    expected: Array  # each value, as the season and its neighbours predict it
    limit: Array  # the largest remainder that is usual at each time
    score: Array  # the size of the remainder, as a multiple of that


def find_outliers(y: Array, s: int) -> Outliers:
    """Outliers (lesson 18, "outliers").

        R_t = y_t − S_t − T_t

    Score each value of y, of period s. A score above 1 marks an outlier. The season
    is STL's, and the trend is a median of neighbours, which one value cannot pull.

    >>> y = np.array([3.0, 5, 4, 6, 5, 7, 5, 8, 7, 9, 8, 90])
    >>> np.flatnonzero(find_outliers(y, s=1).score > 1)
    array([11])
    """
    is_left_out, seasonal = np.zeros(len(y), bool), np.zeros(len(y))
    n_t = default_trend_window(s, 11)
    # A repeated value, such as one of a run of zeros, says nothing of the spread
    has_changed = np.diff(y, prepend=np.nan) != 0
    for _ in range(10):
        if s > 1:
            kept = fill_empty_seasons(np.where(is_left_out, np.nan, y), s)
            seasonal = stl(kept, s, 11, n_t, robust=False, periodic=False).seasonal
        # R_t = y_t − S_t − T_t, once with T from the left and once from the right
        trends = neighbour_medians(y - seasonal)
        R = y - seasonal - trends
        limit = remainder_limit(np.where(has_changed, R, np.nan)) + rounding_error(y)
        # An outlier is above both sides or below both. A lasting step is neither
        above, below = np.fmin(*R), np.fmin(*-R)
        score = np.nan_to_num(np.maximum(above, below) / limit)
        # A value's share in its own season shrinks R_t, so shrink those left out too
        score[is_left_out] *= 1 - max(s / len(y), 1 / 7)
        # An outlier distorts the season, so leave out the worst and estimate it again
        worst = score[~is_left_out].max()
        if s == 1 or worst <= 0.7:
            break
        is_left_out |= score > max(0.7, 0.75 * worst)
    trend = (np.fmin(*trends) + np.fmax(*trends)) / 2
    return Outliers(seasonal + trend, limit, score)


def neighbour_medians(y: Array, k: int = 3) -> Array:
    """Predict each value by the median of the k before it, and in a second row of the k after.

    Each neighbour is first moved along the series' median slope. Gaps are skipped.

    >>> neighbour_medians(np.array([1.0, 2, 3, 40, 5, 6, 7]))
    array([[nan, nan, nan,  4.,  5.,  6.,  7.],
           [ 1.,  2.,  3.,  4., nan, nan, nan]])
    """
    t = np.flatnonzero(~np.isnan(y))
    line = t * np.median((y[t[k:]] - y[t[:-k]]) / (t[k:] - t[:-k]))
    medians = np.median(sliding_window_view(y[t] - line, k), axis=1)
    predicted = np.full((2, len(y)), np.nan)
    predicted[0, t[k:]], predicted[1, t[:-k]] = medians[:-1] + line[k:], medians[1:] + line[:-k]
    return predicted


def remainder_limit(R: Array) -> Array:
    """Return at each time the size that a normal remainder exceeds once in 2,000 times.

    R has a row for each side. Its spread may change, so each 50 or so times have their own.

    >>> remainder_limit(np.tile([1.0, -1], (2, 20)))[:2].round(1)
    array([3.8, 3.8])
    """
    limit, times = np.full(R.shape[1], np.inf), np.flatnonzero(~np.isnan(R).all(0))
    for block in np.array_split(times, max(1, len(times) // 50)) if len(times) > 5 else []:
        size = np.abs(R[:, block][~np.isnan(R[:, block])])
        # The root mean square, with sizes capped so that outliers do not hide themselves
        spread = np.sqrt(np.mean(np.minimum(size, 2.5 * np.quantile(size, 0.75)) ** 2))
        limit[block[0] :] = spread * stdtrit(len(block), 1 - 0.0005 / 2)
    return limit


def fill_empty_seasons(y: Array, s: int) -> Array:
    """Join the neighbours of any season that has no value, as STL needs one in each.

    >>> fill_empty_seasons(np.array([1, np.nan, 3, np.nan, np.nan, 6]), s=3)
    array([ 1.,  2.,  3., nan,  5.,  6.])
    """
    t, present = np.arange(len(y)), np.flatnonzero(~np.isnan(y))
    return np.where(np.isin(t % s, present % s), y, np.interp(t, present, y[present]))
