# SPDX-License-Identifier: GPL-3.0-or-later
"""Scores a simulated link from the true channels and powers. No receiver sees these."""
from __future__ import annotations

from array import array
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._fdd import CHIP_RATE_HZ, SLOT_CHIPS
from ._flowgraph import Event
from ._link_settings import (CPICH_POWER_DBM, DOWNLINK_NOISE_DBM, NODE_B_POWER_DBM,
                             UPLINK_NOISE_DBM, LinkSettings)

Array = Any  # NumPy's own annotations need a newer mypy than Debian's

SETTLING_SLOTS = 300  # 200 ms


def linear(db: Array) -> Array:
    return 10 ** (db / 10)


def decibels(ratio: Array) -> Array:
    return 10 * np.log10(ratio)


def raised_cosine(chips: Array) -> Array:
    return np.sinc(chips) * np.pi / 4 * (np.sinc(0.22 * chips + 0.5) + np.sinc(0.22 * chips - 0.5))


class Table:
    """Rows of numbers, kept compactly, since a long link has millions."""

    def __init__(self) -> None:
        self._values = array("d")
        self._width = 1

    def add(self, *row: float | None) -> None:
        self._width = len(row)
        self._values.extend(np.nan if value is None else value for value in row)

    def rows(self) -> Array:
        return np.array(self._values).reshape(-1, self._width)

    def by_slot(self, slots: Array, column: int) -> Array:
        """A column's values in these slots, with NaN for none. The first is the slot."""
        rows = self.rows()
        if not len(rows):
            return np.full(len(slots), np.nan)
        return np.interp(slots, rows[:, 0], rows[:, column], np.nan, np.nan)


@dataclass
class Trace:
    """One direction, slot by slot. NaN marks a slot that was not sent."""

    slots: Array
    time_s: Array
    fading_db: list[Array]  # by cell
    power_dbm: list[Array]  # by transmitter
    sir_db: Array
    measured_sir_db: Array
    target_db: Array

    def statistics(self) -> tuple[float | None, float | None]:
        settled = self.sir_db[(self.slots >= SETTLING_SLOTS) & np.isfinite(self.sir_db)]
        return (float(settled.mean()), float(settled.std())) if len(settled) else (None, None)


class Scorer:
    def __init__(self, settings: LinkSettings, start_chip_time: int) -> None:
        self._settings = settings
        self._start_chip_time = start_chip_time
        self._tables: dict[tuple[str, str, int], Table] = defaultdict(Table)
        self.path_delays_chips: list[float] = []

    def take(self, event: Event) -> None:
        """Takes a channel's `truth` and a station's `slots`, labelled with their link."""
        table = self._tables[event["event"], event["link"], event["cell"]]
        if event["event"] == "channel":
            parts = (part for gain in event["gains"] for part in (gain.real, gain.imag))
            table.add(event["chip_time"], *parts)
        elif event["event"] == "tpc":
            table.add(event["measured_slot_index"], event["sir_db"], event["sir_target_db"])
        elif event["event"] == "uplink_power":
            table.add(event["slot_index"], event["chip_time"] - self._start_chip_time,
                      event["power_dbm"] if event["transmit"] else None,
                      event.get("total_power_dbm"))
        else:
            table.add(event["slot_index"], event["chip_time"] - self._start_chip_time,
                      CPICH_POWER_DBM + event["power_db"])

    def traces(self) -> dict[str, Trace]:
        """Empty if the dedicated channel never began."""
        uplink, downlink = (self._tables[f"{name}_power", station, 0].rows()
                            for name, station in (("uplink", "ue"), ("downlink", "node_b")))
        if not (len(uplink) and len(downlink)):
            return {}
        return {"ul": self._uplink(*uplink.T), "dl": self._downlink(*downlink.T[:2])}

    def _uplink(self, slots: Array, chips: Array, control_dbm: Array, total_dbm: Array) -> Trace:
        """In soft handover the cell that hears best sets the power, and so is scored."""
        s, cells = self._settings, range(self._settings.cells)
        sirs, fading = [], []
        for cell in cells:
            arrival = chips + s.delay + s.delay_of(cell) + SLOT_CHIPS / 2
            gain, isi = self._rake_output("uplink", cell, arrival)
            noise = gain * linear(UPLINK_NOISE_DBM) + isi * linear(total_dbm)[:, None]
            sirs.append(256 * linear(control_dbm) * (gain ** 2 / noise).sum(1))
            fading.append(decibels(gain.mean(1)) + s.path_loss)
        measured = np.fmax.reduce([self._tables["tpc", "node_b", cell].by_slot(slots, 1)
                                   for cell in cells])
        return Trace(slots, chips / CHIP_RATE_HZ, fading, [control_dbm],
                     decibels(np.max(sirs, 0)), measured,
                     self._tables["tpc", "node_b", 0].by_slot(slots, 2))

    def _downlink(self, slots: Array, chips: Array) -> Trace:
        """At the pilot field. Halving the SF doubles the power, so neither is counted."""
        s, cells = self._settings, range(self._settings.cells)
        powers_dbm = [self._tables["downlink_power", "node_b", cell].by_slot(slots, 2)
                      for cell in cells]
        totals = [linear(NODE_B_POWER_DBM) + linear(dbm) for dbm in powers_dbm]
        gains, isis = zip(*(np.squeeze(self._rake_output("downlink", cell, chips + s.delay), 2)
                            for cell in cells))
        received = sum(total * gain for total, gain in zip(totals, gains))
        sir = sum(s.dl_spreading_factor * linear(dbm) * gain ** 2
                  / (gain * (linear(DOWNLINK_NOISE_DBM) + received - total * gain) + total * isi)
                  for dbm, total, gain, isi in zip(powers_dbm, totals, gains, isis))
        measured, target = (self._tables["tpc", "ue", 0].by_slot(slots, n) for n in (1, 2))
        return Trace(slots, chips / CHIP_RATE_HZ, [decibels(g) + s.path_loss for g in gains],
                     powers_dbm, np.where(np.isnan(measured), np.nan, decibels(sir)),
                     measured, target)

    def _rake_output(self, link: str, cell: int, chips: Array) -> tuple[Array, Array]:
        """An ideal RAKE's gain for the wanted chip, and its power gain for all the others,
        by time and receiving antenna."""
        rows = self._tables["channel", link, cell].rows()
        gains = np.stack([np.interp(chips, rows[:, 0], column)
                          for column in (rows[:, 1::2] + 1j * rows[:, 2::2]).T], 1)
        gains = gains.reshape(len(chips), len(self.path_delays_chips), -1)
        spacings = np.subtract.outer(self.path_delays_chips, self.path_delays_chips)

        def response(lag: int) -> Array:
            return np.einsum("tia,ij,tja->ta", gains.conj(), raised_cosine(lag + spacings), gains)

        lags = {round(spacing) + near for spacing in spacings.flat for near in range(-8, 9)}
        return response(0).real, sum(2 * abs(response(lag)) ** 2 for lag in lags if lag > 0)
