# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures of the 1.28 Mcps TDD sub-frame that the command line needs (TS 25.221 5A)."""

CHIP_RATE_HZ = 1_280_000
SAMPLE_RATE_HZ = 2 * CHIP_RATE_HZ
SUBFRAME_CHIPS = 6400
FRAME_CHIPS = 2 * SUBFRAME_CHIPS
BURST_CHIPS = 848
SYNC_UL_CHIP, SYNC_UL_CHIPS = 1056, 128
CHIPS_PER_KM = CHIP_RATE_HZ / 299_792.458


def slot_start(slot: int) -> int:
    return 352 + 864 * slot if slot else 0


def profile(channel: str) -> str:
    """TDD has cases 1 to 3 of its own."""
    return f"tdd_{channel}" if channel in ("case1", "case2", "case3") else channel
