# SPDX-License-Identifier: GPL-3.0-or-later
"""The CRC that ends a frame, and the scrambler after it."""
