# SPDX-License-Identifier: GPL-3.0-or-later
import os
from pathlib import Path

import gnuradio
import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.setdefault("UTRA_PL_BUILD", str(ROOT / "build")))
gnuradio.__path__.insert(0, str(BUILD / "python" / "gnuradio"))

settings.register_profile("seeded", derandomize=True, database=None, deadline=None,
                          max_examples=20)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    path = Path(os.environ.get("UTRA_PL_SHARED", ROOT.parent / "shared")).resolve()
    if not (path / "vectors").is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"{path} does not hold the shared recordings and vectors; set UTRA_PL_SHARED")
    return path


@pytest.fixture(scope="session")
def standard(shared):
    from reference import Standard
    return Standard(shared)
