# SPDX-License-Identifier: GPL-3.0-or-later
"""Definitions for gr-fec's encoder and decoder blocks."""
