# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate and work curves. `simulation.py` is the way in."""
