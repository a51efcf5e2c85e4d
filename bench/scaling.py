#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time and memory of `utra_pl scan`, on a recording and on one ten times as long."""
from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from whole_run import measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--utra-pl", default="build/bin/utra_pl")
    parser.add_argument("--seconds", type=float, default=3, help="of the shorter")
    options = parser.parse_args()

    start_up, _, _ = measure([options.utra_pl, "scan", "--help"])
    with tempfile.TemporaryDirectory() as directory:
        path = str(Path(directory, "downlink"))
        measure([options.utra_pl, "generate", "downlink", path, "--snr=3",
                 f"--seconds={10 * options.seconds}"])
        for seconds in (options.seconds, 10 * options.seconds):
            cpu, megabytes, _ = measure([options.utra_pl, "scan", path, f"--seconds={seconds}"])
            print(f"{seconds:g} s: {cpu - start_up:.2f} s of CPU after start-up, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
