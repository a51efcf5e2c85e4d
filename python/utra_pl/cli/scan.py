# SPDX-License-Identifier: GPL-3.0-or-later
"""Find the cells in a downlink recording."""
from __future__ import annotations

from operator import itemgetter

from .. import _fdd as fdd
from .. import _native as native
from .. import _tdd as tdd
from .._flowgraph import Event, Flowgraph
from . import options as opt
from .output import Output, note
from .receiving import CHECK_THE_INPUT, SEARCH_FRAMES, add_front_end

# A search every quarter of a second finds the cells that come later.
PAUSE_FRAMES = 17

SEARCH_SUBFRAMES = 16


def add_options(parser: opt.Parser) -> None:
    opt.add_input(parser)
    opt.add_mode(parser)


def run(options: opt.Options, output: Output) -> None:
    if options.mode == "tdd":
        least_chips, pilot = 2 * tdd.FRAME_CHIPS, "P-CCPCH"
        search = native.dwpts_search(search_subframes=SEARCH_SUBFRAMES, max_cells=8)
        hint = "check the sample rate and format, and that the carrier is within 5 kHz"
    else:
        least_chips, pilot = fdd.FRAME_CHIPS, "CPICH"
        search = native.cell_search(search_frames=SEARCH_FRAMES, max_cells=32,
                                    pause_frames=PAUSE_FRAMES)
        hint = f"{CHECK_THE_INPUT}. A signal without an SCH is not found."
    (recording,) = opt.open_inputs(options, least_chips, "a cell search")
    graph = Flowgraph()
    graph.chain(add_front_end(graph, recording, chip_rate_hz=opt.chip_rate_hz(options)), search)
    graph.listen(search)

    latest: dict[int, Event] = {}
    for event in graph.run():
        if event["event"] == "cell":
            latest[event["primary_code"]] = event
        elif event["event"] == "bch_block":
            output.event(event, None)

    cells = sorted(latest.values(), key=itemgetter("cpich_ec_io_db"), reverse=True)
    output.heading("code  Ec/Io (dB)  frame start   SFN  offset (Hz)")
    for cell in cells:
        output.event(cell, _row(cell))
    if not cells:
        note(f"no cell found; {hint}")
    if options.plot:
        from .._plots import plot_cells
        plot_cells(options.plot, f"Cells in {recording.path.name}", cells, recording.rate_hz, pilot)


def _row(cell: Event) -> str:
    sfn = "-" if cell["sfn"] is None else cell["sfn"]
    return (f"{cell['primary_code']:4d}  {cell['cpich_ec_io_db']:10.1f}  "
            f"{cell['frame_start_sample']:11.2f}  {sfn:>4}  {cell['cfo_hz']:11.1f}"
            + ("  spectrum inverted" if cell["spectrum_inverted"] else "")
            + ("  transmit diversity" if cell["tx_diversity"] else ""))
