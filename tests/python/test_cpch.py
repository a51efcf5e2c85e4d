# SPDX-License-Identifier: GPL-3.0-or-later
"""The CPCH over waveforms. Its powers are worked out in tests/core/fdd/cpch_test.cc."""
import numpy as np
import pytest
from gnuradio import utra_pl as u
from reference import FRAME, matched_chips, signs, spread
from support import LIVE, events_of, head, named, post, samples_of

SLOT = 2560


def test_the_pcpch_has_the_powers_ordered_from_each_slots_first_chip(standard):
    sender = u.cpch_transmitter(cpch=u.cpch_settings(scrambling_code=12345, message_frames=1),
                                loop=LIVE)
    post(sender, "sync", chip_time=0, sample=0.0, locked=True, locked_chip_time=0,
         received_samples=-5120, cfo_hz=0.0)
    powers_dbm = np.random.default_rng(1).integers(-6, 7, 23)
    for index, dbm in enumerate(powers_dbm):
        post(sender, "commands", chip_time=(7 + index) * SLOT, action="slot", slot_index=7 + index,
             power_dbm=float(dbm), payload_hex="c0ffee")
    chips = matched_chips(samples_of(sender, head(6 * FRAME)))[7 * SLOT:30 * SLOT]
    plain = chips * np.tile(standard.vector("ul_long_12345"), 2)[7 * SLOT:].conj() / np.sqrt(2)
    control = plain.imag.reshape(23, 10, 256).mean(2)
    assert 20 * np.log10(abs(control)) == pytest.approx(np.repeat(powers_dbm[:, None], 10, 1),
                                                        abs=0.05)
    pilots = [signs(row[4]) for row in standard.table("ul_dpcch_pilots")]
    assert np.array_equal(np.sign(control[:, :6]), (pilots * 2)[7:])
    data = plain.real.reshape(23, -1, 64) @ spread([1], 64, 16) / 64
    ratios = abs(data).mean(1) / abs(control).mean(1)
    assert ratios == pytest.approx([0] * 8 + [15 / 11] * 15, abs=0.01)


@pytest.mark.parametrize("options, first_step, step", [
    ("", 2, 1), ("--step 2 --aich-timing 1 --delay 200 --antennas 2", 3, 2),
    ("--algorithm 2", 2, 1)])
def test_a_packet_arrives_under_power_control(options, first_step, step):
    words = ["link", "--cpch", "--seconds", 0.3, "--ul-sir-target", 10, *options.split()]
    events = events_of(*words)
    assert (events[-1]["access"], events[-1]["rach_crc_ok"]) == ("sent", True)
    *_, access, collision = named(events, "preamble_sent")
    slots, sirs = named(events, "pcpch_power"), named(events, "pcpch_sir")
    gap_chips = 20480 if "timing" in options else 15360
    assert (access["stage"], collision["stage"]) == ("access", "collision")
    assert np.diff([e["chip_time"] for e in (access, collision, slots[0])]).tolist() == [
        gap_chips, gap_chips]
    assert access["power_dbm"] == collision["power_dbm"] == slots[0]["power_dbm"]

    # Each command that the Node B sends is obeyed in the very next slot.
    commands = [2 * e["tpc"] - 1 for e in sirs[:-1]]
    assert [e["tpc_cmd"] for e in slots[1:]] == commands and len(slots) == 68
    changes, reversal = np.diff([e["power_dbm"] for e in slots]), commands.index(-1)
    assert 0 < reversal < 7 and changes[:reversal] == pytest.approx(first_step)
    if "algorithm" in options:
        assert not any(changes[n] for n in range(reversal, 67) if (n + 8) % 5 != 4)
    else:
        assert changes[reversal:] == pytest.approx(step * np.array(commands[reversal:]))
        assert np.mean([e["sir_db"] for e in sirs[15:]]) == pytest.approx(10, abs=0.7)
    assert events == events_of(*words)


def test_collision_detection_lets_one_of_two_ues_through():
    events = events_of("link", "--cpch", "--ues", 2, "--signatures", 5, "--subchannels", 0,
                       "--seconds", 0.5)
    assert sorted(ue["access"] for ue in events[-1]["ues"]) == ["collision", "sent"]
    assert [e["crc_ok"] for e in named(events, "packet")] == [True]


def test_a_busy_pcpch_answers_with_a_nack():
    result = events_of("link", "--cpch", "--ues", 3, "--seconds", 0.4)[-1]
    assert sorted(ue["access"] for ue in result["ues"]) == ["nack", "nack", "sent"]


@pytest.mark.parametrize("settings, complaint", [
    (dict(preamble_slots=4), "preamble_slots is 4"), (dict(dpcch_code=153), "more than once"),
    (dict(access_code=0), "PRACH"), (dict(access_channel_code=2), "collides")])
def test_impossible_settings_are_refused(settings, complaint):
    with pytest.raises(ValueError, match=complaint):
        u.fdd_node_b(cpch=u.cpch_settings(**settings))
