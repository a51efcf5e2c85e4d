# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
import scipy.special
from gnuradio import blocks, utra_pl
from hypothesis import given, strategies as st
from reference import shifted, waveform
from support import Graph, error_db, head, samples_of, source


def ones(count):
    return blocks.vector_source_c([1] * 4096, True), head(count)


def test_static_channel_applies_loss_delay_and_offset():
    chips = np.random.default_rng(1).choice([-1, 1], 4000)
    channel = utra_pl.propagation_channel(path_loss_db=20, delay_chips=3.21, cfo_hz=5000)
    samples = samples_of(source(waveform(chips)), channel)
    expected = shifted(waveform(chips, delay_chips=3.21), 5000) / 10
    assert len(samples) == len(expected)
    assert error_db(samples[20:-20], expected[20:-20]) < -55


@pytest.mark.parametrize("speed_kmh, delay_chips", [(500, 0), (-500, 0.5)])
def test_moving_apart_lengthens_the_delay(speed_kmh, delay_chips):
    """A tone's phase shows the delay, which stops at 0."""
    count, turns_per_sample = 4_000_000, 0.125
    tone = blocks.vector_source_c(np.exp(2j * np.pi * turns_per_sample * np.arange(4096)), True)
    channel = utra_pl.propagation_channel(radial_speed_kmh=speed_kmh, delay_chips=delay_chips)
    places = np.arange(800, count, 80_000)
    phases = np.angle(samples_of(tone, head(count), channel)[places])
    expected = np.maximum(2 * delay_chips + speed_kmh / 3.6 / 299792458 * places, 0)
    assert -phases / (2 * np.pi * turns_per_sample) == pytest.approx(expected, abs=0.003)


def test_noise_is_gaussian_and_has_its_power_in_the_chip_bandwidth():
    channel = utra_pl.propagation_channel(noise_dbm=-10, sample_rate_hz=15.36e6)
    power = abs(samples_of(source(np.zeros(400_000)), channel)) ** 2
    assert power.mean() == pytest.approx(0.4, rel=0.01)
    assert np.mean(power > 0.4 * 5) == pytest.approx(np.exp(-5), rel=0.07)


def test_fading_is_rayleigh_with_the_classical_spectrum_and_independent_antennas():
    graph, step = Graph(), 256
    channel = utra_pl.propagation_channel(profile="flat", speed_kmh=500, carrier_hz=6e9,
                                          rx_antennas=2)
    graph.connect(*ones(20_000_000), channel)
    sinks = [graph.keep((channel, rx), blocks.keep_one_in_n(8, step)) for rx in range(2)]
    graph.run()
    first, second = (np.array(sink.data()) for sink in sinks)
    assert np.mean(abs(first) ** 2) == pytest.approx(1, abs=0.03)
    assert np.mean(abs(first) ** 2 < 0.1) == pytest.approx(1 - np.exp(-0.1), rel=0.1)
    assert abs(np.mean(first * second.conj())) < 0.05
    doppler_hz = 500 / 3.6 / 299792458 * 6e9
    for lag in (2, 4, 7, 12):
        assert np.mean(first[lag:] * first[:-lag].conj()) == pytest.approx(
            scipy.special.j0(2 * np.pi * doppler_hz * lag * step / 7.68e6), abs=0.05)


def test_profiles_have_the_taps_of_the_tables(standard):
    tables = {}
    for spec, name, _, _, delay_ns, db in standard.table("propagation_profiles"):
        name = "case4_node_b" if (spec, name) == ("25.104", "case4") else name.lower()
        tables.setdefault((spec, name), []).append((float(delay_ns), 10 ** (float(db) / 10)))
    rate, period = 30.72e6, 1024
    impulses = np.eye(1, period, 16)[0]
    for (_, name), taps in tables.items():
        channel = utra_pl.propagation_channel(profile=name, sample_rate_hz=rate, speed_kmh=500,
                                              carrier_hz=6e9)
        echoes = samples_of(blocks.vector_source_c(impulses, True), head(2000 * period), channel)
        profile = np.mean(abs(echoes.reshape(-1, period)) ** 2, 0)
        expected = sum(power * np.sinc(np.arange(period) - 16 - delay_ns * 1e-9 * rate) ** 2
                       for delay_ns, power in taps) / sum(power for _, power in taps)
        assert abs(profile - expected).sum() < 0.25, name


@given(max_items=st.integers(1, 3000), seed=st.integers(0, 2 ** 64 - 1))
def test_output_depends_on_the_seed_and_not_on_how_the_stream_is_cut(max_items, seed):
    def run(own_seed, **cutting):
        channel = utra_pl.propagation_channel(profile="case3", noise_dbm=-20, cfo_hz=900,
                                              seed=own_seed)
        return samples_of(source(np.arange(3001) % 7), channel, **cutting)

    assert np.array_equal(run(seed), run(seed, max_items=max_items))
    assert not np.allclose(run(seed), run(seed ^ 1))


def test_setters_act_and_refuse():
    channel = utra_pl.propagation_channel(noise_dbm=0)
    channel.set_noise_dbm(None)
    channel.set_path_loss_db(40)
    with pytest.raises(ValueError, match="path_loss_db is 201; it must be -100..200"):
        channel.set_path_loss_db(201)
    assert samples_of(*ones(1000), channel) == pytest.approx(0.01, rel=1e-3)
