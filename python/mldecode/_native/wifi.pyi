# SPDX-License-Identifier: GPL-3.0-or-later

from typing import Any, TypeAlias

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

_Samples: TypeAlias = NDArray[np.complex64]

def waveform(
    psdu: bytes, sample_rate: float, rate: float, preamble: str, append_fcs: bool, /
) -> _Samples: ...

class ieee80211b_decoder:
    def __init__(
        self, sample_rate: float, algorithm: str, threshold: float, pass_bad_frames: bool, /
    ) -> None: ...
    def decode(self, samples: _Samples, /) -> list[tuple[Any, ...]]: ...
    def finish(self) -> list[tuple[Any, ...]]: ...
    def stats(self) -> dict[str, float]: ...

class ieee80211b_receiver(gr.basic_block):
    def __init__(
        self, sample_rate: float, algorithm: str, threshold: float, pass_bad_frames: bool, /
    ) -> None: ...
    def set_pass_bad_frames(self, pass_bad_frames: bool) -> None: ...
    def stats(self) -> dict[str, float]: ...

class ieee80211b_transmitter(gr.sync_block):
    def __init__(
        self, sample_rate: float, rate: float, preamble: str, append_fcs: bool, gap: float, /
    ) -> None: ...
    def stats(self) -> dict[str, float]: ...

class receiver_options:
    def __init__(
        self,
        antennas: int,
        algorithm: str,
        offset: float,
        list_size: int,
        pass_bad_frames: bool,
        threads: int,
        threshold: float,
        real_time: bool,
        /,
    ) -> None: ...

class transmitter_options:
    def __init__(
        self,
        rate: float | None,
        mcs: int | None,
        preamble: str,
        short_guard: bool,
        aggregate: bool,
        append_fcs: bool,
        /,
    ) -> None: ...

def wifi_waveform(
    mpdus: list[bytes], sample_rate: float, options: transmitter_options, /
) -> list[_Samples]: ...

class wifi_decoder:
    def __init__(self, sample_rate: float, options: receiver_options, /) -> None: ...
    def decode(self, samples: _Samples, /) -> list[tuple[Any, ...]]: ...
    def set_searching(self, searching: bool, /) -> None: ...
    def finish(self) -> list[tuple[Any, ...]]: ...
    def stats(self) -> dict[str, float]: ...
    def warnings(self) -> list[str]: ...

class wifi_receiver(gr.basic_block):
    def __init__(self, sample_rate: float, options: receiver_options, /) -> None: ...
    def set_pass_bad_frames(self, pass_bad_frames: bool) -> None: ...
    def stats(self) -> dict[str, float]: ...

class wifi_transmitter(gr.sync_block):
    def __init__(self, sample_rate: float, options: transmitter_options, gap: float, /) -> None: ...
    def stats(self) -> dict[str, float]: ...

def pcap_file_header() -> bytes: ...
def pcap_record(
    psdu: bytes,
    fcs_ok: bool,
    preamble: str,
    rate: float,
    snr: float,
    time: float,
    megahertz: int,
    mcs: int | None,
    short_guard: bool,
    aggregated: bool,
    timestamp: float,
    /,
) -> bytes: ...

class pcap_sink(gr.basic_block):
    def __init__(self, descriptor: int, path: str, megahertz: int, /) -> None: ...
    def _set_megahertz(self, megahertz: int, /) -> None: ...
