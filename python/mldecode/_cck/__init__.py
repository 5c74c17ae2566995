# SPDX-License-Identifier: GPL-3.0-or-later
"""The CCK modulator and demodulators."""
