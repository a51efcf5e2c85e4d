#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time and memory of a whole `utra_pl prach` run, beside 16 stock FFT filters."""
from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ACCESS_SLOTS_PER_SECOND = 750
PREAMBLE_EVERY_SLOTS = 15


def measure(command: list[str]) -> tuple[float, float, bytes]:
    """CPU seconds, peak megabytes and output, start-up included."""
    process = subprocess.Popen(command, stdout=subprocess.PIPE)
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output


def run_baseline(path: str) -> None:
    """Only the filters are timed: no peak search, no threshold."""
    import numpy as np
    from gnuradio import blocks, filter, gr

    top = gr.top_block()
    source = blocks.file_source(gr.sizeof_gr_complex, path)
    for signature in range(16):
        taps = np.zeros(8192, complex)  # a filter's speed does not depend on its values
        taps[::2] = np.random.default_rng(signature).choice([-1, 1], 4096)
        top.connect(source, filter.fft_filter_ccc(1, taps),
                    blocks.null_sink(gr.sizeof_gr_complex))
    top.run()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--utra-pl", default="build/bin/utra_pl")
    parser.add_argument("--seconds", type=float, default=20, help="61 MB of disk for each")
    parser.add_argument("--baseline", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.baseline:
        run_baseline(options.baseline)
        return

    with tempfile.TemporaryDirectory() as directory:
        data = str(Path(directory, "uplink.sigmf-data"))
        measure([options.utra_pl, "generate", "preamble", data, "--snr=-15", "--delay=77.7",
                 f"--seconds={options.seconds}", f"--every={PREAMBLE_EVERY_SLOTS}"])
        ours, megabytes, output = measure([options.utra_pl, "prach", data, "--code=0", "--json"])
        theirs, _, _ = measure([sys.executable, __file__, "--baseline", data])

    found = sum(json.loads(line)["ec_n0_db"] > -18 for line in output.splitlines())
    sent = options.seconds * ACCESS_SLOTS_PER_SECOND / PREAMBLE_EVERY_SLOTS
    print(f"{options.seconds:g} s of signal; {found} of {sent:.0f} preambles found")
    print(f"utra_pl prach: {ours:.2f} s of CPU, {megabytes:.0f} MB")
    print(f"16 fft_filter_ccc: {theirs:.2f} s of CPU, {theirs / ours:.1f} times as much")


if __name__ == "__main__":
    main()
