# SPDX-License-Identifier: GPL-3.0-or-later
"""The PICH and the PCH at both ends."""
import numpy as np
import pytest
from gnuradio import blocks, utra_pl as u
from reference import (FRAME, convolve, matched_chips, rate_match, signs, spread, sttd, waveform,
                       with_crc)
from support import LIVE, Graph, antennas_of, events_of, named, post, source, tag

V1999 = u.standard_version.draft_1999


def values_of(standard, samples, start, factor, code):
    """A frame's bits, of a cell with primary code 1 whose samples start with a frame."""
    chips = matched_chips(samples) * np.resize(standard.vector("dl_scrambling_16"),
                                               len(samples) // 2).conj()
    symbols = chips[start:start + FRAME].reshape(-1, factor) @ spread([1], factor, code) / factor
    return symbols.view(float)


def pch_values(standard, imsi, cause):
    block = [int(bit) for bit in f"0001{imsi:050b}{cause:08b}".ljust(240, "0")]
    return signs(standard.interleave(rate_match(convolve(with_crc(block)), 600)))


@pytest.mark.parametrize("pi, sfn, count, place", [
    (0, 1, 18, 2), (5, 100, 36, 9), (17, 1000, 72, 62), (143, 4095, 144, 71)])
def test_a_page_goes_where_the_fact_sheets_examples_put_it(standard, pi, sfn, count, place):
    imsi = 8192 * (pi + 1000 * count) + sfn % 8
    sender = u.paging_transmitter(
        paging=u.paging_settings(indicators=count, frame_offset_chips=7680 + 512, pich_ec_ior_db=0,
                                 sccpch_ec_ior_db=0),
        primary_code=1, power_dbm=0, antennas=2, start_chip_time=sfn * FRAME)
    sender.page(imsi, 7)
    first, second = antennas_of(sender, 6 * FRAME) * np.sqrt(2)
    pich = np.concatenate([np.ones(288), np.zeros(12)])
    pich[288 // count * place:288 // count * (place + 1)] = -1
    for start, factor, code, values in ((512, 256, 72, pich),
                                        (512 + FRAME + 7680, 128, 37,
                                         pch_values(standard, imsi, 7))):
        assert values_of(standard, first, start, factor, code) == pytest.approx(values, abs=0.02)
        assert values_of(standard, second, start, factor, code) == pytest.approx(sttd(values),
                                                                                 abs=0.02)
    assert abs(values_of(standard, first, 512 + 7680, 128, 37)).max() < 0.02


def heard_from_reference(standard, pich, **settings):
    """The PICH frame starts in SFN 0, and a page for IMSI 8192 * 5 follows it."""
    def qpsk(values, factor, code):
        return spread(values[::2] + 1j * values[1::2], factor, code) / 10

    extra = np.zeros(4 * FRAME, complex)
    extra[30720:30720 + 144 * 256] = qpsk(np.array(pich, float), 256, 72)
    extra[2 * FRAME:3 * FRAME] += qpsk(pch_values(standard, 8192 * 5, 9), 128, 37)
    chips = standard.downlink(1, 0, 4) + extra * np.tile(standard.vector("dl_scrambling_16"), 4)
    graph, receiver = Graph(), u.paging_receiver(**settings)
    filtered = np.stack([matched_chips(waveform(chips), half) for half in (0, 0.5)], 1).ravel()
    graph.connect(source(filtered, [tag(0, "utra_time", dict(chip_time=0, primary_code=1))]),
                  receiver)
    collector = graph.collect(receiver)
    graph.run()
    return collector.take()


def test_the_pch_is_read_only_if_the_indicator_is_set(standard):
    pich = np.ones(288)
    assert [(e["event"], e["paged"]) for e in heard_from_reference(standard, pich, imsi=8192 * 5)
            ] == [("paging_indicator", False)]
    pich[20:24] = -1
    indicator, message, paged = heard_from_reference(standard, pich, imsi=8192 * 5)
    assert indicator["level_db"] == pytest.approx(-4, abs=0.3) and message["crc_ok"]
    assert (paged["imsi"], paged["cause"]) == (8192 * 5, 9)
    # Another UE shares the indicator, and finds that the page is not its own.
    assert [e["event"] for e in heard_from_reference(standard, pich, imsi=8192 * 77)] == [
        "paging_indicator", "paging_message"]


@pytest.mark.parametrize("both", [False, True])
def test_in_1999_a_good_pi2_makes_up_for_a_spoilt_pi1(standard, both):
    pich = np.ones(288)
    pich[20:24], pich[164:168] = 0.3, -1
    events = heard_from_reference(standard, pich, imsi=8192 * 5, read_both_indicators=both,
                                  paging=u.paging_settings(version=V1999))
    assert bool(named(events, "paged")) == both


def run_cell(paging, imsis, pages, seconds, antennas=1, **channel):
    graph, search = Graph(), u.cell_search(max_cells=1)
    common = u.downlink_transmitter(power_dbm=0, duration_s=seconds, loop=LIVE, antennas=antennas)
    pager = u.paging_transmitter(paging=paging, power_dbm=0, antennas=antennas)
    for imsi, frame in pages:
        post(pager, "page", imsi=imsi, chip_time=frame * FRAME)
    post(pager, "page", imsi=-1)  # malformed, and dropped
    air = u.propagation_channel(tx_antennas=antennas, delay_chips=3.3, **channel)
    for antenna in range(antennas):
        adder = blocks.add_cc()
        graph.connect((common, antenna), adder, (air, antenna))
        graph.connect((pager, antenna), (adder, 1))
    graph.connect(air, u.front_end(), search)
    collectors = []
    for imsi in imsis:
        receiver = u.paging_receiver(paging=paging, imsi=imsi)
        graph.connect(search, receiver)
        collectors.append(graph.collect(receiver))
    graph.run()
    return [event for collector in collectors for event in collector.take()]


@pytest.mark.parametrize("profile, ior_db, sccpch_db, pich_db", [
    ("static", -1, -14.8, -19), ("case3", -3, -9.8, -12)])
def test_at_most_1_percent_of_pages_are_missed(profile, ior_db, sccpch_db, pich_db):
    """Eight UEs take the frames in turn. Both channels come on top of a full cell."""
    imsis, cycles = [8192 * 9 * n + n for n in range(8)], 200
    pages = [(imsi, 16 + 8 * cycle) for imsi in imsis for cycle in range(cycles)]
    paging = u.paging_settings(pich_ec_ior_db=pich_db, sccpch_ec_ior_db=sccpch_db)
    events = run_cell(paging, imsis, pages, 0.2 + 0.08 * cycles, profile=profile,
                      noise_dbm=-ior_db)
    woken = [e for e in named(events, "paging_indicator") if e["paged"] and e["sfn"] >= 16]
    print(len(pages), "pages;", len(woken), "indicators;", len(named(events, "paged")), "received")
    assert len(named(events, "paged")) >= 0.99 * len(pages)


def test_a_weak_indicator_is_wrong_about_as_often_as_theory_says():
    """An indicator has 512 chips, so its E/N0 is 1.1 dB, and an ideal test errs in 5.4 %."""
    events = run_cell(u.paging_settings(pich_ec_ior_db=-25), range(0, 24 * 8193, 8193), [], 5,
                      noise_dbm=1)
    wrong = np.mean([e["paged"] for e in named(events, "paging_indicator")])
    print(wrong)
    assert 0.04 < wrong < 0.075 and not named(events, "paged")


def test_a_real_pich_has_two_indicators_set_and_their_pages_are_read(shared):
    """Despread in NumPy, code 3 is silent in symbols 134 to 139 of every frame, which gives the
    offset. It has ones in symbols 22 to 29 of SFN 20 and 62 to 69 of SFN 22, and nowhere else."""
    graph = Graph()
    receiver = u.paging_receiver(imsi=None, paging=u.paging_settings(
        pich_code=3, sccpch_code=4, indicators=18, frame_offset_chips=5120))
    graph.connect(u.recording_source(shared / "recordings" / "two-cells.sigmf-meta"),
                  u.front_end(), u.cell_search(primary_code=366, replay=True), receiver)
    collector = graph.collect(receiver)
    graph.run()
    events = collector.take()
    assert [e["crc_ok"] for e in named(events, "paging_message")] == [True, True]
    heard = named(events, "paging_indicator")
    assert [(e["sfn"], e["indicator"]) for e in heard] == [(19, 11), (21, 12)]
    assert [e["level_db"] for e in heard] == pytest.approx([-7, -7], abs=1)


@pytest.mark.parametrize("settings, antennas", [
    (dict(indicators=144, drx_cycle_frames=16, frame_offset_chips=256), 2),
    (dict(indicators=18, version=V1999, frame_offset_chips=38144), 1)])
def test_pages_that_do_not_fit_wait_for_the_next_cycle(settings, antennas):
    paging = u.paging_settings(**settings)
    imsis = [999_999_999_999_999 - 8192 * n for n in range(6)]
    events = run_cell(paging, imsis, [(imsi, 10) for imsi in imsis], 0.6, antennas, noise_dbm=-10)
    frames = [e["chip_time"] // FRAME for e in named(events, "paged")]
    assert [e["imsi"] for e in named(events, "paged")] == imsis
    assert np.diff(frames).tolist() == [0, 0, 0, paging.drx_cycle_frames, 0]


def test_in_a_link_a_page_starts_random_access():
    events = events_of("link", "--paging", "--channel", "case1", "--seconds", 0.6)
    order = [e["event"] for e in events]
    assert order.index("page_sent") < order.index("paged") < order.index("preamble_sent")
    assert events[-1]["rach_crc_ok"]


@pytest.mark.parametrize("settings, complaint", [
    (dict(indicators=20), "indicators is 20"), (dict(pich_code=74), "collides"),
    (dict(pich_code=3), "filler"), (dict(frame_offset_chips=100), "multiple of 256")])
def test_impossible_settings_are_refused(settings, complaint):
    with pytest.raises(ValueError, match=complaint):
        u.fdd_node_b(paging=u.paging_settings(**settings))
