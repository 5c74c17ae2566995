"""Finds the band that an FM signal of unknown deviation fills, and filters it out of the noise.

A discriminator needs no more: an offset comes out of it as DC.
"""

import numpy as np

from .spectrogram import Band
from .stage import TINY, Array, Stage, fast_size, power_of

# Hz. Narrow-band FM, with a deviation of 5 kHz, fills this whatever its baud rate.
_FM_CHANNEL = 16e3
P = dict(widen=1.2, least=1.2, memory=0.5)


def widest_channel(audio_bandwidth: float) -> float:
    """Carson's rule for a modulation index of 1.5, or an FM channel."""
    return max(_FM_CHANNEL, 5 * audio_bandwidth)


class FskChannel(Stage):
    """Filters by overlap-add, in frames of `symbols` symbols. The output's level is about 1."""

    def __init__(
        self,
        baud: float,
        audio_bandwidth: float,
        rate: float,
        limits: tuple[float, float],
        symbols: int,
    ) -> None:
        self._size = size = fast_size(symbols * rate / baud)
        super().__init__(size // 2, size // 2, size)
        self._taper = np.sin(np.pi * (np.arange(size) + 0.5) / size).astype(np.float32)
        widest = widest_channel(audio_bandwidth)
        centre, span = sum(limits) / 2, min(limits[1] - limits[0] + widest, rate)
        # The band's edges are found to an eighth of the narrowest channel.
        narrowest = 2 * audio_bandwidth
        row = max(1, round(max(narrowest / 8, widest / 64) * size / rate))
        self._band = Band(size, (centre - span / 2) / rate, (centre + span / 2) / rate, row)
        rows, hertz = len(self._band.bins), row * rate / size
        self._narrowest = narrowest / hertz
        least, most = (min(max(1, round(each / hertz)), rows) for each in (narrowest, widest))
        bands = [(at, at + n) for n in range(least, most + 1) for at in range(rows - n + 1)]
        self._starts, self._ends = np.array(bands).T
        self._row_positions = (np.arange(rows * row) + 0.5) / row
        self._past: Array | float = 0.0
        self._present: tuple[Array, Array] | None = None
        self._overlap: Array | None = None

    def _analyse(self, frame: Array) -> tuple[Array, Array]:
        """The spectrum at unit power, and each row's share of that power."""
        spectrum = self._band.spectrum(frame * self._taper)
        powers = power_of(spectrum).sum(axis=1)
        total = powers.sum() + TINY
        return spectrum.ravel() * (self._size / np.sqrt(total)), powers / total

    def _response(self, powers: Array) -> Array:
        """Passes the band that is likeliest to be one level above the noise's."""
        # A signal may fill most of the rows. It gains nothing from a filter beyond 20 dB.
        quartile = powers.size // 4
        floor = max(np.partition(powers, quartile)[quartile], powers.max() / 100) + TINY
        sums = np.concatenate([[0], np.cumsum(powers / floor)])
        widths = self._ends - self._starts
        ratios = np.maximum((sums[self._ends] - sums[self._starts]) / widths, 1)
        best = (widths * (ratios - 1 - np.log(ratios))).argmax()
        centre = (self._starts[best] + self._ends[best]) / 2
        half = max(P["widen"] * widths[best], P["least"] * self._narrowest) / 2
        slope = self._narrowest / 2
        response: Array = np.clip((half - abs(self._row_positions - centre)) / slope + 0.5, 0, 1)
        return response

    def _filtered(self, coming_frame: Array) -> Array:
        """The frame before `coming_frame`, filtered."""
        assert self._present is not None
        spectrum, powers = self._present
        self._present = self._analyse(coming_frame)
        so_far = powers + self._past
        self._past = P["memory"] * so_far
        passed = np.zeros(self._size, complex)
        response = self._response(so_far + self._present[1])
        passed.put(self._band.bins, spectrum * response, mode="wrap")
        frame: Array = np.fft.ifft(passed) * self._taper
        return frame

    def process(self, window: Array) -> Array:
        if self._overlap is None:
            self._present = self._analyse(window[: self._size])
            self._overlap = self._filtered(window[self.step : -self.step])[self.step :]
        frame = self._filtered(window[-self._size :])
        samples, self._overlap = self._overlap + frame[: self.step], frame[self.step :]
        return np.asarray(samples, np.complex64)
