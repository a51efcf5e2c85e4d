# SPDX-License-Identifier: GPL-3.0-or-later
"""`syncul` on signals of the second transmitter, with a table of random codes."""
import numpy as np
import pytest
import reference_tdd as ref
from gnuradio import blocks, utra_pl as u
from reference_tdd import CHIP_RATE, SUBFRAME
from support import Graph, command, events_of, save, source

GROUP = 17
TABLE = ref.random_table(2)
CODES = [ref.chips_of(code) for code in TABLE[8 * GROUP:8 * GROUP + 8]]
PACKET_START, PACKET_CHIPS = 904, 432


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "codes.csv"
    path.write_text(ref.table_text(TABLE))
    return str(path)


class Air:
    """Many sub-frames at 2 samples a chip, of which only chips 768..1407 are made."""

    FIRST, CHIPS = 768, 640

    def __init__(self, count, antennas=1, seed=0):
        self.rng = np.random.default_rng(seed)
        self.count = count
        shape = (antennas, count, 2 * self.CHIPS)
        self.samples = ref.noise(np.prod(shape), self.rng).reshape(shape)

    def add(self, codes, arrivals, ec_n0_db, cfo_hz=0):
        """`codes` and `arrivals` are the same in every sub-frame, or have one for each."""
        frequencies = np.fft.fftfreq(2 * self.CHIPS, 0.5)
        spectra = np.tile(np.fft.fft(codes, self.CHIPS), 2)
        delays = np.broadcast_to(arrivals, self.count)[:, None] - self.FIRST
        signal = 2 * np.fft.ifft(spectra * ref.reference.pulse_spectrum(frequencies)
                                 * np.exp(-2j * np.pi * frequencies * delays))
        signal *= np.exp(1j * np.pi * cfo_hz / CHIP_RATE * np.arange(2 * self.CHIPS))
        phases = self.rng.random((len(self.samples), self.count, 1))
        self.samples += 10 ** (ec_n0_db / 20) * np.exp(2j * np.pi * phases) * signal

    def add_random(self, ec_n0_db, signatures=None, **more):
        signatures = self.rng.integers(8, size=self.count) if signatures is None else signatures
        arrivals = self.rng.uniform(960, 1088, self.count)
        self.add(np.array(CODES)[signatures], arrivals, ec_n0_db, **more)
        return dict(zip(enumerate(np.broadcast_to(signatures, self.count)), arrivals))

    def detect(self, table, pfa=1e-3):
        """Each UpPCH_POS, by sub-frame and signature."""
        graph, antennas = Graph(), len(self.samples)
        cut = u.framing(period_chips=self.CHIPS, offset_chips=PACKET_START - self.FIRST,
                        packet_chips=PACKET_CHIPS)
        framer = u.slot_framer(cut, antennas)
        detector = u.sync_ul_detector(code_group=GROUP, sync_ul_table=table, antennas=antennas,
                                      pfa=pfa)
        for antenna, samples in enumerate(self.samples):
            graph.connect(source(samples.ravel()),
                          u.front_end(sample_rate_hz=2 * CHIP_RATE, chip_rate_hz=CHIP_RATE),
                          (framer, antenna), (detector, antenna))
        collector = graph.collect(detector, "arrivals")
        graph.run()
        messages = collector.take()
        assert len(messages) == self.count
        found = {}
        for n, message in enumerate(messages):
            for each in message["arrivals"]:
                found.setdefault((n, each["signature"]), []).append(each["uppch_pos"])
        return found


def share_within(found, sent, chips):
    return np.mean([any(abs(position / 8 + 928 - arrival) <= chips
                        for position in found.get(key, []))
                    for key, arrival in sent.items()])


def false_ratio(found, sent, air, pfa=1e-3):
    return sum(len(found[key]) - (key in sent) for key in found) / (pfa * 8 * air.count)


@pytest.mark.parametrize("antennas, ec_n0_db", [(1, -6), (2, -8.5)])
def test_detection(table, antennas, ec_n0_db):
    air = Air(5000, antennas)
    sent = air.add_random(ec_n0_db)
    found = air.detect(table)
    print("Pd", share_within(found, sent, 0.5), "false", false_ratio(found, sent, air))
    assert share_within(found, sent, 0.5) >= 0.99 and false_ratio(found, sent, air) < 1.5


def test_timing(table):
    air = Air(2000)
    sent = air.add_random(3)
    share = share_within(air.detect(table), sent, 1 / 8)
    print("within 1/8 chip", share)
    assert share >= 0.97


@pytest.mark.parametrize("antennas", [1, 2])
def test_the_false_alarm_rate_is_the_one_asked_for_at_any_level_and_offset(table, antennas):
    air = Air(4000, antennas, seed=3)
    air.samples = (air.samples + 4) * 10 ** air.rng.uniform(-4, 0, (air.count, 1))
    ratio = false_ratio(air.detect(table, 0.01), {}, air, 0.01)
    print("false", ratio)
    assert 0.7 < ratio < 1.25


@pytest.mark.parametrize("weak_db, strong_db", [(-3, 7), (10, 20), (10, 35)])
def test_a_weak_signature_is_found_beside_a_strong_one(table, weak_db, strong_db):
    air = Air(1000, seed=4)
    sent = air.add_random(strong_db, 1) | air.add_random(weak_db, 6)
    assert share_within(air.detect(table), sent, 0.3) >= 0.995


def test_all_eight_at_once(table):
    air, sent = Air(100, seed=5), {}
    for signature in range(8):
        sent |= air.add_random(5, signature)
    assert share_within(air.detect(table), sent, 0.2) >= 0.99


@pytest.mark.parametrize("ec_n0_db, cfo_hz", [(10, 0), (25, 500), (40, 0), (70, 200)])
def test_a_strong_signature_raises_no_false_ones(table, ec_n0_db, cfo_hz):
    air = Air(3000, seed=6)
    sent = air.add_random(ec_n0_db, cfo_hz=cfo_hz)
    found = air.detect(table)
    print("false", false_ratio(found, sent, air))
    assert share_within(found, sent, 1 / 8) > 0.998 and false_ratio(found, sent, air) < 1.5


def test_nor_does_one_outside_the_window(table):
    air = Air(2000, seed=7)
    air.add(CODES[3], air.rng.uniform(1092, 1215, air.count), 30)
    assert false_ratio(air.detect(table), {}, air) < 1.5


@pytest.mark.parametrize("dwpts_db", [20, 40, 70])
def test_nor_does_the_dwpts(table, dwpts_db):
    air = Air(3000, seed=8)
    air.add(u.tdd.sync_dl_code(GROUP), 896, dwpts_db)
    air.add(u.tdd.sync_dl_code(GROUP), 896 + air.rng.uniform(0, 6, air.count), dwpts_db - 10)
    ratio = false_ratio(air.detect(table), {}, air)
    print("false", ratio)
    assert ratio < 1.5


@pytest.mark.parametrize("dwpts_db", [20, 40])
def test_the_dwpts_hides_no_signature(table, dwpts_db):
    air = Air(2000, seed=10)
    air.add(u.tdd.sync_dl_code(GROUP), 896, dwpts_db)
    sent = air.add_random(-5)
    assert share_within(air.detect(table), sent, 0.5) >= 0.99


def test_the_first_path_is_timed_and_not_the_strongest(table):
    air = Air(300, seed=9)
    sent = air.add_random(5, 2)
    air.add(CODES[2], np.array([*sent.values()]) + 3.75, 11)
    assert share_within(air.detect(table), sent, 1 / 8) >= 0.97


def recording(arrivals, rate, start_chips=0.0):
    chips = np.zeros((len(arrivals), SUBFRAME), complex)
    for n, (signature, arrival) in enumerate(arrivals):
        chips[n, arrival:arrival + 128] = CODES[signature]
    samples = ref.waveform(chips.ravel(), rate, start_chips)
    return 3 * samples + ref.noise(len(samples), np.random.default_rng(1), rate)


@pytest.mark.parametrize("rate", [2.56e6, 5.12e6, 2e6, 10e6])
def test_the_command(table, tmp_path, rate):
    arrivals, start = [(0, 1056), (7, 960), (3, 1088), (5, 1001)], 333.3
    path = save(tmp_path / "x.cf32", recording(arrivals, rate, start * CHIP_RATE / rate))
    events = events_of("syncul", path, "--rate", rate, "--group", GROUP, "--sync-ul-table", table,
                       "--frame-start", start, "--pfa", 1e-6, "--plot", tmp_path / "p.png")
    assert [(e["subframe"], e["signature"], e["uppch_pos"]) for e in events] == [
        (0, 0, 1024), (1, 7, 256), (2, 3, 1280), (3, 5, 584)]
    assert [e["start_sample"] for e in events] == pytest.approx(
        [start + (SUBFRAME * n + chip) * rate / CHIP_RATE for n, (_, chip) in enumerate(arrivals)],
        abs=0.06 * rate / CHIP_RATE)
    assert np.mean([e["ec_n0_db"] for e in events]) == pytest.approx(9.5, abs=0.7)


def test_a_recording_may_end_with_an_early_signature(table, tmp_path):
    samples = recording([(0, 1056), (7, 960)], 2.56e6)[:2 * (SUBFRAME + 960 + 128)]
    events = events_of("syncul", save(tmp_path / "x.cf32", samples), "--rate", 2.56e6,
                       "--group", GROUP, "--sync-ul-table", table, "--pfa", 1e-6)
    assert [(e["signature"], e["uppch_pos"]) for e in events] == [(0, 1024), (7, 256)]


def test_only_the_substitute_brings_a_warning(table, tmp_path):
    words = ["syncul", save(tmp_path / "x.cf32", np.zeros(30000)), "--rate", "2.56M", "--group", 0]
    without, with_table = command(*words), command(*words, "--sync-ul-table", table)
    assert (without.returncode, without.stdout) == (0, "") and "check" in with_table.stderr
    assert "real equipment" in without.stderr and "real equipment" not in with_table.stderr


@pytest.mark.parametrize("rate, max_items", [(2.56e6, 100_000), (7e6, 333)])
def test_a_gate_changes_no_result(table, rate, max_items):
    def run(gate):
        graph, profile = Graph(), blocks.vector_sink_f(258)
        detector = u.sync_ul_detector(code_group=GROUP, sync_ul_table=table)
        graph.connect(source(recording([(1, 1000), (2, 1050), (3, 970)], rate)),
                      u.front_end(sample_rate_hz=rate, chip_rate_hz=CHIP_RATE, gate=gate),
                      u.slot_framer(u.sync_ul_framing()), detector, profile)
        events = graph.collect(detector)
        graph.run(max_items)
        return [(e["uppch_pos"], round(e["start_sample"], 6)) for e in events.take()], [
            *profile.data()]

    events, profile = run(u.sync_ul_framing())
    assert (events, profile) == run(None) and len(events) == 3
    assert list(np.reshape(profile, (3, 258)).argmax(1)) == [80, 180, 20]
