# SPDX-License-Identifier: GPL-3.0-or-later
"""Physical-layer procedures of UMTS for GNU Radio."""
from ._native import *  # noqa: F401, F403
