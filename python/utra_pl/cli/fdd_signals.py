# SPDX-License-Identifier: GPL-3.0-or-later
"""The FDD signals that `generate` writes."""
from __future__ import annotations

import argparse
import random
from typing import Any

from .. import _native as native
from .._fdd import ACCESS_SLOT_CHIPS, FRAME_CHIPS, PREAMBLE_CHIPS, SLOT_CHIPS
from .._fdd import UPLINK_LAG_CHIPS, first_uplink_slot_time, preamble_to_message_chips
from . import options as opt
from .signals import POWER_DBM, Signal, payload_hex, post, set_clock

DEFAULTS = dict(message_ms=20, channel_code=2, tx_antennas=1, ack=[], nack=[], access_slot=1,
                aich_timing=0, slot_format=0)


def add_options(parser: opt.Parser) -> None:
    add = parser.add_argument_group("FDD").add_argument
    add("--channel-code", type=opt.integer(2, 255), metavar="K", help="of the AICH (default 2)")
    add("--tx-antennas", type=int, choices=[1, 2], help="2: a diversity cell")
    for answer in ("ack", "nack"):
        add(f"--{answer}", type=_slot_and_signature, action="append", metavar="SLOT:SIGNATURE",
            help="SLOT counts the recording's whole access slots from 0")
    add("--access-slot", type=opt.integer(0, 45000), metavar="SLOT",
        help="of the first preamble (default 1)")
    add("--aich-timing", type=int, choices=[0, 1])
    add("--slot-format", type=opt.integer(0, 5), metavar="F", help="of dpch")


def make(options: opt.Options, chips: int) -> Signal:
    return {"downlink": _downlink, "dpch": _dpch}.get(options.kind, _uplink)(options, chips)


def _slot_and_signature(text: str) -> tuple[int, int]:
    slot, colon, signature = text.partition(":")
    if not colon:
        raise argparse.ArgumentTypeError(f"it is {text}; it must be SLOT:SIGNATURE")
    return opt.integer(0, 45000)(slot), opt.integer(0, 15)(signature)


def _downlink(options: opt.Options, chips: int) -> Signal:
    start = options.sfn * FRAME_CHIPS
    source = native.downlink_transmitter(
        primary_code=options.code, power_dbm=POWER_DBM, aich_code=options.channel_code,
        start_chip_time=start, loop=native.loop_mode.live, seed=options.seed,
        antennas=options.tx_antennas)
    signal = Signal(source, f"FDD downlink, primary code {options.code}")
    for frame, offset in enumerate(range(0, chips, FRAME_CHIPS)):
        signal.parts.append((offset, FRAME_CHIPS, f"SFN {(options.sfn + frame) % 4096}"))

    if set(options.ack) & set(options.nack):
        raise ValueError("--ack and --nack name the same slot and signature")
    slots: dict[int, list[int]] = {}
    for name, indicator, answers in (("ACK", 1, options.ack), ("NACK", -1, options.nack)):
        for slot, signature in answers:
            offset = -start % ACCESS_SLOT_CHIPS + slot * ACCESS_SLOT_CHIPS
            if offset + PREAMBLE_CHIPS > chips:
                raise ValueError(f"access slot {slot} does not fit in --seconds")
            slots.setdefault(offset, [0] * 16)[signature] = indicator
            signal.parts.append((offset, PREAMBLE_CHIPS, f"{name}, signature {signature}"))
    for offset, indicators in slots.items():
        post(source, "indicators", chip_time=start + offset, indicators=indicators)
    return signal


def _dpch(options: opt.Options, chips: int) -> Signal:
    """At a steady power, with the reference channel's data and commands of 0 and 1 in turn."""
    uplink = native.uplink_dpch_settings(scrambling_code=options.code, random_traffic=1,
                                         slot_format=options.slot_format)
    source = native.uplink_dpch_transmitter(
        dpch=native.dpch_settings(start_chip_time=0, uplink=uplink, seed=options.seed),
        loop=native.loop_mode.live)
    set_clock(source, UPLINK_LAG_CHIPS)
    post(source, "power", slot_index=0, power_dbm=POWER_DBM, data_slot_index=0)
    for slot in range(chips // SLOT_CHIPS + 1):
        post(source, "tpc", slot_index=slot, tpc=slot % 2)
    return Signal(source, f"FDD uplink DPCH, scrambling code {options.code}",
                  [(offset, FRAME_CHIPS, "frame") for offset in range(0, chips, FRAME_CHIPS)])


def _uplink(options: opt.Options, chips: int) -> Signal:
    source = native.prach_transmitter(
        scrambling_code=options.code, aich_timing=options.aich_timing,
        message_ms=options.message_ms, loop=native.loop_mode.live,
        formats=[native.rach_format(block_bits=options.message_bits)])
    start = first_uplink_slot_time(options.aich_timing)
    set_clock(source, start)
    signal = Signal(source, f"FDD PRACH, scrambling code {options.code}")

    def send(action: str, offset: int, length: int, **more: Any) -> None:
        post(source, "commands", action=action, chip_time=start + offset,
             signature=options.signature, power_dbm=POWER_DBM, **more)
        label = ", ".join([action, f"signature {options.signature}", *more.values()])
        signal.parts.append((offset, length, label))

    gap, message_chips = preamble_to_message_chips(options.aich_timing), 3840 * options.message_ms
    length = gap + message_chips if options.kind == "rach" else PREAMBLE_CHIPS
    offsets = range(options.access_slot * ACCESS_SLOT_CHIPS, chips - length + 1,
                    options.every * ACCESS_SLOT_CHIPS if options.every else chips)
    if not offsets:
        raise ValueError(f"a {options.kind} in access slot {options.access_slot} "
                         "does not fit in --seconds")
    draws = random.Random(options.seed)
    for offset in offsets:
        send("preamble", offset, PREAMBLE_CHIPS)
        if options.kind == "rach":
            send("message", offset + gap, message_chips, payload_hex=payload_hex(options, draws))
    return signal
