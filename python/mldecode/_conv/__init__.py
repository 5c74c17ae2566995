# SPDX-License-Identifier: GPL-3.0-or-later
"""Convolutional codes and their blocks."""
