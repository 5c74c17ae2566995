"""Finds a PSK carrier, and mixes it to zero.

Raising PSK to the power of its order leaves a spectral line at that multiple of the carrier. Noise
from the whole Doppler range would drown the line, so each likely channel is filtered out first.
"""

import math

import numpy as np

from .spectrogram import Band, without_tones
from .stage import TINY, Array, Stage, fast_size, phasors, power_of

# Channels are a quarter of the baud rate apart, and six such rows wide.
_ROWS_PER_BAUD, _CHANNEL_ROWS = 4, 6
# Only the strongest channels are tried: enough for the signal and two neighbours.
_CHANNELS_TRIED = 12
# Hz a second: an overhead pass at 437 MHz.
_DOPPLER_RATE = 200
P = dict(memory=0.6, ahead=0.6, soft=4.0)


class PskCarrier(Stage):
    """Frames of `symbols` symbols overlap by half, and each sets the frequency of its middle."""

    def __init__(
        self, modulation: str, baud: float, rate: float, limits: tuple[float, float], symbols: int
    ) -> None:
        self._size = size = fast_size(symbols * rate / baud)
        super().__init__(size // 2, size // 4, size // 4 + size // 2)
        self._order = 4 if modulation == "qpsk" else 2
        self._taper = (np.hanning(size) ** (1 / self._order)).astype(np.float32)

        bins_per_baud = size * baud / rate
        row = 2 * round(bins_per_baud / _ROWS_PER_BAUD / 2)
        width = _CHANNEL_ROWS * row
        self._band = Band(
            size, limits[0] / rate - width / 2 / size, limits[1] / rate + width / 2 / size, row
        )
        # The response of a root-raised-cosine filter with a roll-off of 0.5.
        distances = np.abs(np.arange(width) - width // 2) / bins_per_baud
        self._filter = np.cos(np.pi * np.clip(distances - 0.25, 0, 0.5))

        # OQPSK's square has its lines a baud rate to either side.
        sides = (-1, 1) if modulation == "oqpsk" else (0,)
        self._channel_size = fast_size((1 + len(sides)) * bins_per_baud)
        offsets = np.arange(self._order * row) + self._order * (width - row) // 2
        self._lines = np.add.outer([round(side * bins_per_baud) for side in sides], offsets)
        self._lines %= self._channel_size
        self._lowest = self._band.first + (width - row) // 2

        drift = _DOPPLER_RATE * self.step / rate * self._order * size / rate
        self._drift = min(math.ceil(drift), row)
        self._past: Array | float = 0.0
        self._present: Array | None = None
        self._phase = 0.0

    def _scores(self, frame: Array) -> Array:
        """How strongly each frequency shows a line, on a scale that a strong burst cannot own."""
        spectrum = self._band.spectrum(frame * self._taper)
        power = power_of(spectrum)
        limited = without_tones(power)
        energies = np.convolve(limited.sum(axis=1), [0, 1, 1, 1, 1, 0], "valid")
        spectrum *= np.sqrt(limited / (power + TINY) / (energies.max() + TINY))
        tried = np.argsort(-energies, kind="stable")[:_CHANNELS_TRIED]
        channels = spectrum[tried[:, None] + np.arange(_CHANNEL_ROWS)].reshape(tried.size, -1)
        raised = np.fft.ifft(channels * self._filter, self._channel_size)
        for _ in range(self._order // 2):
            raised *= raised
        floors = power_of(raised).sum(axis=1, keepdims=True)
        # A channel 15 dB below the strongest may hold only that one's distortion.
        floors += 0.03**self._order * floors.max() + TINY
        lines = power_of(np.fft.fft(raised)[:, self._lines]).min(axis=1)
        scores = np.zeros((energies.size, lines.shape[1]), np.float32)
        scores[tried] = np.log1p((lines / floors / P["soft"]).astype(np.float32))
        return scores.ravel()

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
        self._past = P["memory"] * self._spread(so_far)
        best = int((so_far + P["ahead"] * self._spread(coming)).argmax())
        frequency = (self._lowest + best / self._order) / self._size
        turns = self._phase - frequency * np.arange(self.step)
        self._phase = (self._phase - frequency * self.step) % 1
        mixed: Array = window[self.before : -self.after] * phasors(turns)
        return mixed
