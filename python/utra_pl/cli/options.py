# SPDX-License-Identifier: GPL-3.0-or-later
"""Option types, and the options that several commands share."""
from __future__ import annotations

import argparse
import math
import os
import re
from pathlib import Path
from typing import Any, Callable, NoReturn

from .. import _fdd, _tdd
from .. import _native as native
from .._recording import Recording, open_recording
from .output import note

Options = argparse.Namespace

MAX_RATE_HZ = 61_440_000


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous tomorrow.
        super().__init__(allow_abbrev=False, **settings)
        # Otherwise -1e4 would be taken for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def _ranged(convert: Callable[[str], Any], low: float, high: float) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            value = convert(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"it is {text}; it must be {low:.13g}..{high:.13g}")
        return value

    return parse


def integer(low: int, high: int) -> Callable[[str], Any]:
    return _ranged(int, low, high)


def real(low: float, high: float) -> Callable[[str], Any]:
    return _ranged(float, low, high)


def integers(low: int, high: int) -> Callable[[str], tuple[int, ...]]:
    return lambda text: tuple(integer(low, high)(part) for part in text.split(","))


def reals(low: float, high: float) -> Callable[[str], tuple[float, ...]]:
    return lambda text: tuple(real(low, high)(part) for part in text.split(","))


def require_range(name: str, value: float, low: float, high: float) -> None:
    """For an option whose range depends on another."""
    if not low <= value <= high:
        raise ValueError(f"{name} is {value:.13g}; it must be {low:.13g}..{high:.13g}")


def hertz(text: str) -> float:
    """7680000, 7.68e6 or 7.68M."""
    match = re.fullmatch(r"(.*?) *([kMG]?)", text)
    assert match
    return round(float(match[1]) * {"": 1, "k": 1e3, "M": 1e6, "G": 1e9}[match[2]], 6)


def hex_bytes(text: str) -> bytes:
    try:
        return bytes.fromhex(text)
    except ValueError:
        raise argparse.ArgumentTypeError("it must be pairs of hex digits") from None


def add_mode(parser: Parser) -> None:
    parser.add_argument("--mode", choices=["fdd", "tdd"], default="fdd",
                        help="UTRA FDD (the default), or 1.28 Mcps TDD")


def chip_rate_hz(options: Options) -> int:
    return _tdd.CHIP_RATE_HZ if getattr(options, "mode", "") == "tdd" else _fdd.CHIP_RATE_HZ


def fill_defaults(options: Options, **by_mode: dict[str, Any]) -> None:
    """Gives the options that are None their mode's default, and refuses another mode's."""
    own = by_mode[options.mode]
    for mode, defaults in by_mode.items():
        for name in defaults:
            if name not in own and getattr(options, name) is not None:
                raise ValueError(f"--{name.replace('_', '-')} is for --mode {mode}")
    for name, default in own.items():
        if getattr(options, name) is None:
            setattr(options, name, default)


def add_sync_ul_table(parser: Parser) -> None:
    def path(text: str) -> str:
        if not text or not text.isprintable():
            raise argparse.ArgumentTypeError("it must be a file's name")
        return text

    parser.add_argument("--sync-ul-table", type=path, metavar="FILE",
                        help="the 256 codes of TS 25.223 AA.2, as rows of index,hex; "
                             "without it, a substitute that real equipment does not use")


def add_plot(parser: Parser) -> None:
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="draw the result")


def add_pfa(parser: Parser) -> None:
    parser.add_argument("--pfa", type=real(1e-12, 0.1), default=1e-3, metavar="P",
                        help="false-alarm probability for one signature in one access slot "
                             "or sub-frame")


def add_aich_timing(parser: Parser) -> None:
    parser.add_argument("--aich-timing", type=int, choices=[0, 1], default=0)


def add_frame_start(parser: Parser, what: str) -> None:
    parser.add_argument("--frame-start", type=real(-1e12, 1e12), default=0.0, metavar="SAMPLE",
                        help=f"where {what} begins")


def add_input(parser: Parser, antennas: bool = False) -> None:
    parser.add_argument("inputs", nargs="+" if antennas else 1, metavar="INPUT",
                        help="SigMF or raw samples" + antennas * ", one file for each antenna")
    parser.add_argument("--rate", type=_ranged(hertz, 1, MAX_RATE_HZ),
                        metavar="HZ", help="sample rate, where the file does not say")
    parser.add_argument("--format", metavar="TYPE", help="cf32_le, ci16_le, cu8, ...")
    add_plot(parser)


def add_channel(parser: Parser) -> None:
    parser.add_argument("--channel", choices=native.channel_profiles(), default="static")
    parser.add_argument("--speed", type=real(0, 500), metavar="KMH",
                        help="default: the channel's own")
    parser.add_argument("--cfo", type=real(-1e5, 1e5), default=0.0, metavar="HZ",
                        help="frequency offset")
    parser.add_argument("--seed", type=integer(0, 2**63 - 1), default=1)


def open_inputs(options: Options, least_chips: float, purpose: str) -> list[Recording]:
    """Also checks where the plot is to go, so that a long run does not fail at its end."""
    if len(options.inputs) > 2:
        raise ValueError(f"{len(options.inputs)} inputs given; there can be 1 or 2 antennas")
    inputs = [open_recording(name, options.rate, options.format) for name in options.inputs]
    chip_rate = chip_rate_hz(options)
    for recording in inputs:
        require_range("--rate" if options.rate else f"{recording.path}: the sample rate",
                      recording.rate_hz, chip_rate, MAX_RATE_HZ)
        if recording.rate_hz != inputs[0].rate_hz:
            raise ValueError("the inputs have different sample rates")
        if recording.samples * chip_rate < least_chips * recording.rate_hz:
            raise ValueError(f"{recording.path} is too short: it holds "
                             f"{1e3 * recording.seconds:.3f} ms, and {purpose} needs "
                             f"{1e3 * least_chips / chip_rate:.3f} ms")
    check_plot(options)
    if len({recording.samples for recording in inputs}) > 1:
        note("the inputs differ in length; reading to the end of the shorter")
    return inputs


def check_plot(options: Options) -> None:
    if options.plot:
        if options.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise ValueError(f"--plot {options.plot}: it must end in .png, .svg or .pdf")
        check_writable(options.plot, options.force)


def check_writable(path: Path, force: bool) -> None:
    if path.is_dir():
        raise ValueError(f"{path} is a directory")
    if os.path.lexists(path) and not force:
        raise ValueError(f"{path} exists; give --force to overwrite it")
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no directory {path.parent}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"cannot write {path}: permission denied")
