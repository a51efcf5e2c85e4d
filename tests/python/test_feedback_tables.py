# SPDX-License-Identifier: GPL-3.0-or-later
"""The tables of closed-loop diversity and SSDT, row by row, measured on samples."""
import numpy as np
import pytest
import reference_dpch as ref
from gnuradio import utra_pl as u
from reference import FRAME, signs, spread, sttd
from support import Graph, error_db, finish, post, source
from transmitters import DCCH, DTCH, SLOT, node_b_antennas, symbols_of, ue_chips, uplink

MODE = u.tx_diversity
PILOT_CHIP = 2048  # of slot format 11
D_BIT = 7  # of uplink slot format 2

# UMTS XX.07, tables 1 and 6 to 9.
IDS_1999 = {8: "00000000 11111111 00001111 11110000 00111100 11000011".split(),
            4: "0000 1111 0011 1100 0110 1001".split()}
SELECTION_1999 = {"0": 0, "1": 1}
TWO_BIT_PHASES_1999 = {"00": 180, "01": -90, "11": 0, "10": 90}
POWERS_1999 = {"0": 0.2, "1": 0.8}
THREE_BIT_PHASES_1999 = {"000": 180, "001": -135, "011": -90, "010": -45,
                         "110": 0, "111": 45, "101": 90, "100": 135}


def connection(mode=MODE.none, delay_slots=1, slot_format=11, **more):
    return u.dpch_settings(**dict(
        start_chip_time=0, uplink=uplink(slot_format=2, channels=[]),
        diversity=u.diversity_settings(mode=mode, delay_slots=delay_slots),
        downlink=u.downlink_dpch_settings(
            slot_format=slot_format, channels=u.reference_channels() * (slot_format == 11)),
        downlink_power=u.downlink_power_settings(initial_power_db=0)) | more)


def hear(decoder, slots):
    """Each of `slots` maps places in the DPCCH to their bits."""
    for slot, bits in enumerate(slots):
        post(decoder, "received_tpc", slot_index=slot, chip_time=slot * SLOT + 1024,
             bit_llrs=[2.0 * int(bits[n]) - 1 if n in bits else 0.0 for n in range(10)])
    finish(decoder)


def orders_for(dpch, slots, link_index=0):
    graph, decoder = Graph(), u.feedback_decoder(dpch, link_index)
    collector = graph.collect(decoder, "weights")
    hear(decoder, slots)
    graph.run()
    return collector.take()


def weights_sent(standard, mode, bits, delay_slots=1):
    """By bit, the weights that follow it. They must hold on every chip from one pilot field
    to the next."""
    dpch, frames = connection(mode, delay_slots), (len(bits) + 17) // 15
    chips = node_b_antennas(dpch, np.zeros(15 * frames), frames,
                            orders_for(dpch, [{D_BIT: bit} for bit in bits]))
    plain = np.array([ref.downlink_slots(standard, DTCH, DCCH, frames)] * 2)
    if mode in (MODE.mode1, MODE.fb_mode1):
        pilots = [signs(row[2]) for row in standard.table("dl_dpch_pilots_antenna2_mode1")]
        plain[1, :, -8:] = pilots * frames
    code = np.tile(standard.vector("dl_scrambling_0"), frames) / 2
    ratios = np.array([sent[:len(code)] / (spread(values.ravel().view(complex), 128, 96) * code)
                       for sent, values in zip(chips, plain)])
    ratios = ratios[:, PILOT_CHIP + delay_slots * SLOT:][:, :len(bits) * SLOT].reshape(2, -1, SLOT)
    weights = ratios.mean(2)
    assert abs(ratios - weights[..., None]).max() < 0.02
    assert (abs(weights) ** 2).sum(0) == pytest.approx(1, abs=0.003)
    return weights.T


def expect(weights, first_powers, phases_deg):
    powers = np.broadcast_to(np.array(first_powers, float), len(weights))
    phasors = np.exp(1j * np.radians(np.array(phases_deg, float)))
    assert abs(weights - np.stack([powers ** 0.5, (1 - powers) ** 0.5 * phasors], 1)).max() < 0.003


@pytest.mark.parametrize("delay_slots", [1, 2])
def test_mode_1_phases(standard, delay_slots):
    """Every slot has both bits. Slot 0 pairs with slot 13, and the first with 90 degrees."""
    frame = np.random.default_rng(1).integers(0, 2, 15)
    bits, table = [*frame, *(1 - frame), *frame], standard.table("closed_loop_mode1_phase")
    phasors = np.exp(1j * np.radians([int(table[n % 15][2 + bit]) for n, bit in enumerate(bits)]))
    earlier = [1j, *(phasors[n - 1 - (n % 15 == 0)] for n in range(1, len(bits)))]
    expect(weights_sent(standard, MODE.mode1, bits, delay_slots), 0.5,
           np.angle(phasors + earlier, deg=True))


def test_mode_1_weights(standard):
    rows = standard.table("closed_loop_mode1_weights")
    weights = weights_sent(standard, MODE.mode1, "".join(row[0] + row[1] for row in rows))
    expect(weights[1::2], 0.5, [row[5] for row in rows])


@pytest.mark.parametrize("delay_slots", [1, 2])
def test_mode_2_phases_and_powers(standard, delay_slots):
    """Each word is the first of a frame, whose last three bits keep its power."""
    rows = [(phase[0] + power[0], power[1], phase[1])
            for phase in standard.table("closed_loop_mode2_phase")
            for power in standard.table("closed_loop_mode2_power")]
    words, powers, phases = zip(*rows)
    weights = weights_sent(standard, MODE.mode2, "".join(3 * word + "110" for word in words),
                           delay_slots)
    expect(weights[3::15], powers, phases)
    expect(weights[14::15], powers, 0)


def test_mode_2_starts_by_table_12(standard):
    for _, bits, phase in standard.table("closed_loop_mode2_partial_phase"):
        expect(weights_sent(standard, MODE.mode2, bits)[-1:], 0.5, phase)


def test_the_tables_of_1999(standard):
    expect(weights_sent(standard, MODE.fb_mode1, "".join(SELECTION_1999)),
           list(SELECTION_1999.values()), 0)
    expect(weights_sent(standard, MODE.fb_mode2, "".join(TWO_BIT_PHASES_1999))[1::2],
           0.5, list(TWO_BIT_PHASES_1999.values()))
    for bit, power in POWERS_1999.items():
        bits = "".join(word + bit for word in THREE_BIT_PHASES_1999)
        expect(weights_sent(standard, MODE.fb_mode3, bits)[3::4],
               power, list(THREE_BIT_PHASES_1999.values()))


def frame_values(standard, dpch, orders=(), factor=128):
    """By antenna, slot and bit, for the first frame."""
    return np.array([
        symbols_of(chips[:FRAME], standard.vector("dl_scrambling_0"), factor, factor * 3 // 4)
        for chips in node_b_antennas(dpch, np.zeros(15), 1, orders)]).reshape(
            -1, 15, 2 * SLOT // factor)


@pytest.mark.parametrize("mode, slot_format, column", [
    ("sttd", 2, 1), ("sttd", 0, 2), ("sttd", 4, 2), ("sttd", 11, 3), ("sttd", 14, 4),
    ("mode1", 8, 1), ("mode1", 11, 2), ("mode1", 14, 3)])
def test_the_pilots_of_antenna_2(standard, mode, slot_format, column):
    factor = u.fdd.downlink_slot_format(slot_format)["spreading_factor"]
    values = frame_values(standard, connection(getattr(MODE, mode), 1, slot_format), (), factor)
    symbols = values[1].view(complex) / ((1 + 1j) / 2 if mode == "mode1" else 0.5 ** 0.5)
    pilots = [signs(row[column]) for row in standard.table(f"dl_dpch_pilots_antenna2_{mode}")]
    # A lone pilot symbol has changed places with the last data symbol.
    found = symbols.view(float)[:, -4:-2] if slot_format == 2 else symbols.view(float)
    assert abs(found[:, -len(pilots[0]):] - pilots).max() < 0.02


def test_the_sttd_pilots_of_format_2b(standard):
    gap = u.gap_pattern(first_slot=3, length_slots=3, uplink=False)
    values = frame_values(standard, connection(MODE.sttd, 1, 2, gap_patterns=[gap]), (), 128)
    pilots = np.array([signs(row[5]) for row in standard.table("dl_dpch_pilots_antenna2_sttd")])
    pilots[3:5] = 0
    assert abs(values[1, :, -4:] - pilots).max() < 0.02


def test_sttd_codes_the_other_fields(standard):
    first, second = frame_values(standard, connection(MODE.sttd)) * 2 ** 0.5
    plain = ref.downlink_slots(standard, DTCH, DCCH, 1)
    assert error_db(first, plain) < -40
    assert error_db(second[:, :32].ravel(), sttd(plain[:, :32].ravel())) < -40


def ssdt(links=6, uplink_format=4, **settings):
    return connection(links=[u.radio_link(primary_code=n) for n in range(links)],
                      uplink=uplink(slot_format=uplink_format, channels=[]),
                      ssdt=u.ssdt_settings(**settings))


def control_bits(standard, dpch, ids, frames):
    """By slot and place, where `ids` gives the cell that the UE names in each slot."""
    chips = ue_chips(dpch, np.zeros(15 * frames), frames, [dict(primary_id=n) for n in ids])
    plain = chips[1024:][:frames * FRAME] * np.tile(standard.vector("ul_long_12345"), frames).conj()
    return (plain.imag.reshape(-1, 10, 256).sum(2) < 0).astype(int)


def check_who_is_primary(dpch, bits, word_ends, named):
    for cell in range(6):
        orders = orders_for(dpch, [dict(enumerate(slot)) for slot in bits], cell)
        assert [(orders[end]["primary"], orders[end]["primary_slot_index"]) for end in word_ends
                ] == [(cell == primary, end + 3) for end, primary in zip(word_ends, named)]


@pytest.mark.parametrize("s_bits", [1, 2])
@pytest.mark.parametrize("code_set", ["long", "medium", "short"])
def test_ssdt_ids_in_the_fbi_field(standard, s_bits, code_set):
    """Cells a to f, a frame each: an active set has no more."""
    dpch = ssdt(signalling=u.ssdt_signalling.fbi, s_bits=s_bits,
                code_set=getattr(u.ssdt_code_set, f"{code_set}_codes"))
    rows = [row for row in standard.table("ssdt_id_codes") if row[:2] == [str(s_bits), code_set]]
    bits = control_bits(standard, dpch, np.repeat(range(6), 15).tolist(), 6)
    assert "".join(map(str, bits[:, 6:6 + s_bits].ravel())) == "".join(
        code * (int(count) - 1) + last for *_, code, last, count in rows[:6])
    check_who_is_primary(dpch, bits, range(14, 90, 15), range(6))


@pytest.mark.parametrize("case, id_bits, period", [(1, 8, 8), (1, 4, 4), (2, 8, 16), (2, 4, 8)])
def test_ssdt_ids_in_punctured_tpc_bits(standard, case, id_bits, period):
    dpch = ssdt(signalling=getattr(u.ssdt_signalling, f"tpc_case{case}"), id_bits=id_bits)
    bits = control_bits(standard, dpch, [n // period % 6 for n in range(105)], 7)[:6 * period]
    punctured = np.zeros((len(bits), 2), bool)
    punctured[np.s_[:, 1] if case == 1 else np.s_[3::4]] = True
    assert "".join(map(str, bits[:, 8:][punctured])) == "".join(IDS_1999[id_bits])
    commands = np.broadcast_to((np.arange(len(bits)) % 3 == 0)[:, None], punctured.shape)
    assert (bits[:, 8:] == commands)[~punctured].all()
    check_who_is_primary(dpch, bits, range(period - 1, 6 * period, period), range(6))


@pytest.mark.parametrize("signalling, pilots", [("fbi", 1), ("tpc_case1", 0)])
def test_a_cell_that_is_not_primary_mutes_the_right_fields(standard, signalling, pilots):
    dpch = ssdt(2, signalling=getattr(u.ssdt_signalling, signalling))
    orders = [dict(slot_index=slot + 1, weight1=1 + 0j, weight2=0j, primary=not 2 <= slot < 7,
                   primary_slot_index=slot + 3) for slot in range(15)]
    expected = ref.downlink_slots(standard, DTCH, DCCH, 1)
    expected[5:10] *= np.repeat([0, 1, 0, pilots], [6, 4, 22, 8])
    assert abs(frame_values(standard, dpch, orders)[0] - expected).max() < 0.02


@pytest.mark.parametrize("delay_slots", [1, 2])
def test_apply_weights_changes_on_the_first_chip_of_the_pilot_field(delay_slots):
    first_change = PILOT_CHIP + delay_slots * SLOT
    decoder = u.feedback_decoder(connection(MODE.fb_mode1, delay_slots))
    block = u.apply_weights(samples_per_chip=2, initial_weight1=0.6, initial_weight2=0.8j,
                            first_change_chip_time=first_change)
    graph = Graph()
    graph.msg_connect(decoder, "weights", block, "weights")
    graph.connect(source(np.ones(40_000)), block)
    sinks = [graph.keep((block, antenna)) for antenna in (0, 1)]
    hear(decoder, [{D_BIT: bit} for bit in "010"])
    graph.run()
    lengths = [2 * first_change, 2 * SLOT, 2 * SLOT, 40_000 - 2 * first_change - 4 * SLOT]
    assert np.array(sinks[0].data()) == pytest.approx(np.repeat([0.6, 0, 1, 0], lengths))
    assert np.array(sinks[1].data()) == pytest.approx(np.repeat([0.8j, 1, 0, 1], lengths))
