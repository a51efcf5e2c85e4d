# SPDX-License-Identifier: GPL-3.0-or-later
"""A curve as a table and as a picture."""
from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from . import statistics
from .catalogue import Curve, Series


class Point(NamedTuple):
    series: str
    x: float
    value: float
    low: float
    high: float
    trials: int
    theory: float | None


def write_table(path: Path, curve: Curve, points: list[Point]) -> None:
    """The standard's figures are rows of their own."""
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow([*Point._fields, "standard"])
        table.writerows([f"{cell:.6g}" if isinstance(cell, float) else cell
                         for cell in (*point, None)] for point in points)
        table.writerows([series.name, x, *[None] * 5, y]
                        for series in curve.series for x, y in series.required)


def draw(path: Path, curve: Curve, points: list[Point]) -> None:
    figure = Figure(figsize=(9, 5), dpi=110, layout="constrained")
    axes = figure.subplots()
    is_rate = curve.estimate is statistics.rate
    axes.set(title=curve.title, xlabel=curve.x_label, ylabel=curve.y_label,
             xscale="log" if curve.log_x else "linear", yscale="log" if is_rate else "linear")
    for number, series in enumerate(curve.series):
        own = [point for point in points if point.series == series.name]
        _draw_series(axes, series, own, f"C{number}", is_rate)
        if series.theory:
            x = np.linspace(own[0].x - curve.theory_lead_db, own[-1].x, 60)
            axes.plot(x, [series.theory(each) for each in x], f"--C{number}", linewidth=1)
    if any(series.theory for series in curve.series):
        axes.plot([], [], "k--", linewidth=1, label=curve.theory_label)
    if any(series.required for series in curve.series):
        axes.plot([], [], "k*", label="the standard's limit")
    if is_rate:
        least = min(point.value or point.high for point in points)
        axes.set_ylim(min(least, 1e-3) / 3, min(3 * max(point.high for point in points), 1))
    axes.grid(which="both", alpha=0.25)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small",
                title="bars: 95 % confidence", title_fontsize="small")
    figure.savefig(path)


def _draw_series(axes: Any, series: Series, points: list[Point], color: str, is_rate: bool) -> None:
    x, value, low, high = np.array([point[1:5] for point in points]).T
    unseen = is_rate & (value == 0)  # only the interval's top can be drawn
    axes.errorbar(x[~unseen], value[~unseen], np.array([value - low, high - value])[:, ~unseen],
                  color=color, marker="o", markersize=3, capsize=2, label=series.name)
    axes.plot(x[unseen], high[unseen], "v", color=color, fillstyle="none")
    axes.plot(*np.reshape(series.required, (-1, 2)).T, "*", color=color, markersize=9)
