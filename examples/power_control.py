#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""A UE and a Node B in one flowgraph, and how well the uplink's SIR is held in fading."""
import statistics

from gnuradio import gr, utra_pl

dpch = utra_pl.dpch_settings()
node_b = utra_pl.fdd_node_b(downlink=utra_pl.downlink_settings(duration_s=0.6), dpch=dpch,
                            sir_target_db=9)
ue = utra_pl.fdd_ue(access=utra_pl.rach_controller_settings(payload_hex="c0ffee"), dpch=dpch)
downlink, uplink = (utra_pl.propagation_channel(profile="case1", path_loss_db=110, noise_dbm=dbm,
                                                seed=seed) for dbm, seed in ((-76, 1), (-100, 2)))

top = gr.top_block()
top.connect(node_b, downlink, ue, uplink, node_b)
slots = utra_pl.collect_events(top, node_b, port="slots")
top.run()

sirs_db = [slot["sir_db"] for slot in slots.take() if slot["event"] == "tpc"][-300:]
print(f"measured SIR {statistics.mean(sirs_db):.1f} dB, deviation {statistics.stdev(sirs_db):.1f}")
