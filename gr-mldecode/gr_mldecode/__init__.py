# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr-mldecode command. Its modules are private: use gnuradio.mldecode in programs."""
