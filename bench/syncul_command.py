#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time and memory of a whole `utra_pl syncul` run, beside 8 stock FFT filters."""
from __future__ import annotations

import argparse
import json
import tempfile
from pathlib import Path

from whole_run import measure, measure_filters

SUBFRAMES_PER_SECOND = 200
SIGNATURE_EVERY_SUBFRAMES = 10


def double_the_rate(source: Path, target: Path) -> None:
    from gnuradio import blocks, filter, gr

    top = gr.top_block()
    top.connect(blocks.file_source(gr.sizeof_gr_complex, str(source)),
                filter.rational_resampler_ccc(2, 1),
                blocks.file_sink(gr.sizeof_gr_complex, str(target)))
    top.run()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--utra-pl", default="build/bin/utra_pl")
    parser.add_argument("--seconds", type=float, default=60, help="61 MB of disk for each")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as directory:
        slow, fast = Path(directory, "uplink.sigmf-data"), Path(directory, "uplink.cf32")
        measure([options.utra_pl, "generate", "syncul", str(slow), "--snr=0", "--advance=50",
                 f"--seconds={options.seconds}", f"--every={SIGNATURE_EVERY_SUBFRAMES}"])
        double_the_rate(slow, fast)
        for path, samples_per_chip in ((slow, 2), (fast, 4)):
            ours, megabytes, output = measure([options.utra_pl, "syncul", str(path), "--group=0",
                                               f"--rate={1.28 * samples_per_chip}M", "--json"])
            theirs = measure_filters(path, 8, 128 * samples_per_chip)
            found = sum(json.loads(line)["ec_n0_db"] > -4 for line in output.splitlines())
            sent = options.seconds * SUBFRAMES_PER_SECOND / SIGNATURE_EVERY_SUBFRAMES
            print(f"{options.seconds:g} s at {1.28 * samples_per_chip} Msps; "
                  f"{found} of {sent:.0f} signatures found")
            print(f"utra_pl syncul: {ours:.2f} s of CPU, {megabytes:.0f} MB")
            print(f"8 fft_filter_ccc: {theirs:.2f} s of CPU, {theirs / ours:.1f} times as much")


if __name__ == "__main__":
    main()
