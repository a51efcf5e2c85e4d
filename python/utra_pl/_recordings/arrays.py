# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays saved by NumPy or MATLAB."""
from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from . import mat_file
from .recording import Recording, size_of, stated_rate

# A MAT file's array is loaded whole.
MAX_MAT_SAMPLES = 1 << 26
RATE_NAMES = ("fs", "sample_rate", "samp_rate", "samplerate")
COPY_SAMPLES = 1 << 20


def read_npy(path: Path) -> Recording:
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
        first = array.offset
    except Exception as error:  # a damaged header raises all sorts
        raise ValueError(f"{path} is not a whole NumPy array of numbers: {error}") from None
    rows = _in_rows(array, str(path))
    kind, is_complex = rows.dtype, rows.dtype.kind == "c"
    bits = kind.itemsize * (4 if is_complex else 8)
    name = f"c{'f' if is_complex else kind.kind}{bits}"
    if not rows.flags.c_contiguous or name in ("cf16", "cf128", "ci64", "cu64"):
        return _copy(rows, path, 0)
    order = "" if bits == 8 else "_be" if kind.str.startswith(">") else "_le"
    return Recording(path, name + order, 0, ((first, rows.nbytes),),
                     rows.shape[1] if is_complex else 1)


def read_mat(path: Path, variable: str) -> Recording:
    size = size_of(path)
    try:
        with path.open("rb") as file:
            return _choose({each.name: each for each in mat_file.variables(file, size)}, path,
                           variable)
    except mat_file.Damaged as error:
        raise ValueError(f"{path} is not a whole MAT file: {error}") from None


def _choose(arrays: dict[str, mat_file.Variable], path: Path, variable: str) -> Recording:
    """Takes the only long array, unless one is named, and a rate under a usual name."""
    long_ones = [name for name, each in arrays.items() if name and each.size > 100]
    if variable not in long_ones and (variable or len(long_ones) != 1):
        raise ValueError(f"{path} has the arrays {', '.join(long_ones) or '(none)'}; "
                         f"name one as {path}:NAME")
    chosen = arrays[variable or long_ones[0]]
    if chosen.size > MAX_MAT_SAMPLES:
        raise ValueError(f"{path}: {chosen.name} has over {MAX_MAT_SAMPLES} values; "
                         "save it as cf32")
    rate = next((each for name, each in arrays.items()
                 if name.lower() in RATE_NAMES and each.size == 1), None)
    rate_hz = stated_rate(rate.read().item(), f"{path}: {rate.name}") if rate else 0
    return _copy(_in_rows(chosen.read(), f"{path}: {chosen.name}"), path, rate_hz)


def _in_rows(array: Any, where: str) -> Any:
    """A row for each sample: 1 or 2 complex channels, or I and Q."""
    rows = array.squeeze()
    rows = rows[:, None] if rows.ndim == 1 else rows.T if rows.shape[:1] == (2,) else rows
    widths = (1, 2) if rows.dtype.kind == "c" else (2,) if rows.dtype.kind in "fiu" else ()
    if rows.ndim != 2 or rows.shape[1] not in widths:
        raise ValueError(f"{where} is {array.dtype} of shape {array.shape}; it must be 1 or 2 "
                         "complex vectors, or two real ones for I and Q")
    return rows


def _copy(rows: Any, source: Path, rate_hz: float) -> Recording:
    import tempfile

    copy = tempfile.NamedTemporaryFile(prefix=f"{source.name[:100]}.")
    is_complex = rows.dtype.kind == "c"
    centre = np.iinfo(rows.dtype).max / 2 if rows.dtype.kind == "u" else 0
    for first in range(0, len(rows), COPY_SAMPLES):
        part = rows[first:first + COPY_SAMPLES] - centre
        copy.write(np.ascontiguousarray(part, "<c8" if is_complex else "<f4").tobytes())
    copy.flush()
    return Recording(Path(copy.name), "cf32_le", rate_hz, ((0, copy.tell()),),
                     rows.shape[1] if is_complex else 1, copy=copy)
