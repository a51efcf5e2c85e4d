# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulate a UE and a Node B, from cell search to the dedicated channel."""
from __future__ import annotations

from dataclasses import asdict, fields
from typing import Any

from .. import _native as native
from .._link import Link
from .._link_settings import LinkSettings
from . import options as opt
from .narration import narrate
from .output import Output


def add_options(parser: opt.Parser) -> None:
    opt.add_mode(parser)
    opt.add_channel(parser)
    opt.add_plot(parser)
    add = parser.add_argument
    add("--seconds", type=opt.real(0.001, 600), help="of signal (default 1)")
    add("--path-loss", type=opt.real(0, 200), metavar="DB")
    add("--delay", type=opt.real(0, 470), metavar="CHIPS", help="one way")
    add("--code", type=opt.integer(0, 511), help="the serving cell's primary code")
    add("--antennas", type=int, choices=[1, 2], help="receiving, at the Node B")
    add("--cells", type=int, choices=[1, 2, 3], help="in soft handover")
    add("--softer", action="store_true", help="the cells are one radio link set")
    add("--ues", type=opt.integer(1, 8), metavar="N", help="several stop after random access")
    add("--standard", choices=list(native.standard_version.__members__))
    _add_access_options(parser)
    _add_dedicated_options(parser)
    _add_diversity_options(parser)
    parser.set_defaults(**asdict(LinkSettings()))


def _add_access_options(parser: opt.Parser) -> None:
    add = parser.add_argument_group("random access").add_argument
    add("--aich-timing", type=int, choices=[0, 1])
    add("--receivers", type=opt.integer(0, 256), metavar="N",
        help="RACH messages that the Node B can take at once")
    add("--signatures", type=opt.integers(0, 15), metavar="LIST")
    add("--subchannels", type=opt.integers(0, 11), metavar="LIST")
    add("--message-ms", type=int, choices=[10, 20])
    add("--max-preambles", type=opt.integer(1, 64), metavar="N")
    add("--persistence", type=opt.real(0, 1), metavar="P", help="of starting in each frame")
    add("--payload", type=opt.hex_bytes, metavar="HEX", help="up to 21 bytes; default: random")


def _add_dedicated_options(parser: opt.Parser) -> None:
    add = parser.add_argument_group("dedicated channel").add_argument
    add("--ul-sir-target", type=opt.real(-8, 20), metavar="DB", help="default 6")
    add("--dl-sir-target", type=opt.real(-8, 20), metavar="DB", help="default 6")
    add("--bler-target", type=opt.real(1e-4, 0.5), metavar="P", help="turns on the outer loops")
    add("--no-power-control", action="store_true")
    add("--algorithm", type=int, choices=[1, 2])
    add("--step", type=opt.real(0.25, 2), metavar="DB", help="of the uplink")
    add("--dpc-mode", type=int, choices=[0, 1])
    add("--loop-delay", type=opt.integer(0, 60), metavar="SLOTS", help="beyond the standard's")
    add("--ul-slot-format", type=opt.integer(0, 5), metavar="F")
    add("--dl-slot-format", type=opt.integer(0, 16), metavar="F")
    add("--gap", type=int, choices=[3, 4, 5, 7, 10, 14], help="slots; compresses both links")
    add("--gap-period", type=opt.integer(1, 144), metavar="FRAMES")
    add("--resume-mode", type=int, choices=[0, 1])
    add("--recovery-mode", type=int, choices=[0, 1])


def _add_diversity_options(parser: opt.Parser) -> None:
    def names(enumeration: Any) -> list[str]:
        return [name.replace("_", "-") for name in enumeration.__members__]

    add = parser.add_argument_group("transmit diversity and SSDT").add_argument
    add("--tx-diversity", choices=names(native.tx_diversity))
    add("--weight-delay", type=int, choices=[1, 2], help="slots")
    add("--feedback-error-rate", type=opt.real(0, 1), metavar="P",
        help="forced; default: whatever the uplink gives")
    add("--verification", choices=names(native.verification),
        help="default: two-hypothesis where the mode allows it")
    add("--ssdt", choices=names(native.ssdt_signalling))
    add("--ssdt-codes", choices=["long", "medium", "short"],
        help="default: short; in TPC bits that is 4 bits, and the others are 8")
    add("--ssdt-threshold", type=opt.real(-20, 40), metavar="DB", help="Qth (default 0)")


def run(options: opt.Options, output: Output) -> None:
    opt.check_plot(options)
    link = Link(LinkSettings(**{f.name: getattr(options, f.name) for f in fields(LinkSettings)}))
    events = link.run()
    narrate(events, output)
    if options.plot:
        from .._link_plot import plot_link
        plot_link(options.plot, f"FDD link, {options.channel} channel", events,
                  options.message_ms, link.traces)
