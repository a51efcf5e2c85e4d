# SPDX-License-Identifier: GPL-3.0-or-later
import re

import numpy as np
import reference
from gnuradio.utra_pl import fdd

GENERATORS = {
    r"dl_scrambling_(\d+)": fdd.downlink_scrambling_code,
    r"ul_long_(\d+)": fdd.uplink_scrambling_code,
    r"prach_message_scrambling_(\d+)": fdd.prach_message_scrambling_code,
    r"prach_preamble_code(\d+)_sig(\d+)": fdd.prach_preamble,
    "psc": fdd.primary_sync_code,
    "ssc": lambda: [fdd.secondary_sync_code(k) for k in range(1, 17)],
    "aich_signatures": lambda: [fdd.aich_signature(s) for s in range(16)],
    "ssc_allocation": lambda: [[fdd.secondary_sync_number(group, slot) for slot in range(15)]
                               for group in range(64)],
    "rach_subchannels": lambda: [[fdd.rach_access_slot(channel, sfn) for sfn in range(8)]
                                 for channel in range(12)],
}


def test_generators_equal_every_vector(shared, standard):
    names = [path.stem for path in (shared / "vectors").glob("*.npy")]
    assert len(names) >= 19
    for name in names:
        (made,) = [generate(*map(int, match.groups()))
                   for pattern, generate in GENERATORS.items()
                   if (match := re.fullmatch(pattern, name))]
        np.testing.assert_allclose(made, standard.vector(name), atol=1e-6, err_msg=name)


def test_ovsf_codes_follow_the_tree():
    for factor in (1, 4, 32, 512):
        for index in range(factor):
            assert np.array_equal(fdd.ovsf_code(factor, index), reference.ovsf(factor, index))
