# SPDX-License-Identifier: GPL-3.0-or-later
"""Speed beside peers (rows/), and the papers' results from our decoders (papers/)."""
