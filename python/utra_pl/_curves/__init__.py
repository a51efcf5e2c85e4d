# SPDX-License-Identifier: GPL-3.0-or-later
"""Monte Carlo curves: what they are, how they are run, and how they are written."""
