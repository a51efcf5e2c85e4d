# SPDX-License-Identifier: GPL-3.0-or-later
"""The numeric arrays in a MAT file of versions 4 to 7. SciPy's reader crashes on a damaged one."""
from __future__ import annotations

import math
import struct
import zlib
from typing import Any, BinaryIO, Iterator

import numpy as np

MAX_VARIABLES = 10_000
MAX_FIELD_BYTES = 1024  # of a name or a shape

MATRIX, COMPRESSED = 14, 15
STORED_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8",
                13: "u8"}
CLASSES = dict(enumerate(["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"], 6))
COMPLEX, LOGICAL = 0x800, 0x200
VERSION_4_TYPES = dict(enumerate(["f8", "f4", "i4", "i2", "u2", "u1"]))


class Damaged(Exception):
    pass


class _Reader:
    """Reads on from one place in a file, whatever else is read meanwhile."""

    def __init__(self, file: BinaryIO, place: int, order: str, compressed: bool = False) -> None:
        self.order = order
        self._file, self._place = file, place
        self._inflater = zlib.decompressobj() if compressed else None

    def take(self, count: int) -> bytes:
        parts = []
        while count > 0:
            piece = min(count, 1 << 24)
            parts.append(self._inflate(piece) if self._inflater else self._read(piece))
            count -= len(parts[-1])
        return b"".join(parts)

    def _read(self, count: int) -> bytes:
        self._file.seek(self._place)
        if not (data := self._file.read(count)):
            raise Damaged("it is cut off")
        self._place += len(data)
        return data

    def _inflate(self, count: int) -> bytes:
        assert self._inflater
        if self._inflater.eof:
            raise Damaged("an array is cut off")
        try:
            return (self._inflater.decompress(self._inflater.unconsumed_tail, count)
                    or self._inflater.decompress(self._read(4096), count))
        except zlib.error as error:
            raise Damaged(error) from None

    def words(self, count: int) -> tuple[int, ...]:
        return struct.unpack(f"{self.order}{count}I", self.take(4 * count))

    def field(self, max_bytes: int = MAX_FIELD_BYTES) -> tuple[int, bytes]:
        """Its type and its data. A short one has its length in the type's upper half."""
        (kind,) = self.words(1)
        length, boundary = (kind >> 16, 4) if kind >> 16 else (self.words(1)[0], 8)
        if length > max_bytes:
            raise Damaged("a field is too long")
        data = self.take(length)
        self.take(-length % boundary)
        return kind & 0xFFFF, data


class Variable:
    """A numeric array. Its values can be read once."""

    def __init__(self, reader: _Reader, name: bytes, shape: tuple[int, ...], kind: str,
                 is_complex: bool, has_tags: bool) -> None:
        self.name, self.size = ascii(name.rstrip(b"\0").decode("latin-1"))[1:-1], math.prod(shape)
        self._reader, self._shape, self._kind = reader, shape, kind
        self._is_complex, self._has_tags = is_complex, has_tags

    def read(self) -> Any:
        if not self._is_complex:
            return self._part().astype(self._kind)
        values = np.empty(self._shape, np.complex64)
        with np.errstate(all="ignore"):
            values.real = self._part()
            values.imag = self._part()
        return values

    def _part(self) -> Any:
        """MATLAB stores whole numbers in the smallest type that holds them."""
        if self._has_tags:
            code, data = self._reader.field(8 * self.size)
            stored = STORED_TYPES.get(code)
        else:
            stored, data = self._kind, self._reader.take(self.size * int(self._kind[1]))
        if stored is None or len(data) != self.size * int(stored[1]):
            raise Damaged(f"the values of {self.name} do not fit its shape")
        return np.frombuffer(data, self._reader.order + stored).reshape(self._shape, order="F")


def variables(file: BinaryIO, size: int) -> Iterator[Variable]:
    """Raises Damaged, as does reading them."""
    start = _Reader(file, 0, "<").take(min(size, 128))
    if 0 in start[:4]:
        place, read_next = 0, _version_4
        order = ">" if start[:2] == b"\0\0" and start[2:4] != b"\0\0" else "<"
    elif start[124:] in (b"\0\1IM", b"\1\0MI"):
        place, read_next, order = 128, _version_5, "<" if start.endswith(b"IM") else ">"
    else:
        raise Damaged("its header is not that of versions 4 to 7; save it with -v7")
    for _ in range(MAX_VARIABLES):
        if place >= size:
            return
        place, variable = read_next(file, place, order)
        if variable:
            yield variable
    raise Damaged(f"it has over {MAX_VARIABLES} variables")


def _version_4(file: BinaryIO, place: int, order: str) -> tuple[int, Variable | None]:
    """Gives the next variable's place too."""
    reader = _Reader(file, place, order)
    code, rows, columns, is_complex, name_bytes = reader.words(5)
    kind = VERSION_4_TYPES.get(code % 1000 // 10)
    if kind is None or code >= 2000 or is_complex > 1 or name_bytes > MAX_FIELD_BYTES:
        raise Damaged(f"there is no array at byte {place}")
    variable = Variable(reader, reader.take(name_bytes), (rows, columns), kind, is_complex == 1,
                        has_tags=False)
    end = place + 20 + name_bytes + rows * columns * int(kind[1]) * (1 + is_complex)
    return end, variable if code % 10 == 0 else None


def _version_5(file: BinaryIO, place: int, order: str) -> tuple[int, Variable | None]:
    kind, length = _Reader(file, place, order).words(2)
    reader, end = _Reader(file, place + 8, order, kind == COMPRESSED), place + 8 + length
    if kind == COMPRESSED:
        kind, length = reader.words(2)
    if kind != MATRIX:
        raise Damaged(f"there is no array at byte {place}")
    flags = reader.words(4)[2] if length else 0
    if flags & 0xFF not in CLASSES or flags & LOGICAL:
        return end, None
    sizes = reader.field(4 * 32)[1]
    shape = struct.unpack_from(f"{order}{len(sizes) // 4}I", sizes)
    return end, Variable(reader, reader.field()[1], shape, CLASSES[flags & 0xFF],
                         bool(flags & COMPLEX), has_tags=True)
