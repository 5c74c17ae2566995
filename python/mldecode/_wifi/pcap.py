# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes Wi-Fi frames as a pcap file with radiotap headers."""

import os

from .._inputs import as_real, as_text
from .._native import wifi as native
from .frames import WifiFrame


def channel_megahertz(frequency: float) -> int:
    """Radiotap's unit for a centre frequency in Hz, where 0 means unknown."""
    if frequency != 0 and not 1e6 <= as_real(frequency, "frequency") <= 65535e6:
        raise ValueError(f"frequency is in Hz, such as 2.412e9, or 0 if unknown; not {frequency}")
    return round(frequency / 1e6)


class PcapFormat:
    """The bytes of a file. `frequency` is the channel's centre in Hz, or 0 if unknown."""

    header = native.pcap_file_header()

    def __init__(self, frequency: float) -> None:
        self._megahertz = channel_megahertz(frequency)

    def record(self, frame: WifiFrame) -> bytes:
        """Its timestamp is the frame's time in the recording."""
        facts = frame.fcs_ok, frame.preamble, frame.rate, frame.snr, frame.time, self._megahertz
        high_throughput = frame.mcs, frame.short_guard, frame.aggregated
        return native.pcap_record(frame.psdu, *facts, *high_throughput, frame.time)


class ieee80211b_pcap_sink(native.pcap_sink):
    """Writes the PDUs on its port "frames" to a pcap file, each as it arrives.

    `frequency` is the channel's centre in Hz, or 0 if unknown. `path` may be a named pipe, in which
    case the constructor waits for its reader.
    """

    def __init__(self, path: str | os.PathLike[str], *, frequency: float = 0) -> None:
        megahertz = channel_megahertz(frequency)
        with open(os.fspath(path), "wb", buffering=0) as file:
            file.write(PcapFormat.header)
            super().__init__(file.fileno(), as_text(os.fsdecode(path), "path"), megahertz)

    def set_frequency(self, frequency: float) -> None:
        """Changes the channel's centre, in Hz, that is written with later frames."""
        self._set_megahertz(channel_megahertz(frequency))
