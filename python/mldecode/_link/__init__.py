# SPDX-License-Identifier: GPL-3.0-or-later
"""Satellite links and their frames."""
