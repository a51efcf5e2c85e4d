# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, gr, utra_pl
from reference import FRAME, noise, shifted, waveform
from support import LIVE, Graph, error_db, events_of, head, named, post, samples_of, save, source

SLOT = 5120
FORMATS = [(168, 20, 128), (360, 20, 64), (168, 10, 64), (360, 10, 32)]


def placed(chips, start, total):
    return np.concatenate([np.zeros(start), chips, np.zeros(total - start - len(chips))])


def prach(tmp_path, antennas, *options, rate=7.68e6):
    paths = [save(tmp_path / f"{n}.cf32", samples) for n, samples in enumerate(antennas)]
    return events_of("prach", *paths, "--rate", rate, "--code", 8191, *options)


@pytest.mark.parametrize("bits, ms, factor", FORMATS)
def test_transmitter_equals_the_reference(standard, bits, ms, factor):
    payload = np.random.default_rng(bits + ms).bytes(bits // 8)
    formats = [utra_pl.rach_format(block_bits=8)] * 21 + [
        utra_pl.rach_format(block_bits=bits, beta_c=10)]
    ue = utra_pl.prach_transmitter(scrambling_code=8191, message_ms=ms, formats=formats, loop=LIVE)
    post(ue, "sync", chip_time=1000, sample=0.7, locked=True, locked_chip_time=0,
         received_samples=-5120, cfo_hz=0.0)
    post(ue, "commands", chip_time=2560, action="preamble", signature=9, power_dbm=-6.0)
    post(ue, "commands", chip_time=17920, action="message", signature=9, power_dbm=0.0,
         tfci=21, payload_hex=payload.hex())
    message = standard.message(9, np.unpackbits(np.frombuffer(payload, "u1")), ms // 10, factor,
                               tfci=21, beta_c=10)
    chips = (placed(standard.preamble(9) * 10 ** (-6 / 20), 1560, 3 * FRAME)
             + placed(message, 16920, 3 * FRAME))
    assert error_db(samples_of(ue, head(6 * FRAME)), waveform(chips, delay_chips=0.35)) < -40


@pytest.mark.parametrize("timing", [0, 1])
@pytest.mark.parametrize("bits, ms, factor", FORMATS)
def test_two_ues_in_one_slot_are_both_decoded(standard, tmp_path, bits, ms, factor, timing):
    rng, rate, total = np.random.default_rng(bits + ms), 10e6, 3 * FRAME
    ues = [(3, 17.3, -8, rng.bytes(bits // 8)), (12, 900.8, -11, rng.bytes(bits // 8))]
    antennas = [noise(300_000, rng, rate) for _ in range(2)]
    for signature, delay, db, payload in ues:
        block = np.unpackbits(np.frombuffer(payload, "u1"))
        chips = (placed(standard.preamble(signature), 2 * SLOT, total)
                 + placed(standard.message(signature, block, ms // 10, factor, tfci=5),
                          (5 + timing) * SLOT, total))
        own = shifted(waveform(chips, rate, delay + 480), 150, rate) * 10 ** (db / 20)
        antennas = [a + own * np.exp(2j * np.pi * rng.random()) for a in antennas]

    events = prach(tmp_path, antennas, "--window", 1024, "--frame-start", 1250, "--pfa", 1e-7,
                   "--message-bits", bits, "--message-ms", ms, "--aich-timing", timing, rate=rate)
    assert [event["event"] for event in events] == ["preamble", "rach_message"] * 2
    for (signature, delay, db, payload), preamble, message in zip(ues, events[::2], events[1::2]):
        assert (preamble["signature"], preamble["access_slot"]) == (signature, 2)
        assert preamble["start_sample"] == pytest.approx(
            1250 + (2 * SLOT + delay) * rate / 3.84e6, abs=0.2)
        assert preamble["ec_n0_db"] == pytest.approx(db, abs=1)
        assert (message["signature"], message["crc_ok"], message["tfci"]) == (signature, True, 5)
        assert message["payload_hex"] == payload.hex()


@pytest.mark.parametrize("db", [-17, 30])
def test_unknown_timing_gives_each_preamble_once(standard, tmp_path, db):
    """Some lie astride the joints of the search windows, and the last ends with the file."""
    starts = [0, 6 * 1024 - 1, 12 * 1024, 18 * 1024 - 3, 30001, 2 * FRAME - 4096 - 6]
    chips = sum(placed(standard.preamble(n), start, 2 * FRAME) for n, start in enumerate(starts))
    samples = waveform(chips, delay_chips=0.3) + 0.6 * waveform(chips, delay_chips=5.3)
    samples = samples * 10 ** (db / 20) + noise(len(samples), np.random.default_rng(1))
    events = prach(tmp_path, [samples], "--unknown-timing", "--pfa", 1e-6)
    assert [event["signature"] for event in events] == list(range(len(starts)))
    assert [e["start_sample"] for e in events] == pytest.approx(2 * np.add(starts, 0.3), abs=0.5)


@pytest.mark.parametrize("options", [[], ["--window", 1024], ["--unknown-timing"]])
def test_level_jumps_between_access_slots_raise_no_false_alarms(tmp_path, options):
    rng, slots = np.random.default_rng(2), 900
    levels = np.repeat(10 ** rng.uniform(0, 4, slots), 2 * SLOT)
    events = prach(tmp_path, [noise(len(levels), rng) * levels], "--pfa", 1e-2, *options)
    assert 0.4 < len(events) / (slots * 16 * 1e-2) < 1.5


def test_a_weak_preamble_is_found_between_loud_access_slots(standard, tmp_path):
    levels = np.repeat([1e4, 1, 1e4], 2 * SLOT)
    preamble = waveform(placed(standard.preamble(5), SLOT, 3 * SLOT)) * 10 ** (-17 / 20)
    samples = preamble + noise(len(levels), np.random.default_rng(3)) * levels
    assert [e["signature"] for e in prach(tmp_path, [samples], "--pfa", 1e-6)] == [5]


def test_a_message_that_ends_with_the_file_is_decoded(standard, tmp_path):
    block = np.random.default_rng(4).integers(0, 2, 168)
    chips = np.concatenate([placed(standard.preamble(0), 0, 3 * SLOT),
                            standard.message(0, block, 2, 128)])
    events = prach(tmp_path, [waveform(chips)], "--pfa", 1e-9, "--message-bits", 168)
    (message,) = named(events, "rach_message")
    assert message["crc_ok"] and message["payload_hex"] == np.packbits(block).tobytes().hex()


def test_the_delay_profile_peaks_at_the_preamble(standard):
    samples = waveform(placed(standard.preamble(2), 2560 + SLOT + 40, 3 * SLOT))
    graph, sink = Graph(), blocks.vector_sink_f(128)
    detector = utra_pl.prach_detector(scrambling_code=8191, window_chips=64)
    assert detector.output_signature().sizeof_stream_item(0) == 128 * gr.sizeof_float
    graph.connect(source(samples + 3 * noise(len(samples), np.random.default_rng(5))),
                  utra_pl.front_end(), utra_pl.slot_framer(utra_pl.prach_framing(64)),
                  detector, sink)
    graph.run()
    idle, busy = np.reshape(sink.data(), (2, 128))
    assert idle.max() < 1 < busy.max() and busy.argmax() == 80
