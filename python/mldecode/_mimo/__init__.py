# SPDX-License-Identifier: GPL-3.0-or-later
"""MIMO detection. Its public names are in gnuradio.mldecode."""
