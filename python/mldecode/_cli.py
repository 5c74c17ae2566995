# SPDX-License-Identifier: GPL-3.0-or-later
"""All that the command line and its benchmarks may use beside the public names.

This is not for users, and may change in any release. A command handles a file of any length in
constant memory, which the public functions do not. So it settles once what the file's values mean,
and feeds the pieces to a receiver that does not judge them again. Each receiver has `push` for a
piece, `flush` for the end, and `stats`.
"""

from ._block.cut_short import CutShortWatch
from ._conv.identify import CodeFinder
from ._conv.stream import SoftBitDecoder, encode_stream
from ._demodulation.settings import MODULATIONS
from ._demodulation.stream import StreamDemodulator
from ._file_formats import decoded_text, read_npy_header, text_encoding
from ._link.frames import StreamDeframer
from ._link.presets import link_names, usual_signal
from ._link.receiver import SampleReceiver
from ._link.sink import file_format, kiss_record
from ._mimo.simulation import transmit_at_random
from ._named_codes import code_named, code_names, code_source
from ._native.common import set_instruction_set
from ._pacing import Pacer
from ._packets import decode_words
from ._simulation.bpsk import noise_variance, send_bpsk
from ._simulation.experiment import Experiment, read_option
from ._simulation.simulation import Simulation
from ._soft.shapes import are_misread_bytes
from ._soft.stream import SoftBitStream, sample_stream
from ._tables import format_table
from ._wifi.pcap import PcapFormat
from ._wifi.receiver import StreamReceiver

__all__ = [  # noqa: RUF022 (in the order of a command's work)
    # What the flags name.
    "MODULATIONS",
    "code_named",
    "code_names",
    "code_source",
    "link_names",
    "usual_signal",
    "read_option",
    # From a file's bytes to its values.
    "text_encoding",
    "decoded_text",
    "read_npy_header",
    "are_misread_bytes",
    # From values to soft bits or samples.
    "SoftBitStream",
    "sample_stream",
    # The work, in pieces whose size a Pacer chooses.
    "Pacer",
    "encode_stream",
    "decode_words",
    "CutShortWatch",
    "SoftBitDecoder",
    "CodeFinder",
    "StreamDeframer",
    "StreamDemodulator",
    "SampleReceiver",
    "StreamReceiver",
    # `simulate` in two steps, so that a command can check, resume and interrupt it.
    "Experiment",
    "Simulation",
    # Output.
    "PcapFormat",
    "file_format",
    "kiss_record",
    "format_table",
    # The simulation's channels, and a choice of kernels, for demos and benchmarks.
    "noise_variance",
    "send_bpsk",
    "transmit_at_random",
    "set_instruction_set",
]
