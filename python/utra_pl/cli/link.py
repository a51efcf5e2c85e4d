# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulate a UE and a Node B, from cell search to the dedicated channel."""
from __future__ import annotations

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from .. import _native as native
from .._flowgraph import Event
from .._link import Link
from .._link_settings import LinkSettings
from .._tdd_link import TddLink
from .._tdd_link_settings import TddLinkSettings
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
    add("--code", type=opt.integer(0, 511), help="the primary code, or the cell parameter")
    add("--antennas", type=int, choices=[1, 2], help="receiving, at the Node B")
    add("--cells", type=int, choices=[1, 2, 3], help="in soft handover")
    add("--softer", action="store_true", default=None, help="the cells are one radio link set")
    add("--ues", type=opt.integer(1, 8), metavar="N", help="in FDD, several stop after access")
    add("--standard", choices=list(native.standard_version.__members__))
    _add_access_options(parser)
    _add_dedicated_options(parser)
    _add_diversity_options(parser)
    _add_tdd_options(parser)


def _add_access_options(parser: opt.Parser) -> None:
    add = parser.add_argument_group("random access").add_argument
    add("--aich-timing", type=int, choices=[0, 1])
    add("--receivers", type=opt.integer(0, 256), metavar="N",
        help="RACH messages that the Node B can take at once")
    add("--signatures", type=opt.integers(0, 15), metavar="LIST")
    add("--subchannels", type=opt.integers(0, 11), metavar="LIST")
    add("--message-ms", type=int, choices=[5, 10, 20], help="5 is for TDD")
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
    add("--step", type=opt.real(0.25, 3), metavar="DB", help="of the uplink; in TDD, of both")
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
    add("--tx-diversity", choices=[*names(native.tx_diversity), "tstd", "sctd"],
        help="the last two are TDD's")
    add("--weight-delay", type=int, choices=[1, 2], help="slots")
    add("--feedback-error-rate", type=opt.real(0, 1), metavar="P",
        help="forced; default: whatever the uplink gives")
    add("--verification", choices=names(native.verification),
        help="default: two-hypothesis where the mode allows it")
    add("--ssdt", choices=names(native.ssdt_signalling))
    add("--ssdt-codes", choices=["long", "medium", "short"],
        help="default: short; in TPC bits that is 4 bits, and the others are 8")
    add("--ssdt-threshold", type=opt.real(-20, 40), metavar="DB", help="Qth (default 0)")


def _add_tdd_options(parser: opt.Parser) -> None:
    add = parser.add_argument_group("TDD").add_argument
    add("--distance", type=opt.reals(0, 15), metavar="KM,...",
        help="of each UE; sets the delay and the path loss (default 3)")
    add("--radial-speed", type=opt.real(-500, 500), metavar="KMH", help="away from the Node B")
    add("--subchannel-count", type=int, choices=[1, 2, 4, 8], help="N")
    add("--fpachs", type=opt.integer(1, 4), metavar="N")
    add("--prachs", type=opt.integer(1, 4), metavar="N", help="N_RACH, for each FPACH")
    add("--wait-subframes", type=opt.integer(1, 4), metavar="WT")
    add("--modulation", choices=["qpsk", "8psk"])
    add("--traffic", type=opt.real(0, 1), metavar="P",
        help="the share of TTIs with a block; under 1, the links pause")
    opt.add_sync_ul_table(parser)


def run(options: opt.Options, output: Output) -> None:
    opt.check_plot(options)
    opt.fill_defaults(options, fdd=asdict(LinkSettings()), tdd=asdict(TddLinkSettings()))

    def chosen(settings: Any) -> Any:
        return settings(**{each.name: getattr(options, each.name) for each in fields(settings)})

    link: Link | TddLink = (TddLink(chosen(TddLinkSettings)) if options.mode == "tdd"
                            else Link(chosen(LinkSettings)))
    events = link.run()
    narrate(events, output)
    if options.plot:
        plot(options.plot, f"{options.mode.upper()} link, {options.channel} channel", link, events)


def plot(path: Path, title: str, link: Link | TddLink, events: list[Event]) -> None:
    from .._link_plot import plot_link, plot_tdd_link
    if isinstance(link, TddLink):
        plot_tdd_link(path, title, events, link.settings.message_ms, link.traces)
    else:
        plot_link(path, title, events, link.settings.message_ms, link.traces)
