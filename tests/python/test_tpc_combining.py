# SPDX-License-Identifier: GPL-3.0-or-later
"""The test of TS 25.101 8.7.2: two cells whose commands are 0 0 1 1 and 0 1 0 1."""
import numpy as np
from gnuradio import blocks, utra_pl as u
from support import LIVE, Graph, post

START, SLOTS = 8 * 38400, 3000


def combined_commands(profile, noise_dbm):
    dpch = u.dpch_settings(
        start_chip_time=START,
        links=[u.radio_link(), u.radio_link(primary_code=9, link_set=1, frame_offset_chips=7936)],
        downlink=u.downlink_dpch_settings(random_traffic=1),
        downlink_power=u.downlink_power_settings(initial_power_db=-2))  # Ec/Ior -12 dB
    graph, air = Graph(), blocks.add_cc()
    for cell, (commands, start) in enumerate([((0, 0, 1, 1), 0), ((0, 1, 0, 1), 7900)]):
        common = u.downlink_transmitter(
            primary_code=9 * cell, power_dbm=-60, start_chip_time=start, seed=cell, loop=LIVE,
            duration_s=(START + 2560 * SLOTS) / 3.84e6)
        dedicated = u.downlink_dpch_transmitter(dpch=dpch, link_index=cell, cpich_power_dbm=-70,
                                                start_chip_time=start, loop=LIVE)
        for slot in range(SLOTS):
            post(dedicated, "tpc", slot_index=slot, tpc=commands[slot % 4])
        both = blocks.add_cc()
        graph.connect(dedicated, (both, 1))
        graph.connect(common, both, u.propagation_channel(
            profile=profile, seed=cell, noise_dbm=None if cell else noise_dbm), (air, cell))
    receiver, combiner = u.downlink_dpch_receiver(dpch), u.tpc_combiner(dpch)
    graph.connect(air, u.front_end(), u.cell_search(primary_code=0), receiver)
    graph.msg_connect(receiver, "received_tpc", combiner, "received_tpc")
    collector = graph.collect(combiner, "tpc_cmd")
    graph.run()
    return np.array([message["tpc_cmd"] for message in collector.take()[100:SLOTS - 4]])


def test_static_gives_down_down_down_up():
    commands = combined_commands("static", None).reshape(-1, 4)
    right = np.mean((commands == [-1, -1, -1, 1]).all(1))
    print(f"{right:.4f} of the fours are right")
    assert len(commands) > 700 and right >= 0.99


def test_case_3_goes_up_a_quarter_and_down_half_of_the_time():
    commands = combined_commands("case3", -60)
    print(f"up {np.mean(commands == 1):.3f}, down {np.mean(commands == -1):.3f}")
    assert np.mean(commands == 1) >= 0.25 and np.mean(commands == -1) >= 0.5
