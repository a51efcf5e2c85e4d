# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures of the FDD frame structure that the command line needs (TS 25.211)."""

CHIP_RATE_HZ = 3_840_000
SLOT_CHIPS = 2560
FRAME_CHIPS = 15 * SLOT_CHIPS
ACCESS_SLOT_CHIPS = 5120
PREAMBLE_CHIPS = 4096
UPLINK_LAG_CHIPS = 1024


def preamble_to_message_chips(aich_timing: int) -> int:
    return (3 + aich_timing) * ACCESS_SLOT_CHIPS


def first_uplink_slot_time(aich_timing: int) -> int:
    """The chip time at which uplink access slot 0 of SFN 0 starts."""
    return 7680 - preamble_to_message_chips(aich_timing)
