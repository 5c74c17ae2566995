# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples to soft bits. `chain.py` shows a sample's way through the other modules."""
