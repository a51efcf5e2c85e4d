# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block, alone, with malformed messages and tags.

links_test.cc damages those of running links, which gets further into the stations' blocks.
"""
import random
import re
import threading
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from grc_files import BLOCKS, WITHOUT_RADIO, defaults_of, make
from support import ROOT, source

KEYS = re.findall(r"SYMBOL\((\w+)\)", (ROOT / "lib" / "blocks" / "keys.h").read_text())
VALUES = [pmt.PMT_NIL, pmt.cons(pmt.PMT_T, pmt.PMT_T), pmt.make_u8vector(3000, 255),
          pmt.make_tuple(pmt.from_uint64(2 ** 64 - 1), pmt.from_double(0.5)),
          pmt.make_tuple(pmt.from_uint64(2 ** 40), pmt.from_double(0.5)),
          *map(pmt.to_pmt, [True, "x", 0, 1, -1, 15, 2 ** 31, 2 ** 62, -2 ** 63, 0.5, 1e300, np.nan,
                            1j, complex(np.inf), [], [{}], [1.0] * 16, [[[1]]]])]
SAMPLES = 100_000


def any_message(draws):
    """Most have a good time and nearly every key, so that they get past the first checks."""
    if draws.random() < 0.3:
        return draws.choice(VALUES)
    message, usual = pmt.make_dict(), draws.choice(VALUES)
    times = {"chip_time": draws.choice([0, 2560, 2 ** 31, 2 ** 45, -2 ** 45]),
             "slot_index": draws.choice([0, 1, 2 ** 31, 2 ** 40])}
    for key in draws.sample(KEYS, draws.choice([0, 5, len(KEYS)])) + list(times):
        value = (draws.choice(VALUES) if draws.random() < 0.1
                 else pmt.from_long(times[key]) if key in times else usual)
        message = pmt.acons(pmt.intern(key), value, message)
    return message


def damaged_stream(draws):
    noise = np.random.default_rng(1).standard_normal(2 * SAMPLES).view(complex)
    return source(noise, [
        gr.python_to_tag((offset, pmt.intern(key), any_message(draws), pmt.PMT_F))
        for offset in [0, 0, *sorted(draws.sample(range(SAMPLES), 8))]
        for key in ("utra_time", "packet_len", "rx_time")])


@pytest.mark.parametrize("name", [name for name in WITHOUT_RADIO if BLOCKS[name].get("inputs")])
def test_a_block_outlives_malformed_messages_and_tags(name, tmp_path):
    """A block that throws ends the process, and one that hangs does not let the flowgraph stop."""
    draws, top = random.Random(name), gr.top_block(catch_exceptions=False)
    block = make(name, defaults_of(name, tmp_path))
    for port in range(block.input_signature().min_streams()):
        top.connect(damaged_stream(draws), (block, port))
    for port in range(block.output_signature().min_streams()):
        size = block.output_signature().sizeof_stream_item(port)
        top.connect((block, port), blocks.null_sink(size))
    senders = []
    for port in (each["id"] for each in BLOCKS[name]["inputs"] if each["domain"] == "message"):
        senders.append(gr.basic_block("sender", None, None))
        senders[-1].message_port_register_out(pmt.intern("out"))
        top.msg_connect(senders[-1], "out", block, port)

    top.start()
    for sender in senders * 40:
        sender.message_port_pub(pmt.intern("out"), any_message(draws))
    time.sleep(0.1)
    top.stop()
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    waiter.join(60)
    assert not waiter.is_alive()
