# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files with I on the left and Q on the right."""
from __future__ import annotations

import struct
from pathlib import Path

from .recording import Recording, size_of

MAGICS = (b"RIFF", b"RF64", b"BW64")
INTEGER, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
FORMATS = {(INTEGER, 8): "cu8", (INTEGER, 16): "ci16_le", (INTEGER, 24): "ci24_le",
           (INTEGER, 32): "ci32_le", (FLOAT, 32): "cf32_le", (FLOAT, 64): "cf64_le"}
UNKNOWN_LENGTHS = (0, 0xFFFFFFFF)
MAX_CHUNKS = 1000


def read(path: Path) -> Recording:
    size, layout, long_length = size_of(path), b"", 0
    with path.open("rb") as file:
        start = file.read(12)
        if start[:4] not in MAGICS or start[8:] != b"WAVE":
            raise ValueError(f"{path} is not a WAV file")
        for _ in range(MAX_CHUNKS):
            header = file.read(8)
            if len(header) < 8:
                break
            name, length = struct.unpack("<4sI", header)
            first = file.tell()
            if name == b"data":
                # A recorder that was stopped, or wrote to a pipe, has not filled in the length.
                length = (long_length or size) if length in UNKNOWN_LENGTHS else length
                return _describe(path, layout, first, min(length, size - first))
            if name == b"fmt ":
                layout = file.read(min(length, 40))
            elif name == b"ds64":
                long_length = int.from_bytes(file.read(16)[8:], "little")
            file.seek(first + length + length % 2)
    raise ValueError(f"{path} has no data chunk")


def _describe(path: Path, layout: bytes, first: int, length: int) -> Recording:
    if len(layout) < 16:
        raise ValueError(f"{path} has no fmt chunk before its data")
    kind, channels, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", layout)
    if kind == EXTENSIBLE:
        kind = int.from_bytes(layout[24:26], "little")
    if channels != 2:
        raise ValueError(f"{path} has {channels} channel(s); I and Q need 2")
    if (kind, bits) not in FORMATS:
        raise ValueError(f"{path} has {bits}-bit samples of WAV type {kind}; "
                         "they must be plain integers or floats")
    return Recording(path, FORMATS[kind, bits], rate_hz, ((first, length),))
