# SPDX-License-Identifier: GPL-3.0-or-later
"""What `generate` needs of a signal of either mode."""
from __future__ import annotations

import random
from dataclasses import dataclass, field
from typing import Any

import pmt

from . import options as opt

# An amplitude of 0.1, which leaves a radio's converter room for peaks.
POWER_DBM = -20.0


@dataclass
class Signal:
    source: Any
    description: str
    parts: list[tuple[int, int, str]] = field(default_factory=list)  # start, chips, label


def post(block: Any, port: str, **message: Any) -> None:
    block._post(pmt.intern(port), pmt.to_pmt(message))


def set_clock(source: Any, start: int) -> None:
    """With no cell to follow, a report from before the first sample does it."""
    post(source, "sync", chip_time=start, sample=0.0, locked=True, locked_chip_time=start,
         received_samples=-10_000, cfo_hz=0.0)


def payload_hex(options: opt.Options, draws: random.Random) -> str:
    bits: int = options.message_bits
    size, spare_bits = -(-bits // 8), -bits % 8
    if options.payload is None:
        return (draws.getrandbits(bits) << spare_bits).to_bytes(size, "big").hex()
    payload: bytes = options.payload.ljust(size, b"\0")
    if len(payload) > size or payload[-1] % (1 << spare_bits):
        raise ValueError(f"--payload is longer than --message-bits, {bits}")
    return payload.hex()
