# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures whole processes. Run as a script, it is the bank of stock FFT filters."""
from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path


def measure(command: list[str]) -> tuple[float, float, bytes]:
    """CPU seconds, peak megabytes and output, start-up included."""
    process = subprocess.Popen(command, stdout=subprocess.PIPE)
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output


def measure_filters(path: Path, filters: int, taps: int) -> float:
    """CPU seconds. Only the filters run: no peak search, no threshold."""
    return measure([sys.executable, __file__, str(path), str(filters), str(taps)])[0]


def run_filters(path: str, filters: int, taps: int) -> None:
    import numpy as np
    from gnuradio import blocks, filter, gr

    top = gr.top_block()
    source = blocks.file_source(gr.sizeof_gr_complex, path)
    for seed in range(filters):  # a filter's speed does not depend on its values
        values = np.random.default_rng(seed).choice([-1 + 0j, 1], taps)
        top.connect(source, filter.fft_filter_ccc(1, values),
                    blocks.null_sink(gr.sizeof_gr_complex))
    top.run()


if __name__ == "__main__":
    run_filters(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
