"""Follows the phase of a spectral line, as timing and carrier recovery both have to.

A loop needs time to acquire and lags behind, so it loses the start of a weak burst. A centred
window does neither. A bank of them at nearby frequencies stands in for a loop's second order.
"""

import numpy as np

from .stage import Array, fast_size, moving_average, power_of

P = dict(prior=0.7)


class LineTracker:
    """For successive overlapping windows of `size` values, `step` apart, with equal margins.

    It averages over a Hann window of `length` values, and allows for a line that is up to
    `offset` turns a value from zero frequency.
    """

    def __init__(self, size: int, step: int, length: int, offset: float) -> None:
        self._margin, self._step, self._reach = (size - step) // 2, step, length // 2
        self._fft_size = fast_size(size + self._reach)
        lags = np.arange(-self._reach, self._reach + 1)
        # Midway between two of these frequencies, a line loses 0.6 dB.
        spacing = 2 / 3 / length
        count = round(offset / spacing)
        frequencies = spacing * np.arange(-count, count + 1)[:, None]
        taps = np.zeros((frequencies.size, self._fft_size), complex)
        taps[:, lags] = np.hanning(lags.size + 2)[1:-1] * np.exp(2j * np.pi * frequencies * lags)
        self._bank = np.fft.fft(taps)
        self._prior = np.where(frequencies == 0, 1, P["prior"])
        self._latest = 0.0

    def turns(self, values: Array) -> Array:
        """The unwrapped phase at the step's values, after that at the value before them."""
        averages = np.fft.ifft(self._bank * np.fft.fft(values, self._fft_size))[:, : values.size]
        inside = np.arange(self._margin, self._margin + self._step)
        strengths = moving_average(power_of(averages), self._reach)[:, inside] * self._prior
        turns = np.empty(self._step + 1)
        turns[0] = self._latest
        turns[1:] = np.angle(averages[strengths.argmax(axis=0), inside]) / (2 * np.pi)
        turns[1:] -= np.cumsum(np.rint(turns[1:] - turns[:-1]))
        self._latest = turns[-1]
        return turns
