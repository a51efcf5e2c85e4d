# SPDX-License-Identifier: GPL-3.0-or-later
"""Find the cells in a downlink."""
from __future__ import annotations

from operator import itemgetter

from .. import _fdd as fdd
from .. import _native as native
from .. import _tdd as tdd
from .._flowgraph import Event
from . import options as opt
from . import receiving
from .output import Output

# A search every quarter of a second finds the cells that come later.
PAUSE_FRAMES = 17

SEARCH_SUBFRAMES = 16
RADIO_SECONDS = 0.5


def add_options(parser: opt.Parser) -> None:
    receiving.add_options(parser)
    opt.add_mode(parser)


def run(options: opt.Options, output: Output) -> None:
    if options.device is not None:
        options.seconds = options.seconds or RADIO_SECONDS
    is_tdd = options.mode == "tdd"
    receiver = receiving.Receiver(options, 2 * tdd.FRAME_CHIPS if is_tdd else fdd.FRAME_CHIPS,
                                  "a cell search")
    if is_tdd:
        search = native.dwpts_search(search_subframes=SEARCH_SUBFRAMES, max_cells=8,
                                     max_offset_hz=receiver.max_offset_hz)
    else:
        search = native.cell_search(search_frames=receiving.SEARCH_FRAMES, max_cells=32,
                                    pause_frames=PAUSE_FRAMES, max_offset_hz=receiver.max_offset_hz)
    receiver.graph.chain(*receiver.front_ends(), search)
    receiver.graph.listen(search)

    latest: dict[int, Event] = {}
    for event in receiver.run():
        if event["event"] == "cell":
            latest[event["primary_code"]] = event
        elif event["event"] == "bch_block":
            output.event(event, None)

    cells = sorted(latest.values(), key=itemgetter("cpich_ec_io_db"), reverse=True)
    output.heading("code  Ec/Io (dB)  frame start   SFN  offset (Hz)")
    for cell in cells:
        output.event(cell, _row(cell))
    if not cells:
        receiver.hint("no cell found", "--mode", *["that it has an SCH"] * (not is_tdd))
    if options.plot:
        from .._plots import plot_cells
        plot_cells(options.plot, f"Cells in {receiver.name}", cells, receiver.rate_hz,
                   "P-CCPCH" if is_tdd else "CPICH")


def _row(cell: Event) -> str:
    sfn = "-" if cell["sfn"] is None else cell["sfn"]
    return (f"{cell['primary_code']:4d}  {cell['cpich_ec_io_db']:10.1f}  "
            f"{cell['frame_start_sample']:11.2f}  {sfn:>4}  {cell['cfo_hz']:11.1f}"
            + ("  spectrum inverted" if cell["spectrum_inverted"] else "")
            + ("  transmit diversity" if cell["tx_diversity"] else ""))
