# SPDX-License-Identifier: GPL-3.0-or-later
"""The dedicated channels' transmitters, measured on their samples."""
import numpy as np
import pytest
import reference_dpch as ref
from gnuradio import utra_pl as u
from reference import FRAME, signs, spread
from support import Graph, error_db, finish, post, source
from transmitters import DCCH, DTCH, SLOT, node_b_chips, symbols_of, ue_chips, uplink

TPCS = [1, 0, 0] * 5


@pytest.mark.parametrize("slot_format", range(6))
def test_uplink_equals_the_reference(standard, slot_format):
    dpch = u.dpch_settings(start_chip_time=0, uplink=uplink(slot_format=slot_format))
    chips = ue_chips(dpch, np.zeros(180), 12)
    control = ref.uplink_control(standard, str(slot_format), standard.tfci_word(3), TPCS)
    expected = [ref.uplink_frame(standard, control, ref.uplink_data(standard, DTCH, DCCH, frame))
                for frame in range(4)]
    assert abs(chips[100:1024]).max() < 0.02
    assert error_db(chips[1024 + 8 * FRAME:][:4 * FRAME], np.concatenate(expected)) < -45


def test_uplink_steps_have_their_size_and_start_on_the_first_pilot_chip(standard):
    """With the DPCCH alone, every chip has the slot's power."""
    powers = np.cumsum(np.random.default_rng(1).choice([-3, -2, -1, -0.25, 1, 2, 3], 30))
    chips = ue_chips(u.dpch_settings(start_chip_time=0, uplink=uplink(channels=[])), powers, 2)
    levels = 20 * np.log10(abs(chips[1024:][:2 * FRAME])).reshape(30, SLOT)
    assert abs(levels - powers[:, None]).max() < 0.05


@pytest.mark.parametrize("length, name, beta_c, before", [(3, "0A", 7, 5), (7, "0B", 7, 8)])
def test_uplink_gap_format_tfci_and_gains(standard, length, name, beta_c, before):
    gap = u.gap_pattern(first_frame=4, first_slot=before, length_slots=length)
    dpch = u.dpch_settings(start_chip_time=0, uplink=uplink(), gap_patterns=[gap])
    chips = ue_chips(dpch, np.zeros(75), 5)[1024 + 4 * FRAME:][:FRAME]
    plain = chips * standard.vector("ul_long_12345").conj() / np.sqrt(2)
    sent = [slot for slot in range(15) if not before <= slot < before + length]

    word, per_slot = standard.tfci_word(3), 3 if name == "0A" else 4
    spare = [word[(before * per_slot + k) % 32] for k in range(len(sent) * per_slot - 32)]
    control = ref.uplink_control(standard, name, [*word, *spare[::-1]], TPCS, sent)
    assert abs(plain.imag - spread(control, 256, 0)).max() < 0.02
    data = plain.real.reshape(15, -1, 32) @ spread([1], 32, 8) / 32  # at half the usual SF
    assert abs(data[sent]) == pytest.approx(15 / beta_c, rel=0.005)
    assert abs(np.delete(data, sent, 0)).max() < 0.01


def test_six_dpdchs_take_their_codes_and_branches(standard):
    channels = [u.transport_channel(block_bits=4500, tti_ms=10)] * 4
    settings = uplink(channels=channels, max_dpdchs=6, puncturing_limit=0.95, random_traffic=1)
    chips = ue_chips(u.dpch_settings(start_chip_time=0, uplink=settings), np.zeros(30), 2)
    plain = chips[1024 + FRAME:][:FRAME] * standard.vector("ul_long_12345").conj() / np.sqrt(2)
    for code in (1, 2, 3):
        symbols = plain.reshape(-1, 4) @ spread([1], 4, code) / 4
        assert abs(symbols.view(float)) == pytest.approx(15 / 8, rel=0.02)


def test_downlink_equals_the_reference_with_its_offsets_and_steps(standard):
    """A step begins with the pilot field, and holds through the next slot's data."""
    offset, powers = 768, np.cumsum(np.random.default_rng(2).choice([-2, -0.5, 1, 1.5], 60))
    dpch = u.dpch_settings(
        start_chip_time=0, links=[u.radio_link(primary_code=1, frame_offset_chips=offset)],
        downlink=u.downlink_dpch_settings(tfci_offset_db=1, tpc_offset_db=2, pilot_offset_db=3))
    values, word = [], signs(standard.tfci_word(3))
    for n in range(60):
        data = ref.downlink_data(standard, DTCH, DCCH, n // 15)[n % 15 * 28:][:28]
        fields = ref.downlink_fields(standard, "11", n % 15, data, n % 3 == 0,
                                     word[n % 15 * 2:][:2])
        before = powers[n - 1] if n else -5
        values += [field * 10 ** (db / 20) for field, db in
                   zip(fields, (before, before + 2, before + 1, before, powers[n] + 3))]
    expected = spread(np.concatenate(values).view(complex), 128, 96) / 2
    expected *= np.roll(np.tile(standard.vector("dl_scrambling_16"), 4), -offset)
    chips = node_b_chips(dpch, powers, 4)[offset:][:4 * FRAME]
    assert abs(20 * np.log10(abs(chips / expected))).max() < 0.05
    assert error_db(chips, expected) < -45


ALL_FORMATS = [f"{n}{form}" for n in range(17) for form in ("", "A", "B")
               if f"{n}{form}" not in ("1A", "16B")]


@pytest.mark.parametrize("name", ALL_FORMATS)
def test_every_downlink_slot_format_has_the_fields_of_the_table(standard, name):
    """The gap idles slots 3 to 7, but for the first's TPC field and the last's pilots."""
    factor, slot_bits, data1, _, tfci, data2, *_ = ref.row_of(
        standard, "dl_dpch_slot_formats", name)
    method = u.compression.scheduling if "A" in name else u.compression.halved_spreading_factor
    gap = u.gap_pattern(first_slot=3, length_slots=5, uplink=False, method=method,
                        frame_type_b=True)
    compressed = name[-1] in "AB"
    dpch = u.dpch_settings(
        start_chip_time=0, gap_patterns=[gap] * compressed,
        downlink=u.downlink_dpch_settings(slot_format=int(name.rstrip("AB")), channels=[]),
        downlink_power=u.downlink_power_settings(initial_power_db=0))
    values = symbols_of(node_b_chips(dpch, np.zeros(15), 1)[:FRAME],
                        standard.vector("dl_scrambling_0"), factor, factor * 3 // 4)

    tfcis = np.ones(15 * tfci)  # TFCI 0
    if compressed and tfci:
        used = 128 if tfci > 4 else 32
        tfcis = np.array([1] * 3 * tfci + [0] * (15 * tfci - used) + [1] * (used - 3 * tfci))
    expected = []
    for slot in range(15):
        fields = ref.downlink_fields(standard, name, slot, np.zeros(data1 + data2), slot % 3 == 0,
                                     tfcis[slot * tfci:][:tfci])
        idle = compressed and 3 <= slot <= 7
        fields[1] *= not idle or slot == 3
        fields[4] *= not idle or slot == 7
        expected += fields
    assert len(values) == 15 * slot_bits
    assert abs(values - np.concatenate(expected) * 10 ** (0.15 * ("B" in name)))[2:].max() < 0.02


@pytest.mark.parametrize("first_slot, empty_from", [(2, 2 * 56), (10, 420)])
def test_data_at_half_the_sf_leave_seven_and_a_half_slots_empty(standard, first_slot, empty_from):
    gap = u.gap_pattern(first_slot=first_slot, length_slots=4, alternative_scrambling=True,
                        delta_sir1_db=1)
    dpch = u.dpch_settings(start_chip_time=0, gap_patterns=[gap],
                           downlink_power=u.downlink_power_settings(initial_power_db=0))
    slots = symbols_of(node_b_chips(dpch, np.zeros(15), 1)[:FRAME],
                       u.fdd.downlink_scrambling_code(16384), 64, 96 - 64).reshape(15, 80)
    data = np.concatenate([slots[:, :12], slots[:, 20:64]], 1).ravel() / 10 ** (4 / 20)
    expected = np.insert(ref.downlink_data(standard, DTCH, DCCH, 0), empty_from, [0] * 420)
    assert abs(data - expected).max() < 0.02


def test_the_pdsch_has_its_own_code_and_power(standard):
    pdsch = u.pdsch_settings(mode=u.pdsch_power.inner_loop, offset_db=5)
    dpch = u.dpch_settings(start_chip_time=0, downlink=u.downlink_dpch_settings(pdsch=pdsch))
    chips = node_b_chips(dpch, np.zeros(15), 1, pdsch_power_db=-6.0)[:FRAME]
    levels = 20 * np.log10(abs(symbols_of(chips, standard.vector("dl_scrambling_0"), 16, 8)))
    assert levels[2:256] == pytest.approx(0, abs=0.05)  # until the first pilot field
    assert levels[256:] == pytest.approx(-6, abs=0.05)


def test_apply_power_changes_on_the_exact_chip():
    """Behind a power_controller, one of whose commands is malformed and one lost."""
    controller = u.power_controller(
        u.dpch_settings(uplink_power=u.uplink_power_settings(initial_power_dbm=0)), False)
    for slot, tpc_cmd in [(0, 0), (1, 1), (2, "up"), (4, 1), (5, -1)]:
        post(controller, "tpc_cmd", slot_index=slot, chip_time=1101 + SLOT * slot,
             tpc_cmd=tpc_cmd, step_db=2)
    finish(controller)
    block = u.apply_power(samples_per_chip=2, start_chip_time=100, initial_power_dbm=-20,
                          first_change_chip_time=1101)
    graph = Graph()
    graph.msg_connect(controller, "power", block, "power")
    sink = graph.keep(source(np.ones(40_000)), block)
    graph.run()
    expected_db = np.repeat([-20, 0, 2, 2, 2, 4, 2], [2002, *[5120] * 5, 12398])
    assert 20 * np.log10(np.abs(sink.data())) == pytest.approx(expected_db, abs=1e-4)
