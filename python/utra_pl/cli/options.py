# SPDX-License-Identifier: GPL-3.0-or-later
"""Option types, and the options that several commands share."""
from __future__ import annotations

import argparse
import math
import os
import re
from pathlib import Path
from typing import Any, Callable, NoReturn, Sequence

from .. import _fdd, _tdd
from .. import _native as native

Options = argparse.Namespace
Group = Any  # a parser or a group of its options; argparse has no public name for both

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


def one_of(names: Sequence[str]) -> Callable[[str], str]:
    """For a list that may be empty, which argparse's own choices would refuse."""
    def parse(text: str) -> str:
        if text not in names:
            raise argparse.ArgumentTypeError(f"it is {text}; it must be one of {', '.join(names)}")
        return text
    return parse


def require_range(name: str, value: float, low: float, high: float) -> None:
    """For an option whose range depends on another."""
    if not low <= value <= high:
        raise ValueError(f"{name} is {value:.13g}; it must be {low:.13g}..{high:.13g}")


def hertz(low: float, high: float) -> Callable[[str], Any]:
    """7680000, 7.68e6 or 7.68M."""
    def convert(text: str) -> float:
        match = re.fullmatch(r"(.*?) *([kMG]?)", text, re.DOTALL)
        assert match
        return round(float(match[1]) * {"": 1, "k": 1e3, "M": 1e6, "G": 1e9}[match[2]], 6)

    return _ranged(convert, low, high)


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


def fill_defaults(options: Options, case: str, by_case: dict[str, dict[str, Any]]) -> None:
    """Gives the options that are None this case's default, and refuses another case's."""
    own = by_case[case]
    for other, defaults in by_case.items():
        for name in defaults:
            if name not in own and getattr(options, name, None) is not None:
                raise ValueError(f"--{name.replace('_', '-')} is for {other}")
    for name, default in own.items():
        if getattr(options, name, None) is None:
            setattr(options, name, default)


def add_sync_ul_table(parser: Group) -> None:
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


def add_channel(parser: Group) -> None:
    parser.add_argument("--channel", choices=native.channel_profiles(), help="default: static")
    parser.add_argument("--speed", type=real(0, 500), metavar="KMH",
                        help="default: the channel's own")
    parser.add_argument("--cfo", type=real(-1e5, 1e5), metavar="HZ", help="frequency offset")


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
