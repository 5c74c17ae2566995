# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds a PSK carrier, and mixes it to zero.

Raising PSK to the power of its order leaves a spectral line at that multiple of the carrier. Noise
from the whole Doppler range would drown the line, so each likely channel is filtered out first.
"""

import cmath
import math

import numpy as np

from .arrays import TINY, Array, fast_size, fft, peak_of, phasors, power_of
from .settings import Signal
from .spectrogram import Band, without_tones
from .stage import Stage

# The spectrum is cut into rows of a quarter of the baud rate. A channel is six rows wide, with most
# of its power in the middle four, and its carrier is sought in the middle three.
_ROWS_PER_BAUD, _CHANNEL_ROWS, _CARRIER_ROWS = 4, 6, 3
_CHANNEL_SHAPE = np.array([0.15, 0.85, 1, 1, 0.85, 0.15], np.float32)
# Only the strongest channels are tried: enough for the signal and two neighbours, but at most
# one for each baud rate of the range.
_CHANNELS_TRIED = 3
# Seconds. In a longer frame, Doppler drift smears the line over several bins.
_FRAME = 0.1
# Symbols, by the bits in each: QPSK's line is far weaker than BPSK's.
_LEAST_FRAME, _LONGEST_FRAME = {1: 128, 2: 1024}, 8192
# Hz a second: an overhead pass at 437 MHz.
_DOPPLER_RATE = 200
# A frame's neighbours count this much, and theirs less again. It carries a weak signal over a
# bad frame, and still yields to the next burst.
_NEIGHBOUR = 0.6
# Noise alone makes lines of about this strength.
_NOISE_LINE = 4.0


def _peaks(energies: Array) -> list[int]:
    """The strongest channels, first to last, whose carriers' ranges do not overlap."""
    peaks: list[int] = []
    for row in (-energies).argsort(kind="stable").tolist():
        if all(abs(row - peak) >= _CARRIER_ROWS for peak in peaks):
            peaks.append(row)
            if len(peaks) == min(_CHANNELS_TRIED, math.ceil(energies.size / _ROWS_PER_BAUD)):
                break
    return peaks


class PskCarrier(Stage):
    """It takes the signal in frames, and each frame sets the frequency of its own middle."""

    def __init__(self, signal: Signal, rate: float) -> None:
        modulation, baud, limits = signal.modulation, signal.baud, signal.carrier_range
        least = _LEAST_FRAME[signal.bits_per_symbol]
        symbols = np.clip(_FRAME * baud, least, _LONGEST_FRAME)
        self._size = size = fast_size(symbols * rate / baud)
        # Overlap follows a drift more closely at twice the cost, and only low baud rates need that.
        step = size // 2 if symbols < 3 * least else size
        super().__init__(step, (size - step) // 2, (size + step) // 2)
        self._order = 4 if modulation == "qpsk" else 2
        # Raised to the power of the order, this is a Hann window, or without overlap a sine window.
        self._taper = (np.hanning(size) ** (size / step / 2 / self._order)).astype(np.float32)

        bins_per_baud = size * baud / rate
        row = 2 * round(bins_per_baud / _ROWS_PER_BAUD / 2)
        width = _CHANNEL_ROWS * row
        self._band = Band(
            size, limits[0] / rate - width / 2 / size, limits[1] / rate + width / 2 / size, row
        )
        # The response of a root-raised-cosine filter with a roll-off of 0.5.
        distances = np.abs(np.arange(width) - width // 2) / bins_per_baud
        self._filter = np.cos(np.pi * np.clip(distances - 0.25, 0, 0.5)).astype(np.float32)

        # OQPSK's square has its lines a baud rate to either side.
        sides = (-1, 1) if modulation == "oqpsk" else (0,)
        self._row_scores = self._order * row
        count = _CARRIER_ROWS * self._row_scores
        self._channel_size = fast_size(max(width, count + 2 * sides[-1] * bins_per_baud))
        lowest = (width - _CARRIER_ROWS * row) // 2
        offsets = self._order * lowest + np.arange(count)
        self._lines = np.add.outer([round(side * bins_per_baud) for side in sides], offsets)
        self._lines %= self._channel_size
        self._lowest = self._band.first + lowest

        drift = _DOPPLER_RATE * self.step / rate * self._order * size / rate
        self._drift = min(math.ceil(drift), row)
        self._past: Array | float = 0.0
        self._present: Array | None = None
        self._best, self._phase = -1, 0.0

    def _scores(self, frame: Array) -> Array:
        """How strongly each frequency shows a line, on a scale that a strong burst cannot own."""
        spectrum = self._band.spectrum(frame * (self._taper / peak_of(frame)))
        power = power_of(spectrum)
        limited = without_tones(power)
        energies, with_tones = (
            np.convolve(each.sum(axis=1), _CHANNEL_SHAPE, "valid") for each in (limited, power)
        )
        spectrum *= np.sqrt(limited / (power + TINY))
        tried = _peaks(energies)
        channels = np.stack([spectrum[row : row + _CHANNEL_ROWS].ravel() for row in tried])
        channels *= self._filter * (self._channel_size / math.sqrt(energies[tried[0]] + TINY))
        raised = fft().ifft(channels, self._channel_size, overwrite_x=True)
        for _ in range(self._order // 2):
            raised *= raised
        floors = power_of(raised).sum(axis=1, keepdims=True)
        # A channel 15 dB below the strongest may hold only that one's distortion.
        floors += 0.03**self._order * floors.max() + TINY
        lines = power_of(fft().fft(raised, overwrite_x=True).take(self._lines, axis=1)).min(axis=1)
        scores = np.zeros((energies.size + _CARRIER_ROWS - 1) * self._row_scores, np.float32)
        for row, values in zip(tried, np.log(1 + lines / (floors * _NOISE_LINE)), strict=True):
            # Either tone of a 0101 preamble passes for a carrier, so tones must have little say.
            weight = float(energies[row] / (with_tones[row] + TINY))
            scores[row * self._row_scores :][: values.size] = weight * values
        return scores

    def _spread(self, scores: Array) -> Array:
        """What a frame says about its neighbour, whose carrier may have drifted."""
        spread, nearby = scores.copy(), 0.9 * scores
        for shift in range(1, self._drift + 1):
            np.maximum(spread[shift:], nearby[:-shift], out=spread[shift:])
            np.maximum(spread[:-shift], nearby[shift:], out=spread[:-shift])
        return spread

    def process(self, window: Array) -> Array:
        present = self._scores(window[: self._size]) if self._present is None else self._present
        self._present = coming = self._scores(window[self.step :])
        so_far = present + self._past
        self._past = _NEIGHBOUR * self._spread(so_far)
        best = int((so_far + _NEIGHBOUR * self._spread(coming)).argmax())
        frequency = (self._lowest + best / self._order) / self._size
        if best != self._best:
            self._best, self._tone = best, phasors(-frequency * np.arange(self.step))
        mixed: Array = self._tone * cmath.exp(2j * math.pi * self._phase)
        mixed *= window[self.before : -self.after]
        self._phase = (self._phase - frequency * self.step) % 1
        return mixed
