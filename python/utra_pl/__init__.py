# SPDX-License-Identifier: GPL-3.0-or-later
"""Physical-layer procedures of UMTS for GNU Radio."""
from ._native import *  # noqa: F401, F403
from ._radio import load_software_usrp, usrp_radio  # noqa: F401
from ._recordings import open_recording, recording_source  # noqa: F401
