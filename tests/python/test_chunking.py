# SPDX-License-Identifier: GPL-3.0-or-later
"""The streaming blocks that are in no station. links_test.cc cuts the streams of the others."""
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, utra_pl as u
from hypothesis import given, settings, strategies as st
from support import LIVE, Graph, antennas_of, finish, post, samples_of, source

NOISE = np.random.default_rng(1).standard_normal(40_000).view(complex)
RATE = 7.68e6


def gains(max_items, block, port, messages):
    graph = Graph()
    for slot, message in enumerate(messages):
        post(block, port, chip_time=77 + 2560 * slot, slot_index=slot, **message)
    finish(block)
    graph.connect(source(NOISE), block)
    sinks = [graph.keep((block, n)) for n in range(block.output_signature().min_streams())]
    graph.run(max_items)
    return [sink.data() for sink in sinks]


def powers(max_items, _):
    return gains(max_items, u.apply_power(first_change_chip_time=77), "power",
                 [dict(power_dbm=float(slot)) for slot in range(4)])


def weights(max_items, _):
    return gains(max_items, u.apply_weights(first_change_chip_time=77), "weights",
                 [dict(weight1=0.6 + 0j, weight2=0.8 * 1j ** slot) for slot in range(4)])


def sirs(max_items, _):
    graph, estimator = Graph(), u.sir_estimator(warm_up_slots=2)
    graph.connect(source(np.tile(NOISE, 3)), u.slot_framer(u.sir_framing(256)), estimator)
    slots = graph.collect(estimator, "sir")
    graph.run(max_items)
    return slots.take()


def file_samples(max_items, folder):
    (100 * NOISE.view(float)).astype(">i2").tofile(folder / "x")
    reader = u.sample_file_source(str(folder / "x"), "ci16_be", [(3, 1000), (1111, 50_000)])
    return list(samples_of(reader, max_items=max_items))


def field_values(max_items, _):
    graph, block, sink = Graph(), u.field_to_stream(keys=["llrs"]), blocks.vector_sink_f()
    for part in NOISE.real[:3000].reshape(30, -1):
        post(block, "events", chip_time=0, llrs=part.tolist())
    finish(block)
    graph.connect(block, sink)
    graph.run(max_items)
    return sink.data()


def clocked_output():
    block = u.radio_output(radio_rate_hz=10e6, station_rate_hz=RATE)
    post(block, "clock", chip_time=0, epoch_s=5, epoch_fraction_s=0.0, received_samples=0,
         due_samples=0)
    return block


def bursts(max_items, _):
    """What is sent, by its time. A burst is tagged anew wherever the stream is cut."""
    graph, block = Graph(), clocked_output()
    sink = graph.keep(source(np.r_[np.zeros(3000), NOISE / 10, np.zeros(9000), NOISE / 10]), block)
    graph.run(max_items)
    times = np.arange(len(sink.data()))
    for each in (each for each in sink.tags() if str(each.key) == "tx_time"):
        times[each.offset:] += round(1e7 * sum(pmt.to_python(each.value))) - times[each.offset]
    return [(time, sample) for time, sample in zip(times, sink.data()) if sample]


def test_the_limit_does_cut_the_streams():
    """radio_output tags each piece that it gives."""
    graph, block = Graph(), clocked_output()
    sink = graph.keep(source(NOISE / 10), block)
    graph.run(100)
    assert len(sink.tags()) > len(sink.data()) / 100


@pytest.mark.parametrize("run", [powers, weights, sirs, file_samples, field_values, bursts])
@settings(max_examples=6)
@given(max_items=st.integers(1, 3000))
def test_a_result_does_not_depend_on_how_the_stream_is_cut(tmp_path_factory, run, max_items):
    folder = tmp_path_factory.mktemp("x")
    whole = run(100_000_000, folder)
    assert len(whole) > 0 and run(max_items, folder) == whole


def test_nor_does_that_of_the_deep_search():
    (samples,) = antennas_of(u.downlink_transmitter(primary_code=77, loop=LIVE), 320_000)

    def cells(max_items):
        graph, search = Graph(), u.deep_cell_search(frames=4, cells=[77])
        graph.connect(source(samples), blocks.copy(gr.sizeof_gr_complex), u.front_end(), search)
        events = graph.collect(search)
        graph.run(max_items)
        return events.take()

    whole = cells(100_000_000)
    assert whole[0]["primary_code"] == 77 and cells(333) == whole
