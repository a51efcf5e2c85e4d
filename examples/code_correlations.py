#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes are NumPy arrays: here, the sidelobes of the two modes' synchronisation codes."""
import numpy as np
from gnuradio import utra_pl

for name, code in (("FDD primary SCH", utra_pl.fdd.primary_sync_code()),
                   ("TDD SYNC-DL 0", utra_pl.tdd.sync_dl_code(0))):
    chips = code.astype(complex)
    correlation = abs(np.correlate(chips, chips, "full"))
    sidelobe_db = 20 * np.log10(correlation[:len(chips) - 1].max() / len(chips))
    print(f"{name}: {len(chips)} chips, highest sidelobe {sidelobe_db:.1f} dB")
