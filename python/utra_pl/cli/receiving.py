# SPDX-License-Identifier: GPL-3.0-or-later
"""The start of every flowgraph that reads a recording."""
from __future__ import annotations

from typing import Any

from .. import _native as native
from .._flowgraph import Flowgraph
from .._recording import Recording
from .output import note

# 80 ms finds cells down to a CPICH Ec/Io of about -20 dB.
SEARCH_FRAMES = 8

CHECK_THE_INPUT = "check the sample rate and format, and that the carrier is within 10 kHz"


def add_front_end(graph: Flowgraph, recording: Recording, **timing: Any) -> Any:
    source = native.sample_file_source(str(recording.path), recording.format)
    for text in recording.notes:
        note(text)
    return graph.chain(source, native.front_end(sample_rate_hz=recording.rate_hz, **timing))
