# SPDX-License-Identifier: GPL-3.0-or-later
"""A script that runs a bank of stock FFT filters on a file, with no peak search or threshold."""
from __future__ import annotations

import sys

import numpy as np
from gnuradio import blocks, filter, gr


def run_filters(path: str, count: int, taps: int) -> None:
    top = gr.top_block()
    source = blocks.file_source(gr.sizeof_gr_complex, path)
    for seed in range(count):  # a filter's speed does not depend on its values
        values = np.random.default_rng(seed).choice([-1 + 0j, 1], taps)
        top.connect(source, filter.fft_filter_ccc(1, values),
                    blocks.null_sink(gr.sizeof_gr_complex))
    top.run()


if __name__ == "__main__":
    run_filters(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
