# SPDX-License-Identifier: GPL-3.0-or-later
"""The TDD signals that `generate` writes. Each starts with a frame."""
from __future__ import annotations

import argparse
import random
from typing import Any

import numpy as np

from .. import _native as native
from .. import _tdd as tdd
from . import options as opt
from .signals import POWER_DBM, Signal, payload_hex, post, set_clock

DEFAULTS = dict(message_ms=10, tx_diversity="none", fpach=[], subframe=1, advance=0.0,
                modulation="qpsk", sync_ul_table="")


def add_options(parser: opt.Parser) -> None:
    add = parser.add_argument_group("TDD").add_argument
    add("--tx-diversity", choices=list(native.tdd_diversity.__members__))
    add("--fpach", type=_fpach, action="append", metavar="SUBFRAME:SIGNATURE:POS",
        help="an answer in the downlink; SUBFRAME must be even")
    add("--subframe", type=opt.integer(0, 12000), help="of the first signature (default 1)")
    add("--advance", type=opt.real(-128, 128), metavar="CHIPS", help="sends the uplink early")
    add("--modulation", choices=["qpsk", "8psk"], help="of dpch")
    opt.add_sync_ul_table(parser)


def make(options: opt.Options, chips: int) -> Signal:
    return {"downlink": _downlink, "dpch": _dpch}.get(options.kind, _access)(options, chips)


def _fpach(text: str) -> tuple[int, ...]:
    parts = text.split(":")
    if len(parts) != 3:
        raise argparse.ArgumentTypeError(f"it is {text}; it must be SUBFRAME:SIGNATURE:POS")
    return tuple(opt.integer(0, high)(part) for part, high in zip(parts, (12000, 7, 2047)))


def _cell(options: opt.Options, **own: Any) -> Any:
    return native.tdd_cell(cell_parameter=options.code, pccpch_power_dbm=POWER_DBM,
                           sync_ul_table=options.sync_ul_table, **own)


def _downlink(options: opt.Options, chips: int) -> Signal:
    start = options.sfn * tdd.FRAME_CHIPS
    source = native.tdd_downlink_transmitter(
        _cell(options, diversity=getattr(native.tdd_diversity, options.tx_diversity)),
        native.tdd_downlink_settings(start_chip_time=start, loop=native.loop_mode.live,
                                     seed=options.seed))
    signal = Signal(source, f"TDD downlink, cell parameter {options.code}")
    for frame, offset in enumerate(range(0, chips, tdd.FRAME_CHIPS)):
        signal.parts.append((offset, tdd.FRAME_CHIPS, f"SFN {(options.sfn + frame) % 4096}"))
    if len({subframe for subframe, _, _ in options.fpach}) < len(options.fpach):
        raise ValueError("--fpach names a sub-frame twice; each has room for one answer")
    for subframe, signature, position in options.fpach:
        offset = subframe * tdd.SUBFRAME_CHIPS
        if subframe % 2 or offset + tdd.BURST_CHIPS > chips:
            raise ValueError(f"--fpach: sub-frame {subframe} must be even, and fit in --seconds")
        post(source, "answers", chip_time=start + offset, fpachs=[
            dict(signature=signature, relative_subframe=0, uppch_pos=position, power_command=41)])
        signal.parts.append((offset, tdd.BURST_CHIPS, f"FPACH, signature {signature}"))
    return signal


def _uplink(options: opt.Options, what: str, **cell: Any) -> Signal:
    source = native.tdd_uplink_transmitter(_cell(options, **cell), native.loop_mode.live)
    set_clock(source, 0)
    return Signal(source, f"TDD {what}, cell parameter {options.code}")


def _dpch(options: opt.Options, chips: int) -> Signal:
    """Random symbols on code 8/1 of TS2."""
    signal = _uplink(options, "uplink DPCH")
    draws = np.random.default_rng(options.seed)
    for start in range(tdd.slot_start(2), chips - tdd.BURST_CHIPS, tdd.SUBFRAME_CHIPS):
        turns = (draws.integers(4, size=88) / 4 if options.modulation == "qpsk"
                 else (draws.integers(8, size=88) + 0.5) / 8)
        post(signal.source, "bursts", chip_time=start, bursts=[
            dict(slot=2, spreading_factor=8, first_code=1, power_dbm=POWER_DBM,
                 advance_chips=options.advance,
                 symbols=np.exp(2j * np.pi * turns).astype(np.complex64))])
        signal.parts.append((start - round(options.advance), tdd.BURST_CHIPS, "burst"))
    return signal


def _access(options: opt.Options, chips: int) -> Signal:
    """A message follows as if the first FPACH that can had answered its signature."""
    opt.require_range("--signature", options.signature, 0, 7)
    length = options.message_ms // 5
    prach = native.tdd_codes(slot=1, spreading_factor=4 if length == 1 else 8)
    signal = _uplink(options, "random access", access=native.tdd_access(
        fpachs=[native.tdd_fpach(message_subframes=length, prachs=[prach])],
        block_bits=options.message_bits))
    has_message = options.kind == "rach"
    if has_message and options.every and options.every < 2 * length + 2:
        raise ValueError(f"--every must be at least {2 * length + 2}, to leave room for a message")

    def send(action: str, start: int, span: int, **more: str) -> None:
        post(signal.source, "commands", action=action, chip_time=start, power_dbm=POWER_DBM,
             signature=options.signature, advance_chips=options.advance, **more)
        label = ", ".join([action, f"signature {options.signature}", *more.values()])
        signal.parts.append((start - round(options.advance), span, label))

    draws = random.Random(options.seed)
    message_chips = (length - 1) * tdd.SUBFRAME_CHIPS + tdd.BURST_CHIPS
    for subframe in range(options.subframe, chips, options.every or chips):
        start = subframe * tdd.SUBFRAME_CHIPS + tdd.SYNC_UL_CHIP
        message = ((subframe // length + 1) * length + 2) * tdd.SUBFRAME_CHIPS + tdd.slot_start(1)
        if (message + message_chips if has_message else start + tdd.SYNC_UL_CHIPS) > chips:
            break
        send("sync_ul", start, tdd.SYNC_UL_CHIPS)
        if has_message:
            send("message", message, message_chips, payload_hex=payload_hex(options, draws))
    if not signal.parts:
        raise ValueError(f"a {options.kind} in sub-frame {options.subframe} "
                         "does not fit in --seconds")
    return signal
