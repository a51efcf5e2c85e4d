# SPDX-License-Identifier: GPL-3.0-or-later
"""Repeats a measurement with the kernels held to AVX2. VOLK and FFTW keep their own choice."""
from __future__ import annotations

from typing import Callable, TypeVar

from .. import _native as native

Result = TypeVar("Result")


def also_on_avx2(measure: Callable[[str], Result]) -> tuple[Result, Result | None]:
    """`measure` is given the limit that holds in this process, for any other that it starts."""
    best = measure("")
    if native.simd_target() == "AVX2":
        return best, best
    try:
        return best, measure("AVX2") if native._limit_simd("AVX2") else None
    finally:
        native._limit_simd("")
