#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time of front_end at 10 Msps, beside the stock arbitrary resampler with an equal filter."""
from __future__ import annotations

import argparse
import math
import time
from typing import Any

import gnuradio
import numpy as np
from gnuradio import blocks, filter, gr

RATE_HZ, CHIP_RATE_HZ = 10e6, 3.84e6
PULSE_CHIPS, ARMS = 16, 32


def cpu_seconds(block: Any, seconds: float) -> float:
    """Less that of the source and the sink alone, if there is a block."""
    noise = np.random.default_rng(1).standard_normal(1 << 17).view(complex)
    top = gr.top_block()
    top.connect(blocks.vector_source_c(noise, True),
                blocks.head(gr.sizeof_gr_complex, round(seconds * RATE_HZ)),
                *[block] * (block is not None), blocks.null_sink(gr.sizeof_gr_complex))
    start = time.process_time()
    top.run()
    return time.process_time() - start - (cpu_seconds(None, seconds) if block else 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", default="build")
    parser.add_argument("--seconds", type=float, default=20)
    options = parser.parse_args()
    gnuradio.__path__.insert(0, f"{options.build}/python/gnuradio")
    from gnuradio import utra_pl

    taps = filter.firdes.root_raised_cosine(
        ARMS, ARMS * RATE_HZ, CHIP_RATE_HZ, 0.22,
        ARMS * math.ceil(PULSE_CHIPS * RATE_HZ / CHIP_RATE_HZ) - 1)
    ours = cpu_seconds(utra_pl.front_end(sample_rate_hz=RATE_HZ), options.seconds)
    theirs = cpu_seconds(filter.pfb_arb_resampler_ccf(2 * CHIP_RATE_HZ / RATE_HZ, taps, ARMS),
                         options.seconds)
    print(f"front_end: {ours:.2f} s of CPU for {options.seconds:g} s of signal")
    print(f"pfb_arb_resampler_ccf: {theirs:.2f} s, {theirs / ours:.1f} times as much")


if __name__ == "__main__":
    main()
