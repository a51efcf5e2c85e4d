#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""The share of deadlines that a link over two software USRPs misses, at each slowdown."""
from __future__ import annotations

import argparse
import json
import subprocess

RADIOS = ["--node-b-device=type=utra_sim,serial=a", "--ue-device=type=utra_sim,serial=b",
          "--tx-gain=0", "--dl-freq=2140M"]
MODES: dict[str, list[str]] = {"fdd": ["--ul-freq=1950M"], "tdd": []}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--utra-pl", default="build/bin/utra_pl")
    parser.add_argument("--seconds", type=float, default=16, help="of the wall clock, for each")
    options = parser.parse_args()

    print("mode  slowdown  late commands  late samples  late bursts  overflows  good blocks")
    for mode, own in MODES.items():
        for slowdown in (16, 8, 4, 2, 1):
            output = subprocess.run(
                [options.utra_pl, "link", "--json", f"--mode={mode}", f"--slowdown={slowdown}",
                 f"--seconds={options.seconds / slowdown}", *RADIOS, *own],
                capture_output=True, check=True).stdout
            s = json.loads(output.splitlines()[-1])
            commands = f"{s['late_commands'] / s['commands']:.2%}" if s["commands"] else "no link"
            samples = s["late_samples"] / max(s["late_samples"] + s["samples_sent"], 1)
            blocks = s["ul_blocks"] + s["dl_blocks"]
            good = blocks - s["ul_block_errors"] - s["dl_block_errors"]
            print(f"{mode:4}  {slowdown:8}  {commands:>13}  {samples:12.2%}  "
                  f"{s['late_bursts']:11}  {s['overflows']:9}  {good} of {blocks}", flush=True)


if __name__ == "__main__":
    main()
