# SPDX-License-Identifier: GPL-3.0-or-later
"""Idle and active mode cell search, and the active set that follows from it."""
import numpy as np
import pytest
from gnuradio import blocks, utra_pl as u
from reference import FRAME, noise, waveform
from support import Graph, events_of, head, named, post, source

DELAY_CHIPS = 12345.6
LIST = [*range(100, 131), 511]


@pytest.fixture(scope="module")
def cells(standard):
    """Two frames of each, which repeat. Io is 2, so the neighbour's CPICH Ec/Io is -20 dB."""
    rng = np.random.default_rng(1)
    return (waveform(standard.downlink(0, 0, 2, rng=rng)),
            np.sqrt(0.2) * waveform(standard.downlink(511, 0, 2, rng=rng), delay_chips=DELAY_CHIPS),
            np.sqrt(0.8) * noise(400_009, rng))


def search_events(cells, search, frames, present=(0, np.inf)):
    """The neighbour is there between the frames in `present`."""
    serving, neighbour, background = (blocks.vector_source_c(each, True) for each in cells)
    graph, adder = Graph(), blocks.add_cc()
    graph.connect(serving, (adder, 0))
    graph.connect(background, (adder, 1))
    first, end = present[0], min(present[1], frames)
    gate = blocks.stream_mux(8, [2 * FRAME * n for n in (first, end - first, frames - end)])
    for port, stream in enumerate((blocks.null_source(8), neighbour, blocks.null_source(8))):
        graph.connect(stream, (gate, port))
    graph.connect(gate, (adder, 2))
    graph.connect(adder, head(2 * FRAME * frames), u.front_end(),
                  u.slot_framer(u.neighbour_framing()), search)
    collector = graph.collect(search)
    graph.run()
    return [event for event in collector.take() if event["primary_code"] != 0]


@pytest.mark.parametrize("first", [0, 42])  # the second is just after its code was tried
def test_a_listed_cell_at_minus_20_db_is_found_in_800_ms_and_then_lost(cells, first):
    events = search_events(cells, u.neighbour_search(cells=LIST), 190, (first, 130))
    (found,), (lost,) = named(events, "neighbour_found"), named(events, "neighbour_lost")
    print("found after", found["chip_time"] / FRAME - first, "frames")
    assert found["primary_code"] == 511 and first < found["chip_time"] / FRAME <= first + 80
    assert 130 < lost["chip_time"] / FRAME <= 190
    measured = [e for e in named(events, "neighbour_measured") if e["chip_time"] <= 130 * FRAME]
    assert measured[-1]["cpich_ec_io_db"] == pytest.approx(-20, abs=0.7)
    assert measured[-1]["cpich_rscp_dbm"] == pytest.approx(-17, abs=0.7)
    assert measured[-1]["timing_difference_chips"] == pytest.approx(DELAY_CHIPS, abs=0.2)


def test_the_order_of_the_list_counts_and_it_can_change(cells):
    assert search_events(cells, u.neighbour_search(), 40) == []
    search = u.neighbour_search(cells=LIST)
    post(search, "cells", primary_codes=[511, 512])  # malformed, and dropped
    post(search, "cells", primary_codes=LIST[::-1])
    assert named(search_events(cells, search, 12), "neighbour_found")
    with pytest.raises(ValueError, match="cells"):
        search.set_cells([3, 3])


def test_real_neighbours_are_measured_as_the_exhaustive_receiver_did(shared):
    graph, search = Graph(), u.neighbour_search(cells=[225, 131, 77, 115], report_frames=8)
    graph.connect(u.recording_source(shared / "recordings" / "crowded.sigmf-meta"), u.front_end(),
                  u.cell_search(replay=True, max_cells=1), u.slot_framer(u.neighbour_framing()),
                  search)
    collector = graph.collect(search)
    graph.run()
    measured = {e["primary_code"]: (e["cpich_ec_io_db"], e["timing_difference_chips"])
                for e in named(collector.take(), "neighbour_measured")}
    truths = {30: (-8.91, 11186.22), 225: (-11.44, 44757.29), 115: (-18.49, 20796.73),
              131: (-21.55, 31091.49)}
    assert set(measured) == set(truths)
    for code, (ec_io_db, sample) in truths.items():
        assert measured[code][0] == pytest.approx(ec_io_db, abs=1)
        assert measured[code][1] == pytest.approx((sample - 11186.22) / 2, abs=0.3)


def test_a_profile_shows_the_paths_and_the_codes(standard):
    chips = standard.downlink(1, 0, 4, rng=np.random.default_rng(1))
    graph, search = Graph(), u.cell_search(profiles=True, search_frames=2)
    graph.connect(source(waveform(chips, delay_chips=99) + 0.3 * waveform(chips, delay_chips=119)),
                  u.front_end(), search)
    collector = graph.collect(search)
    graph.run()
    profile = named(collector.take(), "cell_profile")[-1]
    delays, codes = np.array(profile["delay_profile_db"]), np.array(profile["code_powers_db"])
    assert delays[[192, 232]] == pytest.approx([-10.4, -20.8], abs=1)
    assert list(np.flatnonzero(codes > -10)) == [0, 1, *range(40, 48)]
    assert codes[40:48] == pytest.approx(0.2, abs=0.3)


def test_a_far_cell_is_found_and_stays_out_of_the_active_set():
    events = events_of("link", "--cells", 2, "--active-set", "measured", "--neighbour-loss", 9,
                       "--seconds", 0.6)
    assert [e["primary_code"] for e in named(events, "neighbour_found")] == [108]
    assert not named(events, "active_set")
    assert events[-1]["dl_sir_mean_db"] == pytest.approx(6, abs=0.6)


@pytest.mark.parametrize("more", ["--algorithm 2 --seed 2", "--ssdt fbi --cells 3"])
def test_cells_join_and_leave_the_active_set_as_they_fade(more):
    options = ("link --cells 2 --channel flat --speed 1.5 --active-set measured --seconds 2 "
               f"--neighbour-loss 2 {more}").split()
    events = events_of(*options)
    sizes = [len(e["primary_codes"]) for e in named(events, "active_set")]
    print(sizes, events[-1])
    assert max(sizes) > 1 and min(np.diff(sizes)) < 0
    result = events[-1]
    assert (result["ul_sir_mean_db"], result["dl_sir_mean_db"]) == pytest.approx((6, 6), abs=1.5)
    assert result["dl_blocks"] > 60 and result["dl_block_errors"] <= 2
    if "ssdt" not in more:
        assert events == events_of(*options)
