# SPDX-License-Identifier: GPL-3.0-or-later

from gnuradio import gr

class stats_to_stream(gr.sync_block):
    def __init__(self, figures: list[str], /) -> None: ...
