# SPDX-License-Identifier: GPL-3.0-or-later
"""The 802.11b physical layer, and pcap files."""
