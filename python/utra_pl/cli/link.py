# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulate a UE and a Node B, from cell search to the RACH message."""
from __future__ import annotations

from .. import _native as native
from .._link import Link, LinkSettings
from . import options as opt
from .narration import narrate
from .output import Output


def add_options(parser: opt.Parser) -> None:
    d = LinkSettings()
    opt.add_mode(parser)
    opt.add_channel(parser)
    opt.add_plot(parser)
    opt.add_aich_timing(parser)
    add = parser.add_argument
    add("--seconds", type=opt.real(0.001, 3600), default=d.seconds, help="of signal")
    add("--path-loss", type=opt.real(0, 200), default=d.path_loss_db, metavar="DB")
    add("--delay", type=opt.real(0, 470), default=d.delay_chips, metavar="CHIPS", help="one way")
    add("--code", type=opt.integer(0, 511), default=d.primary_code, help="primary code")
    add("--antennas", type=int, choices=[1, 2], default=d.antennas, help="at the Node B")
    add("--ues", type=opt.integer(1, 8), default=d.ues, metavar="N")
    add("--receivers", type=opt.integer(0, 256), default=d.receivers, metavar="N",
        help="RACH messages that the Node B can take at once")
    add("--signatures", type=opt.integers(0, 15), default=d.signatures, metavar="LIST")
    add("--subchannels", type=opt.integers(0, 11), default=d.subchannels, metavar="LIST")
    add("--message-ms", type=int, choices=[10, 20], default=d.message_ms)
    add("--max-preambles", type=opt.integer(1, 64), default=d.max_preambles, metavar="N")
    add("--standard", choices=list(native.standard_version.__members__), default=d.version)
    add("--payload", type=opt.hex_bytes, metavar="HEX", help="up to 21 bytes; default: random")


def run(options: opt.Options, output: Output) -> None:
    opt.check_plot(options)
    settings = LinkSettings(
        seconds=options.seconds, seed=options.seed, channel=options.channel,
        speed_kmh=options.speed, path_loss_db=options.path_loss, delay_chips=options.delay,
        cfo_hz=options.cfo, primary_code=options.code, antennas=options.antennas,
        ues=options.ues, receivers=options.receivers, signatures=options.signatures,
        subchannels=options.subchannels, aich_timing=options.aich_timing,
        message_ms=options.message_ms, max_preambles=options.max_preambles,
        version=options.standard, payload=options.payload)
    events = Link(settings).run()
    narrate(events, output)
    if options.plot:
        from .._plots import plot_link
        plot_link(options.plot, f"FDD link, {options.channel} channel", events,
                  options.message_ms)
