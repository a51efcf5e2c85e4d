# SPDX-License-Identifier: GPL-3.0-or-later
"""The files of GNU Radio's File Meta Sink, with headers among the samples or beside them."""
from __future__ import annotations

import struct
from pathlib import Path
from typing import Any

from .recording import MAX_SPANS, Recording, size_of, stated_rate

HEADER_BYTES = 149
FORMATS = {0: "ci8", 1: "ci16_le", 2: "ci32_le", 5: "cf32_le", 6: "cf64_le"}

# Of a serialised PMT. The few that a header has are read here, since the library's own reader
# trusts the lengths that it is given.
ENTRY = b"\x09\x07\x02"
VALUES = {0x00: "", 0x01: "", 0x03: ">i", 0x04: ">d", 0x0B: ">Q", 0x0C: ">IBQBd", 0x0D: ">q"}


def read(path: Path, start: bytes) -> Recording | None:
    """None if the file is not one of these. `start` is its first bytes."""
    if path.suffix.lower() == ".hdr" and _is_header(start):
        return _read_headers(path.with_suffix(""), path)
    if _is_header(start):
        return _read_headers(path, path)
    detached = Path(f"{path}.hdr")
    if detached.is_file():
        with detached.open("rb") as file:
            if _is_header(file.read(HEADER_BYTES)):
                return _read_headers(path, detached)
    return None


def _is_header(start: bytes) -> bool:
    return start.startswith(ENTRY) and b"rx_rate" in start[:HEADER_BYTES]


def _parse(data: bytes) -> dict[str, Any]:
    header, place = {}, 0
    while data.startswith(ENTRY, place):
        name_end = place + 5 + int.from_bytes(data[place + 3:place + 5], "big")
        layout = VALUES[data[name_end]]
        values = struct.unpack_from(layout, data, name_end + 1)
        header[data[place + 5:name_end].decode("ascii")] = (
            values[0] if values else data[name_end] == 0x00)
        place = name_end + 1 + struct.calcsize(layout)
    return header


def _read_headers(data: Path, headers: Path) -> Recording:
    size, place, first = size_of(data), 0, 0
    spans: list[tuple[int, int]] = []
    kinds = set()
    with headers.open("rb") as file:
        while len(raw := file.read(HEADER_BYTES)) == HEADER_BYTES and first < size:
            try:
                header = _parse(raw)
                kinds.add((header["type"], header["cplx"], header["rx_rate"]))
                skip, length = int(header["strt"]), int(header["bytes"])
            except (LookupError, struct.error, ValueError, OverflowError):
                skip = length = -1
            if skip < HEADER_BYTES or length < 0 or len(spans) == MAX_SPANS:
                raise ValueError(f"{headers}: the header at byte {place} is broken")
            place += skip
            first = min(place if data == headers else first, size)
            # The last header of a recording that was cut short has no length yet.
            if length == 0 and not _is_followed(file, place):
                length = size
            spans.append((first, min(length, size - first)))
            first += spans[-1][1]
            place = first if data == headers else place
            file.seek(min(place, size_of(headers)))
    if len(kinds) != 1:
        raise ValueError(f"{headers} must have one sample type and rate throughout")
    kind, is_complex, rate = kinds.pop()
    if not is_complex or kind not in FORMATS:
        raise ValueError(f"{headers} does not hold complex samples")
    return Recording(data, FORMATS[kind], stated_rate(rate, f"{headers}: rx_rate"), tuple(spans))


def _is_followed(file: Any, place: int) -> bool:
    file.seek(min(place, 2 ** 62))
    return _is_header(file.read(HEADER_BYTES))
