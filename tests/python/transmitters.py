# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the dedicated channels' transmitters alone. Their TPC commands are 1, 0, 0 in turn."""
import numpy as np
from gnuradio import utra_pl as u
from reference import FRAME, matched_chips, spread
from support import LIVE, antennas_of, head, post, samples_of

SLOT = 2560
DTCH, DCCH = bytes(range(1, 31)) + b"\x50", bytes(range(200, 212)) + b"\xa0"


def uplink(**settings):
    return u.uplink_dpch_settings(scrambling_code=12345, **settings)


def fill(transmitter, link):
    for _ in range(16 if len(link.channels) == 2 else 0):
        post(transmitter, "data", payload_hex=DTCH.hex())
        post(transmitter, "data", payload_hex=DCCH.hex(), channel=1)


def ue_chips(dpch, powers_dbm, frames, feedback=()):
    """From the start of the downlink's first frame."""
    ue = u.uplink_dpch_transmitter(dpch=dpch, loop=LIVE)
    post(ue, "sync", chip_time=0, sample=0.0, locked=True, locked_chip_time=0,
         received_samples=-5120, cfo_hz=0.0)
    for slot in range(15 * frames):
        post(ue, "power", slot_index=slot, power_dbm=float(powers_dbm[slot]), data_slot_index=0)
        post(ue, "tpc", slot_index=slot, tpc=int(slot % 3 == 0))
    for slot, message in enumerate(feedback):
        post(ue, "feedback", slot_index=slot, **message)
    fill(ue, dpch.uplink)
    return matched_chips(samples_of(ue, head(2 * frames * FRAME + 4096)))


def node_b_antennas(dpch, powers_db, frames, weights=(), **more):
    """Each antenna's chips, from the cell's chip 0. A CPICH of 0 dBm is the reference."""
    node_b = u.downlink_dpch_transmitter(dpch=dpch, cpich_power_dbm=0, loop=LIVE)
    for slot in range(15 * frames):
        post(node_b, "power", slot_index=slot, power_db=float(powers_db[slot]), **more)
        post(node_b, "tpc", slot_index=slot, tpc=int(slot % 3 == 0))
    for message in weights:
        post(node_b, "weights", **message)
    fill(node_b, dpch.downlink)
    return np.array([matched_chips(x) for x in antennas_of(node_b, 2 * frames * FRAME + 4096)])


def node_b_chips(dpch, powers_db, frames, **more):
    return node_b_antennas(dpch, powers_db, frames, **more)[0]


def symbols_of(chips, scrambling, factor, code):
    plain = chips * scrambling.conj()
    return (plain.reshape(-1, factor) @ spread([1], factor, code) / factor).view(float)
