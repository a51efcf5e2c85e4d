#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""How the chance of detecting a preamble falls with Ec/N0, on NumPy arrays."""
from gnuradio.utra_pl import offline

POWER_DBM = -20  # of every generated signal
sent = offline.generate("preamble", seconds=0.27, code=5856, signature=3, every=2)

for ec_n0_db in (-20, -22, -24, -26):
    received = offline.propagate(sent, delay_chips=40.3, noise_dbm=POWER_DBM - ec_n0_db)
    events = offline.detect_preambles(received, 7.68e6, code=5856)
    found = sum(event["signature"] == 3 for event in events)
    print(f"Ec/N0 {ec_n0_db} dB: {found} of 101 preambles found")
