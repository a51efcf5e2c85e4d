#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time and memory of a whole `utra_pl prach` run, beside 16 stock FFT filters."""
from __future__ import annotations

import argparse
import json
import tempfile
from pathlib import Path

from whole_run import measure, measure_filters

ACCESS_SLOTS_PER_SECOND = 750
PREAMBLE_EVERY_SLOTS = 15


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--utra-pl", default="build/bin/utra_pl")
    parser.add_argument("--seconds", type=float, default=20, help="61 MB of disk for each")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as directory:
        data = str(Path(directory, "uplink.sigmf-data"))
        measure([options.utra_pl, "generate", "preamble", data, "--snr=-15", "--delay=77.7",
                 f"--seconds={options.seconds}", f"--every={PREAMBLE_EVERY_SLOTS}"])
        ours, megabytes, output = measure([options.utra_pl, "prach", data, "--code=0", "--json"])
        theirs = measure_filters(Path(data), 16, 8192)

    found = sum(json.loads(line)["ec_n0_db"] > -18 for line in output.splitlines())
    sent = options.seconds * ACCESS_SLOTS_PER_SECOND / PREAMBLE_EVERY_SLOTS
    print(f"{options.seconds:g} s of signal; {found} of {sent:.0f} preambles found")
    print(f"utra_pl prach: {ours:.2f} s of CPU, {megabytes:.0f} MB")
    print(f"16 fft_filter_ccc: {theirs:.2f} s of CPU, {theirs / ours:.1f} times as much")


if __name__ == "__main__":
    main()
