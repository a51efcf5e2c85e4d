# SPDX-License-Identifier: GPL-3.0-or-later
"""A dedicated channel between stations that start on it at a set time, with no RACH."""
from gnuradio import utra_pl as u
from support import Graph

START = 8 * 38400  # by when the UE has found the cell


def connection(**settings):
    return u.dpch_settings(start_chip_time=START, **settings)


class Loop(Graph):
    """The downlink's Ior/Ioc is 9 dB, and an uplink DPCCH of -8 dBm has a SIR of 6 dB."""

    def __init__(self, dpch, seconds, profile="static", ue=None, node_b=None, **channel):
        super().__init__()
        senders = 1 if dpch.diversity.mode == u.tx_diversity.none else 2
        self.node_b = u.fdd_node_b(
            downlink=u.downlink_settings(duration_s=seconds, antennas=senders), dpch=dpch,
            **node_b or {})
        self.ue = u.fdd_ue(dpch=dpch, **ue or {})
        air = dict(profile=profile, path_loss_db=110, delay_chips=7.7, **channel)
        self.downlink = u.propagation_channel(**air, noise_dbm=-76, seed=1, tx_antennas=senders)
        self.uplink = u.propagation_channel(**air, noise_dbm=-100, seed=2,
                                            rx_antennas=(node_b or {}).get("antennas", 1))
        for antenna in range(senders):
            self.connect((self.node_b, antenna), (self.downlink, antenna))
        self.connect(self.ue, self.uplink)
        for antenna in range(self.uplink.output_signature().min_streams()):
            self.connect((self.uplink, antenna), (self.node_b, antenna))

    def run(self, *in_downlink, **options):
        self.connect(self.downlink, *in_downlink, self.ue)
        super().run(**options)
