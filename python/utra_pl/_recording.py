# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out what a recording holds. The samples are read by sample_file_source."""
from __future__ import annotations

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

META, DATA = ".sigmf-meta", ".sigmf-data"
MAX_META_BYTES = 32 << 20

RAW_FORMATS = {
    ".cf32": "cf32_le", ".cfile": "cf32_le", ".fc32": "cf32_le",
    ".ci16": "ci16_le", ".cs16": "ci16_le", ".sc16": "ci16_le",
    ".ci8": "ci8", ".cs8": "ci8", ".cu8": "cu8",
}
CONTAINERS = {".mat", ".npy", ".npz", ".wav", ".sigmf", ".zip", ".gz", ".tar", ".json"}


@dataclass(frozen=True)
class Recording:
    path: Path
    format: str
    rate_hz: float
    samples: int
    notes: tuple[str, ...] = ()

    @property
    def seconds(self) -> float:
        return self.samples / self.rate_hz


def open_recording(name: str, rate_hz: float | None, format: str | None) -> Recording:
    """Raises ValueError, with the cause, for whatever cannot be read."""
    path, stated_format, stated_rate = _locate(Path(name))
    size = _size_of(path)
    notes = []
    if rate_hz and stated_rate and rate_hz != stated_rate:
        notes.append(f"{name}: using --rate, not the stated {stated_rate:.0f} Hz")
    if not format and not stated_format:
        notes.append(f"{name}: reading it as cf32_le; --format names another type")
    format = format or stated_format or "cf32_le"
    rate_hz = rate_hz or stated_rate
    if not rate_hz:
        raise ValueError(f"{name} does not say its sample rate; give --rate")
    return Recording(path, format, rate_hz, size // _sample_bytes(format), tuple(notes))


def _locate(path: Path) -> tuple[Path, str | None, float | None]:
    """The file with the samples, and what its name or metadata say of them."""
    suffix = path.suffix.lower()
    if suffix in (META, DATA):
        _size_of(path)
        stem = str(path)[: -len(suffix)]
    elif not path.exists() and Path(f"{path}{META}").exists():
        stem = str(path)
    else:
        _size_of(path)
        if suffix in CONTAINERS:
            raise ValueError(f"{path}: {suffix} files are not read; use SigMF or cf32")
        return path, RAW_FORMATS.get(suffix), None
    meta = Path(stem + META)
    if suffix == DATA and not meta.exists():
        return path, None, None
    return (Path(stem + DATA), *_read_meta(meta))


def _size_of(path: Path) -> int:
    if not path.exists():
        raise ValueError(f"{path}: no such file")
    if not path.is_file():
        raise ValueError(f"{path} is not a regular file")
    size = path.stat().st_size
    if size == 0:
        raise ValueError(f"{path} is empty")
    return size


def _sample_bytes(format: str) -> int:
    match = re.fullmatch(r"c(?:f(32|64)|[iu](8|16|32))(?:_le|_be)?", format)
    if not match:
        raise ValueError(
            f"the sample format {format!r} is not a complex SigMF type, "
            "such as cf32_le, ci16_le or cu8")
    return int(match[1] or match[2]) // 4


def _read_meta(path: Path) -> tuple[str, float | None]:
    if _size_of(path) > MAX_META_BYTES:
        raise ValueError(f"{path} is over {MAX_META_BYTES >> 20} MiB")
    try:
        meta = json.loads(_decode(path.read_bytes()))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from None
    info = meta.get("global") if isinstance(meta, dict) else None
    if not isinstance(info, dict) or not isinstance(info.get("core:datatype"), str):
        raise ValueError(f"{path} has no core:datatype in its global object")
    _refuse_other_layouts(path, info, meta.get("captures"))
    rate = info.get("core:sample_rate")
    if rate is not None and not (type(rate) in (int, float) and 0 < rate < math.inf):
        raise ValueError(f"{path}: core:sample_rate is {rate!r}; it must be a number")
    return info["core:datatype"], rate


def _decode(data: bytes) -> str:
    """The fields read are ASCII, so a description in a legacy code page does no harm."""
    return data.decode(json.detect_encoding(data), errors="replace")


def _refuse_other_layouts(path: Path, info: dict[str, Any], captures: Any) -> None:
    if info.get("core:num_channels", 1) != 1:
        raise ValueError(f"{path} has several channels; give one file for each antenna")
    sections = [info, *(captures if isinstance(captures, list) else [])]
    for key in ("core:dataset", "core:header_bytes", "core:trailing_bytes"):
        if any(isinstance(section, dict) and section.get(key) for section in sections):
            raise ValueError(f"{path} uses {key}, which is not supported")
