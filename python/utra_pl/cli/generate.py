# SPDX-License-Identifier: GPL-3.0-or-later
"""Write a test signal as an annotated SigMF recording."""
from __future__ import annotations

import argparse
import math
import random
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pmt
from gnuradio import blocks, gr

from .. import _native as native
from .._fdd import ACCESS_SLOT_CHIPS, FRAME_CHIPS, PREAMBLE_CHIPS, SAMPLE_RATE_HZ, SLOT_CHIPS
from .._fdd import UPLINK_LAG_CHIPS, first_uplink_slot_time, preamble_to_message_chips
from .._sigmf_writer import Annotation, SigmfFiles
from . import options as opt
from .output import Output

# An amplitude of 0.1, which leaves a radio's converter room for peaks.
POWER_DBM = -20.0


@dataclass
class Signal:
    source: Any
    description: str
    parts: list[tuple[int, int, str]] = field(default_factory=list)  # start, chips, label


def add_options(parser: opt.Parser) -> None:
    parser.add_argument("kind", choices=["downlink", "preamble", "rach", "dpch"], metavar="KIND",
                        help="downlink; preamble; rach, a preamble and its message; or dpch, "
                             "an uplink dedicated channel")
    parser.add_argument("out", type=Path, metavar="OUT", help="the recording's name")
    parser.add_argument("--seconds", type=opt.real(0.001, 60), default=0.1)
    parser.add_argument("--code", type=opt.integer(0, 2 ** 24 - 1), default=0, metavar="N",
                        help="the primary code, or the uplink scrambling code")
    parser.add_argument("--snr", type=opt.real(-60, 100), metavar="DB",
                        help="Ior/Ioc, or Ec/N0; for dpch, the DPCCH's (default: no noise)")
    parser.add_argument("--delay", type=opt.real(0, 100000), default=0.0, metavar="CHIPS")
    opt.add_channel(parser)

    downlink = parser.add_argument_group("downlink")
    downlink.add_argument("--sfn", type=opt.integer(0, 4095), default=0)
    downlink.add_argument("--channel-code", type=opt.integer(2, 255), default=2, metavar="K")
    downlink.add_argument("--tx-antennas", type=int, choices=[1, 2], default=1,
                          help="2: a diversity cell")
    for answer in ("ack", "nack"):
        downlink.add_argument(f"--{answer}", type=_slot_and_signature, action="append",
                              default=[], metavar="SLOT:SIGNATURE",
                              help="SLOT counts the recording's whole access slots from 0")

    uplink = parser.add_argument_group("preamble and rach")
    uplink.add_argument("--signature", type=opt.integer(0, 15), default=0)
    uplink.add_argument("--access-slot", type=opt.integer(0, 45000), default=1, metavar="SLOT")
    uplink.add_argument("--every", type=opt.integer(1, 45000), metavar="SLOTS",
                        help="repeat at this spacing")
    uplink.add_argument("--message-bits", type=opt.integer(1, 5000), default=168, metavar="B")
    uplink.add_argument("--message-ms", type=int, choices=[10, 20], default=20)
    uplink.add_argument("--payload", type=opt.hex_bytes, metavar="HEX", help="default: random")
    opt.add_aich_timing(parser)
    parser.add_argument_group("dpch").add_argument("--slot-format", type=opt.integer(0, 5),
                                                   default=0, metavar="F")


def run(options: opt.Options, output: Output) -> None:
    files = SigmfFiles.named(options.out)
    for path in (files.meta, files.data):
        opt.check_writable(path, options.force)
    samples = round(options.seconds * SAMPLE_RATE_HZ)
    if shutil.disk_usage(files.data.parent).free < samples * gr.sizeof_gr_complex:
        raise ValueError(f"there is no room for {files.data}")
    make = {"downlink": _downlink, "dpch": _dpch}.get(options.kind, _uplink)
    signal = make(options, samples // 2 - math.ceil(options.delay))
    antennas = signal.source.output_signature().min_streams()
    channel = native.propagation_channel(
        profile=options.channel, speed_kmh=options.speed, delay_chips=options.delay,
        cfo_hz=options.cfo, seed=options.seed, tx_antennas=antennas,
        noise_dbm=None if options.snr is None else POWER_DBM - options.snr)

    top = gr.top_block("utra_pl")
    sink = blocks.file_sink(gr.sizeof_gr_complex, str(files.data))
    for antenna in range(antennas):
        top.connect((signal.source, antenna), (channel, antenna))
    top.connect(channel, blocks.head(gr.sizeof_gr_complex, samples), sink)
    top.run()
    sink.close()
    files.write_meta(signal.description, [
        Annotation(round(2 * (start + options.delay)), 2 * chips, label)
        for start, chips, label in signal.parts])
    output.event({"event": "recording", "path": str(files.meta), "samples": samples},
                 f"wrote {files.meta}: {signal.description}")


def _slot_and_signature(text: str) -> tuple[int, int]:
    slot, colon, signature = text.partition(":")
    if not colon:
        raise argparse.ArgumentTypeError(f"it is {text}; it must be SLOT:SIGNATURE")
    return opt.integer(0, 45000)(slot), opt.integer(0, 15)(signature)


def _post(block: Any, port: str, **message: Any) -> None:
    block._post(pmt.intern(port), pmt.to_pmt(message))


def _downlink(options: opt.Options, chips: int) -> Signal:
    start = options.sfn * FRAME_CHIPS
    source = native.downlink_transmitter(
        primary_code=options.code, power_dbm=POWER_DBM, aich_code=options.channel_code,
        start_chip_time=start, loop=native.loop_mode.live, seed=options.seed,
        antennas=options.tx_antennas)
    signal = Signal(source, f"FDD downlink, primary code {options.code}")
    for frame, offset in enumerate(range(0, chips, FRAME_CHIPS)):
        signal.parts.append((offset, FRAME_CHIPS, f"SFN {(options.sfn + frame) % 4096}"))

    slots: dict[int, list[int]] = {}
    for name, indicator, answers in (("ACK", 1, options.ack), ("NACK", -1, options.nack)):
        for slot, signature in answers:
            offset = -start % ACCESS_SLOT_CHIPS + slot * ACCESS_SLOT_CHIPS
            if offset + PREAMBLE_CHIPS > chips:
                raise ValueError(f"access slot {slot} does not fit in --seconds")
            slots.setdefault(offset, [0] * 16)[signature] = indicator
            signal.parts.append((offset, PREAMBLE_CHIPS, f"{name}, signature {signature}"))
    for offset, indicators in slots.items():
        _post(source, "indicators", chip_time=start + offset, indicators=indicators)
    return signal


def _set_clock(source: Any, start: int) -> None:
    """With no cell to follow, a report from before the first sample does it."""
    _post(source, "sync", chip_time=start, sample=0.0, locked=True, locked_chip_time=start,
          received_samples=-2 * SLOT_CHIPS, cfo_hz=0.0)


def _dpch(options: opt.Options, chips: int) -> Signal:
    """At a steady power, with the reference channel's data and commands of 0 and 1 in turn."""
    uplink = native.uplink_dpch_settings(scrambling_code=options.code, random_traffic=1,
                                         slot_format=options.slot_format)
    source = native.uplink_dpch_transmitter(
        dpch=native.dpch_settings(start_chip_time=0, uplink=uplink, seed=options.seed),
        loop=native.loop_mode.live)
    _set_clock(source, UPLINK_LAG_CHIPS)
    _post(source, "power", slot_index=0, power_dbm=POWER_DBM, data_slot_index=0)
    for slot in range(chips // SLOT_CHIPS + 1):
        _post(source, "tpc", slot_index=slot, tpc=slot % 2)
    return Signal(source, f"FDD uplink DPCH, scrambling code {options.code}",
                  [(offset, FRAME_CHIPS, "frame") for offset in range(0, chips, FRAME_CHIPS)])


def _uplink(options: opt.Options, chips: int) -> Signal:
    source = native.prach_transmitter(
        scrambling_code=options.code, aich_timing=options.aich_timing,
        message_ms=options.message_ms, loop=native.loop_mode.live,
        formats=[native.rach_format(block_bits=options.message_bits)])
    start = first_uplink_slot_time(options.aich_timing)
    _set_clock(source, start)
    signal = Signal(source, f"FDD PRACH, scrambling code {options.code}")

    def send(action: str, offset: int, length: int, **more: Any) -> None:
        _post(source, "commands", action=action, chip_time=start + offset,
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
            send("message", offset + gap, message_chips, payload_hex=_payload(options, draws))
    return signal


def _payload(options: opt.Options, draws: random.Random) -> str:
    bits: int = options.message_bits
    size, spare_bits = -(-bits // 8), -bits % 8
    if options.payload is None:
        return (draws.getrandbits(bits) << spare_bits).to_bytes(size, "big").hex()
    payload: bytes = options.payload.ljust(size, b"\0")
    if len(payload) > size or payload[-1] % (1 << spare_bits):
        raise ValueError(f"--payload is longer than --message-bits, {bits}")
    return payload.hex()
