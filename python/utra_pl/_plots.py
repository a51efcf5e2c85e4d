# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of what the commands have found."""
from __future__ import annotations

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ._fdd import CHIP_RATE_HZ, PREAMBLE_CHIPS
from ._flowgraph import Event

GOOD, BAD, PLAIN = "tab:green", "tab:red", "tab:blue"


def _figure(title: str, rows: int = 1) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9, 1.5 + 2.2 * rows), dpi=110, layout="constrained")
    figure.suptitle(title, parse_math=False)
    axes = figure.subplots(rows, sharex=True, squeeze=False)[:, 0]
    for each in axes:
        each.grid(alpha=0.3)
        each.set_axisbelow(True)
    return figure, axes


def _legend(axes: Any) -> None:
    handles, labels = axes.get_legend_handles_labels()
    unique = dict(zip(labels, handles))
    if unique:
        axes.legend(unique.values(), unique.keys(), loc="upper left", fontsize="small")
    else:
        axes.text(0.5, 0.5, "nothing found", ha="center", transform=axes.transAxes)


def _scatter(axes: Any, points: list[tuple[float, float]], label: str, **style: Any) -> None:
    if points:
        axes.scatter(*zip(*points), label=label, **style)


def _named(events: list[Event], name: str) -> list[Event]:
    return [event for event in events if event["event"] == name]


def plot_cells(path: Path, title: str, cells: list[Event], rate_hz: float) -> None:
    figure, (axes,) = _figure(title)
    floor_db = -30
    for cell in cells:
        start_ms, level_db = 1e3 * cell["frame_start_sample"] / rate_hz, cell["cpich_ec_io_db"]
        color, label = (PLAIN, "no BCH") if cell["sfn"] is None else (GOOD, "BCH decoded")
        axes.vlines(start_ms, floor_db, level_db, color, linewidth=2, label=label)
        axes.text(start_ms, level_db + 0.4, cell["primary_code"], ha="center", size="small")
    axes.set(xlabel="frame start (ms)", ylabel="CPICH Ec/Io (dB)",
             xlim=(-0.2, 10.2), ylim=(floor_db, 0))
    _legend(axes)
    figure.savefig(path)


def plot_indicators(path: Path, title: str, events: list[Event],
                    rate_hz: float, seconds: float) -> None:
    figure, (axes,) = _figure(title)
    for indicator, label, color, marker in ((1, "ACK", GOOD, "^"), (-1, "NACK", BAD, "v")):
        points = [(1e3 * e["start_sample"] / rate_hz, e["signature"])
                  for e in events if e["indicator"] == indicator]
        _scatter(axes, points, label, color=color, marker=marker)
    axes.set(xlabel="time (ms)", ylabel="signature", xlim=(0, 1e3 * seconds),
             ylim=(-1, 16), yticks=range(0, 16, 3))
    _legend(axes)
    figure.savefig(path)


def plot_preambles(path: Path, title: str, events: list[Event],
                   rate_hz: float, seconds: float) -> None:
    figure, (levels, signatures) = _figure(title, 2)

    def points(chosen: list[Event], field: str) -> list[tuple[float, float]]:
        return [(1e3 * e["start_sample"] / rate_hz, e[field]) for e in chosen]

    preambles = _named(events, "preamble")
    _scatter(levels, points(preambles, "ec_n0_db"), "preamble", color=PLAIN)
    _scatter(signatures, points(preambles, "signature"), "preamble", color=PLAIN)
    for crc_ok, label, color in ((True, "message", GOOD), (False, "bad CRC", BAD)):
        messages = [e for e in _named(events, "rach_message") if e["crc_ok"] == crc_ok]
        _scatter(signatures, points(messages, "signature"), label, color=color, marker="s")
    levels.set(ylabel="Ec/N0 (dB)")
    signatures.set(xlabel="time (ms)", ylabel="signature", xlim=(0, 1e3 * seconds),
                   ylim=(-1, 16), yticks=range(0, 16, 3))
    _legend(signatures)
    figure.savefig(path)


def plot_link(path: Path, title: str, events: list[Event], message_ms: int) -> None:
    figure, (powers, steps) = _figure(title, 2)
    _draw_bursts(powers, events, message_ms)
    _draw_steps(steps, events)
    figure.savefig(path)


def _draw_bursts(axes: Any, events: list[Event], message_ms: int) -> None:
    lengths_ms = {"preamble_sent": 1e3 * PREAMBLE_CHIPS / CHIP_RATE_HZ,
                  "message_sent": message_ms}
    bursts = [event for event in events if event["event"] in lengths_ms]
    floor_dbm = min((burst["power_dbm"] for burst in bursts), default=0) - 5
    for burst in bursts:
        axes.bar(1e3 * burst["time_s"], burst["power_dbm"] - floor_dbm,
                 lengths_ms[burst["event"]], floor_dbm, align="edge", alpha=0.7,
                 color=f"C{burst['ue']}", label=f"UE {burst['ue']}")
    axes.set(ylabel="power sent (dBm)")
    _legend(axes)


def _draw_steps(axes: Any, events: list[Event]) -> None:
    lanes = {
        "cell": "UE: cell found",
        "preamble_sent": "UE: preamble",
        "preamble": "Node B: detected",
        "access_answer": "Node B: AICH",
        "indicator_heard": "UE: AICH heard",
        "rach_message": "Node B: message",
        "access_outcome": "UE: outcome",
    }
    for lane, name in enumerate(lanes):
        for event in _named(events, name):
            failed = (event.get("indicator") == -1 or event.get("crc_ok") is False
                      or event.get("access", "sent") != "sent")
            axes.plot(1e3 * event["time_s"], lane, "o", color=BAD if failed else GOOD)
    axes.set(xlabel="time (ms)", ylim=(len(lanes) - 0.5, -0.5))
    axes.set_yticks(range(len(lanes)), lanes.values())
