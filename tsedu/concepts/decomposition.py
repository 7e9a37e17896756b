"""TODO"""

import math

import numpy as np

from .base import Array, Working


def moving_average(y: Array, m: int) -> Array:
    """The average of m values centred on each time. It is NaN where one is lacking."""
    # w = (1, …, 1) / m. An even m has no middle, so two neighbouring averages
    # are averaged: w = (½, 1, …, 1, ½) / m
    w = np.ones(m) if m % 2 else np.convolve(np.ones(m), [0.5, 0.5])
    # T_t = Σ w_j y_{t+j}, for j from −k to k. The first and last k cannot be had
    k = m // 2
    return np.convolve(np.pad(y, k, constant_values=np.nan), w / m, "valid")


class Classical(Working):
    trend: Array
    seasonal: Array
    remainder: Array
    detrended: Array
    averages: Array  # of the detrended values in each season, from that of y's first value
    pattern: Array  # the same, centred: one cycle of `seasonal`


def classical_decomposition(y: Array, s: int, multiplicative: bool = False) -> Classical:
    """Split y, of period s, as y = T + S + R or as y = T × S × R."""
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
    shares: Array  # and the share that each of them has in it


def loess(t: Array, y: Array, at: Array, q: int, degree: int, trust: Array) -> Loess:
    """Smooth y, or each row of y, seen at times t. Degree 0 fits levels, 1 lines."""
    # d_i = t_i − t, for the q values nearest to each time t in `at`
    m = min(q, len(t))
    near = np.searchsorted((t[:-m] + t[m:]) / 2, at)[:, None] + np.arange(m)
    d = t[near] - at[:, None]
    # w_i = (1 − |d_i / h|³)³ × trust_i, where h is the distance to the furthest.
    # A window longer than the series reaches past both of its ends
    h = abs(d).max(1, keepdims=True) + (q - m) // 2
    w = (1 - abs(d / h) ** 3) ** 3 * trust.take(near, -1)
    # If none of them is trusted, the nearest stands alone. Then make Σ w_i = 1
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
    cycles: Array  # its smoothed seasons,
    drift: Array  # the trend that was left in them,
    adjusted: Array  # the values that its trend was fitted to,
    local: Loess  # and those fits


def stl(y: Array, s: int, n_s: int, n_t: int, robust: bool, periodic: bool) -> STL:
    """Split y, of period s. The windows are n_s cycles and n_t steps long."""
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


def interpolated_loess(y: Array, q: int, degree: int, trust: Array) -> tuple[Array, Loess]:
    """Loess of y, or of rows with the same gaps, from one step before it to one step after.

    A fit is made at every tenth of a window. Straight lines join the fits, and cross the gaps.
    """
    t = np.flatnonzero(~np.isnan(np.atleast_2d(y)[0]))
    at = np.unique(np.r_[t[0] - 1, t[:: math.ceil(q / 10)], t[-1], t[-1] + 1])
    local = loess(t.astype(float), y[..., t], at, q, degree, trust[..., t])
    place = np.interp(np.arange(-1, y.shape[-1] + 1), at, np.arange(len(at)))
    before, after = (local.fit[..., side(place).astype(int)] for side in (np.floor, np.ceil))
    return before + place % 1 * (after - before), local


def smooth_each_season(y: Array, s: int, q: int, trust: Array) -> Array:
    """Smooth all the Januaries, all the Februaries, and so on. The result has 2s more values."""
    rows, trusts = (np.append(x, [np.nan] * (-len(y) % s)).reshape(-1, s).T for x in (y, trust))
    alike: dict[bytes, list[int]] = {}  # seasons with the same gaps are smoothed at once
    for season, gaps in enumerate(np.isnan(rows)):
        alike.setdefault(gaps.tobytes(), []).append(season)
    smoothed = np.empty((s, rows.shape[1] + 2))
    for seasons in alike.values():
        smoothed[seasons] = interpolated_loess(rows[seasons], q, 0, trusts[seasons])[0]
    return smoothed.T.ravel()[: len(y) + 2 * s]


def rounding_error(y: Array) -> float:
    """A remainder no larger than this is no sign of an outlier."""
    return max(1e-13 * np.nanmax(np.abs(y)), 1e-300)


def next_odd(x: float) -> int:
    """The least odd number from x up."""
    return math.ceil(x) // 2 * 2 + 1


def default_trend_window(s: int, seasonal_window: int) -> int:
    """The shortest window with which the trend does not compete for the season's variation."""
    return next_odd(1.5 * s / (1 - 1.5 / seasonal_window))


def strength(part: Array, remainder: Array) -> float:
    """From 0, if the part explains nothing, to 1, if it leaves no remainder."""
    # F = max(0, 1 − Var(R) / Var(part + R)), over the times that have a remainder
    return max(0.0, float(1 - np.nanvar(remainder) / np.nanvar(part + remainder)))
