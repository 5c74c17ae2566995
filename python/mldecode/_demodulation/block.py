# SPDX-License-Identifier: GPL-3.0-or-later
"""The demodulator as one hierarchical block."""

import inspect
from collections.abc import Sequence
from typing import Any

from gnuradio import gr

from .chain import wire
from .settings import as_start_time, signal_of
from .timeline import Timeline
from .wiring import Wiring

# The blocks of demodulators whose flowgraph is unknown, which must therefore never be freed.
_UNOWNED: set[Wiring] = set()


class demodulator(gr.hier_block2):
    """Turns a receiver's audio, or complex baseband if `iq`, into float soft bits.

    `modulation` is "fsk", "afsk", "bpsk", "dbpsk", "qpsk" or "oqpsk". QPSK and OQPSK give I and Q
    in turn. `tones` are AFSK's frequencies in Hz, for a 0 and a 1. The carrier is sought within
    12 kHz, or half the baud rate if that is more, of `carrier`: by default 0 Hz in baseband and
    12 kHz in audio.

    If `rx_time` tags come in, or `start_time` gives the first sample's seconds since 1970, the
    soft bits carry `rx_time` and `rx_rate` tags. For a radio that gives no such tags,
    `start_time="now"` takes the samples' times from the computer's clock as they arrive.
    """

    def __init__(
        self,
        modulation: str,
        baud: float,
        sample_rate: float,
        iq: bool = False,
        *,
        tones: Sequence[float] = (1200, 2200),
        carrier: float | None = None,
        start_time: float | str | None = None,
    ) -> None:
        signal = signal_of(modulation, baud, sample_rate, iq, tones, carrier)
        bit_rate = signal.baud * signal.bits_per_symbol
        is_live = isinstance(start_time, str) and start_time == "now"
        start = "now" if is_live else as_start_time(start_time)
        timeline = Timeline(signal.sample_rate, bit_rate, start)
        super().__init__(
            "demodulator",
            gr.io_signature(1, 1, gr.sizeof_gr_complex if signal.iq else gr.sizeof_float),
            gr.io_signature(1, 1, gr.sizeof_float),
        )
        wiring = Wiring(signal, timeline)
        wire(wiring, signal)
        wiring.finish()
        self._signal, self._timeline, self._wiring = signal, timeline, wiring
        for edge in [(self, wiring.first), *wiring.edges, (wiring.last, self)]:
            self.connect(*edge)

    def to_basic_block(self) -> Any:
        """`connect` calls this. It hands our Python blocks to the flowgraph that is connecting.

        GNU Radio does not keep a Python block alive, and crashes when it calls one that has gone.
        """
        frame = inspect.currentframe()
        while frame := frame and frame.f_back:
            owner = frame.f_locals.get("self") if frame.f_code.co_name == "wrapped" else None
            if isinstance(owner, (gr.top_block, gr.hier_block2)):
                if owner is not self:
                    vars(owner).setdefault("_mldecode_blocks", set()).add(self._wiring)
                break
        else:
            _UNOWNED.add(self._wiring)
        return self._impl.to_basic_block()
