# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides what values mean, for the array functions and the command line alike."""
