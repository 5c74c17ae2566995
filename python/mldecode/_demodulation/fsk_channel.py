# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the band that an FM signal of unknown deviation fills, and filters it out of the noise.

A discriminator needs no more: an offset comes out of it as DC.
"""

from collections import deque

import numpy as np

from .arrays import TINY, Array, fast_size, fft, peak_of, phasors, power_of
from .dc import SteadyDc, without_dc
from .settings import Signal
from .spectrogram import Band
from .stage import Stage

# Hz. Narrow-band FM, with a deviation of 5 kHz, fills this whatever its baud rate.
_FM_CHANNEL = 16e3
# Hz. AFSK's outer sidebands are too weak to find, so at least this deviation is assumed.
_AFSK_DEVIATION = 2400
# A step that holds the edge of a burst misjudges the DC, so this many steps vote.
_VOTES = 5
# From simulated bursts with modulation indices of 0.5 to 7: FSK's narrowest filter in baud rates,
# and how much a frame's spectrum counts in the next frame.
_FSK_CHANNEL, _MEMORY = 1.4, 0.4


def channel_widths(signal: Signal) -> tuple[float, float]:
    """The least and the greatest in Hz, by Carson's rule."""
    least = _FSK_CHANNEL * signal.baud
    if signal.modulation == "afsk":
        least = 2 * (_AFSK_DEVIATION + max(signal.tones))
    return least, max(_FM_CHANNEL, 2 * least)


class FskChannel(Stage):
    """Filters by overlap-add, in frames of `symbols` symbols."""

    def __init__(self, signal: Signal, rate: float, symbols: int) -> None:
        self._size = size = fast_size(symbols * rate / signal.baud)
        super().__init__(size // 2, size // 2, size)
        self._taper = np.sin(np.pi * (np.arange(size) + 0.5) / size).astype(np.float32)
        (narrowest, widest), limits = channel_widths(signal), signal.carrier_range
        centre, span = sum(limits) / 2, min(limits[1] - limits[0] + widest, rate)
        # The band's edges are found to an eighth of the narrowest channel.
        row = max(1, round(max(narrowest / 8, widest / 64) * size / rate))
        self._band = Band(size, (centre - span / 2) / rate, (centre + span / 2) / rate, row)
        # The centre moves to zero. By an even number of bins, overlapping frames stay in phase.
        shift = 2 * round(centre / rate * size / 2)
        self._output_bins = (self._band.bins.ravel() - shift) % size
        self._dc, self._shifted_dc = SteadyDc(), phasors(-shift / size * np.arange(self.step))
        rows, hertz = len(self._band.bins), row * rate / size
        self._narrowest = narrowest / hertz
        least, most = (min(max(1, round(each / hertz)), rows) for each in (narrowest / 2, widest))
        bands = [(at, at + n) for n in range(least, most + 1) for at in range(rows - n + 1)]
        self._starts, self._ends = np.array(bands).T
        self._row_positions = (np.arange(rows * row, dtype=np.float32) + 0.5) / row
        self._votes: deque[bool] = deque(maxlen=_VOTES)
        self._past: Array | float = 0.0
        self._present: tuple[Array, Array] | None = None
        self._overlap: Array | None = None

    def _analyse(self, frame: Array) -> tuple[Array, Array]:
        """The spectrum, and each row's share of its power."""
        spectrum = self._band.spectrum(frame * self._taper)
        powers = power_of(spectrum * (1 / peak_of(spectrum))).sum(axis=1)
        return spectrum.ravel(), powers / (float(powers.sum()) + TINY)

    def _response(self, powers: Array) -> Array:
        """Passes the band that is likeliest to be one level above the noise's."""
        # A signal may fill most of the rows. It gains nothing from a filter beyond 20 dB.
        quartile = powers.size // 4
        floor = max(np.partition(powers, quartile)[quartile], powers.max() / 100) + TINY
        sums = np.concatenate([[0], np.cumsum(powers / floor)])
        widths = self._ends - self._starts
        ratios = np.maximum((sums[self._ends] - sums[self._starts]) / widths, 1)
        best = (widths * (ratios - 1 - np.log(ratios))).argmax()
        centre = float(self._starts[best] + self._ends[best]) / 2
        half = max(float(widths[best]), self._narrowest) / 2
        slope = self._narrowest / 3
        response: Array = np.clip((half - abs(self._row_positions - centre)) / slope + 0.5, 0, 1)
        return response

    def _filtered(self, coming_frame: Array) -> Array:
        """The frame before `coming_frame`, filtered."""
        assert self._present is not None
        spectrum, powers = self._present
        self._present = self._analyse(coming_frame)
        so_far = powers + self._past
        self._past = _MEMORY * so_far
        passed = np.zeros(self._size, np.complex64)
        response = self._response(so_far + self._present[1])
        passed[self._output_bins] = spectrum * response
        frame: Array = fft().ifft(passed) * self._taper
        return frame

    def process(self, window: Array) -> Array:
        dc = self._dc.update(window[-self.step :])
        window = without_dc(window, dc)
        if self._overlap is None:
            self._present = self._analyse(window[: self._size])
            self._overlap = self._filtered(window[self.step : -self.step])[self.step :]
        frame = self._filtered(window[-self._size :])
        samples: Array = self._overlap + frame[: self.step]
        self._overlap = frame[self.step :]
        # The DC may be the signal's own carrier. Then the envelope is steadier with it.
        with_dc: Array = samples + dc * self._shifted_dc
        self._votes.append(abs(with_dc).var() < 0.8 * abs(samples).var())
        return with_dc if sum(self._votes) > _VOTES / 2 else samples
