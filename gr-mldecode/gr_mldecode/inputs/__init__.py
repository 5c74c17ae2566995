# SPDX-License-Identifier: GPL-3.0-or-later

from .antennas import side_by_side
from .sniffing import likely_dtype
from .source import Input, add_input_arguments, open_input, sample_rate_of
from .start_times import seconds_of
from .waveforms import is_waveform

__all__ = [
    "Input",
    "add_input_arguments",
    "is_waveform",
    "likely_dtype",
    "open_input",
    "sample_rate_of",
    "seconds_of",
    "side_by_side",
]
