# SPDX-License-Identifier: GPL-3.0-or-later
"""The flag that names a satellite link."""

from gnuradio.mldecode._cli import link_names

LINK_FLAG = {
    "metavar": "NAME",
    "help": f"{', '.join(link_names())}; other settings follow it, as in "
    "ccsds:interleave=4:code=none",
}
