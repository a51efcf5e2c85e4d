# SPDX-License-Identifier: GPL-3.0-or-later
"""Estimates with 95 % confidence intervals, from the sums of independent batches."""
from __future__ import annotations

import math
from typing import Callable, NamedTuple, Sequence

import numpy as np
from scipy import stats

Sums = Sequence[float]  # the last is the number of trials
TAIL = 0.025


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


Estimator = Callable[[list[Sums]], Estimate]


def _jackknife(batches: list[Sums], statistic: Callable[..., float]) -> Estimate:
    """It holds where the trials within a batch depend on each other, as in slow fading."""
    rows = np.array(batches, float)
    value = statistic(*rows.sum(0))
    without = [statistic(*(rows.sum(0) - row)) for row in rows]
    margin = float(stats.t.isf(TAIL, len(rows) - 1) * np.std(without) * math.sqrt(len(rows) - 1))
    return Estimate(float(value), float(value - margin), float(value + margin))


def rate(batches: list[Sums]) -> Estimate:
    """From events and trials: the wider of the jackknife's interval and Clopper-Pearson's."""
    events, trials = np.sum(batches, 0)
    value, low, high = _jackknife(batches, lambda events, trials: float(events / trials))
    exact_low = stats.beta.ppf(TAIL, events, trials - events + 1) if events else 0
    exact_high = stats.beta.isf(TAIL, events + 1, trials - events) if events < trials else 1
    return Estimate(value, float(max(min(low, exact_low), 0)), float(min(max(high, exact_high), 1)))


def _decibels(ratio: float) -> float:
    return 10 * math.log10(ratio) if ratio > 0 else math.nan


def gain_db(batches: list[Sums]) -> Estimate:
    """From two sums of powers."""
    return _jackknife(batches, lambda gain, reference, _: _decibels(gain / reference))


def mean_db(batches: list[Sums]) -> Estimate:
    """This and spread() take the sum of the values, and that of their squares."""
    return _jackknife(batches, lambda total, _, count: _decibels(total / count if count else 0))


def spread(batches: list[Sums], scale: float = 1) -> Estimate:
    def deviation(total: float, squares: float, count: float) -> float:
        return scale * math.sqrt(squares / count - (total / count) ** 2) if count > 1 else math.nan
    return _jackknife(batches, deviation)


def relative_spread_db(batches: list[Sums]) -> Estimate:
    """Of ratios near 1, to the first order. An unbiased estimate of a power can be negative."""
    return spread(batches, 10 / math.log(10))
