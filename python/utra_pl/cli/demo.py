# SPDX-License-Identifier: GPL-3.0-or-later
"""Run a narrated link, and save a plot and its recordings."""
from __future__ import annotations

import itertools
import shlex
from pathlib import Path

from .._fdd import ACCESS_SLOT_CHIPS, PREAMBLE_CHIPS, first_uplink_slot_time
from .._flowgraph import Event
from .._link import Link
from .._link_settings import LinkSettings
from .._sigmf_writer import Annotation, SigmfFiles
from . import options as opt
from .narration import narrate
from .output import Output

SETTINGS = LinkSettings(seconds=0.8, channel="case1", cfo=850.0, payload=b"Hello from the UE")


def add_options(parser: opt.Parser) -> None:
    opt.add_mode(parser)
    parser.add_argument("--out", type=Path, metavar="DIR",
                        help="default: a new directory utra_pl_demo")


def run(options: opt.Options, output: Output) -> None:
    directory = _make_directory(options.out)
    downlink, uplink = (SigmfFiles.named(directory / name) for name in ("downlink", "uplink"))
    picture = directory / "link.png"
    for path in (downlink.meta, downlink.data, uplink.meta, uplink.data, picture):
        opt.check_writable(path, options.force)

    output.say("A UE is switched on near a cell. It knows neither the cell's code, nor its\n"
               "timing, nor its exact frequency, and it has a message to send.\n")
    link = Link(SETTINGS)
    link.record(downlink.data, uplink.data)
    events = link.run()
    narrate(events, output)

    downlink.write_meta("FDD downlink at the UE", _annotations(link, events, "access_answer"))
    uplink.write_meta("FDD uplink at the Node B", _annotations(link, events, "preamble_sent"))
    from .._link_plot import plot_link
    plot_link(picture, "FDD link at 3 km/h", events, SETTINGS.message_ms, link.traces)
    output.say(f"\nThe plot is {picture}. Now try the receivers on the recordings:")
    for command in _commands(link, downlink.meta, uplink.meta):
        output.say(f"  utra_pl {command}")


def _make_directory(chosen: Path | None) -> Path:
    names = (Path("utra_pl_demo" + f"_{n}" * (n > 1)) for n in itertools.count(1))
    directory = chosen or next(name for name in names if not name.exists())
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"cannot make the directory {directory}: {error.strerror}") from None
    return directory


def _annotations(link: Link, events: list[Event], name: str) -> list[Annotation]:
    delay_chips = SETTINGS.delay * (2 if name == "preamble_sent" else 1)
    return [Annotation(round(2 * (e["chip_time"] - link.start_chip_time + delay_chips)),
                       2 * PREAMBLE_CHIPS, f"{name}, signature {e['signature']}")
            for e in events if e["event"] == name]


def _commands(link: Link, downlink: Path, uplink: Path) -> list[str]:
    code = SETTINGS.code
    slot_0 = (first_uplink_slot_time(0) - link.start_chip_time) % (15 * ACCESS_SLOT_CHIPS)
    down, up = shlex.quote(str(downlink)), shlex.quote(str(uplink))
    return [
        f"scan {down}",
        f"aich {down} --cell {code} --channel-code 2 --pfa 1e-6",
        f"prach {up} --code {16 * code} --frame-start {2 * slot_0} --pfa 1e-6 --message-bits 168",
    ]
