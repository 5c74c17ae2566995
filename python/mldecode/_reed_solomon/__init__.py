# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon codes of bytes, on their own."""
