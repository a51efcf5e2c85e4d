# SPDX-License-Identifier: GPL-3.0-or-later
"""The rows of single blocks in a flowgraph, beside stock blocks."""
from __future__ import annotations

import math
import time
from typing import Any, Iterator

import numpy as np
from gnuradio import analog, blocks, channels, filter, gr

from .. import _native as native
from .._fdd import CHIP_RATE_HZ
from . import Row
from .simd import also_on_avx2


def _cpu_seconds(top: Any, rate_hz: float, seconds: float, *chain: Any) -> float:
    """For each second of signal. The source and the sink are counted too."""
    noise = np.random.default_rng(1).standard_normal(1 << 17).view(complex)
    top.connect(blocks.vector_source_c(noise, True),
                blocks.head(gr.sizeof_gr_complex, round(seconds * rate_hz)), *chain,
                blocks.null_sink(gr.sizeof_gr_complex))
    start = time.process_time()
    top.run()
    return (time.process_time() - start) / seconds


def channel() -> Iterator[Row]:
    """The stock model has 8 waves for each path, its default, where ours has 32."""
    rate_hz, top, adder = 2 * CHIP_RATE_HZ, gr.top_block(), blocks.add_cc()
    ours = also_on_avx2(lambda _: _cpu_seconds(
        gr.top_block(), rate_hz, 3, native.propagation_channel(profile="case3", noise_dbm=0)))
    fading = channels.selective_fading_model(
        8, 238 / rate_hz, False, 0, 1, [4, 6, 8, 10], [10 ** (-3 * n / 20) for n in range(4)], 16)
    top.connect(analog.fastnoise_source_c(analog.GR_GAUSSIAN, 1, 1), (adder, 1))
    yield Row("propagation_channel, case 3, a second", "s", *ours, "selective_fading_model",
              _cpu_seconds(top, rate_hz, 0.2, fading, adder), 10)


def front_end() -> Iterator[Row]:
    """The stock resampler's filter is as long as ours."""
    rate_hz, pulse_chips, arms = 10e6, 16, 32
    ours = also_on_avx2(lambda _: _cpu_seconds(gr.top_block(), rate_hz, 5,
                                               native.front_end(sample_rate_hz=rate_hz)))
    taps = filter.firdes.root_raised_cosine(
        arms, arms * rate_hz, CHIP_RATE_HZ, 0.22,
        arms * math.ceil(pulse_chips * rate_hz / CHIP_RATE_HZ) - 1)
    stock = filter.pfb_arb_resampler_ccf(2 * CHIP_RATE_HZ / rate_hz, taps, arms)
    yield Row("front_end at 10 Msps, a second", "s", *ours, "pfb_arb_resampler_ccf",
              _cpu_seconds(gr.top_block(), rate_hz, 5, stock), 2)
