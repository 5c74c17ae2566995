# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows the phase of a spectral line, as timing and carrier recovery both have to.

A loop needs time to acquire and lags behind, so it loses the start of a weak burst. A centred
window does neither. A bank of them at nearby frequencies stands in for a loop's second order.
"""

import numpy as np

from .arrays import TINY, Array, fast_size, fft, moving_average, power_of

# With the short windows alone, BY70-1's recording slips symbols at an Es/N0 of 2 dB.
_LONG_WINDOW = 4
# Most lines lie near zero frequency, so the strength of any other counts only this much.
_OFFSET_PRIOR = 0.7


def relative_to_level(line: Array, energies: Array, reach: int) -> Array:
    """Divides by the energy nearby, since an FM receiver's noise is louder than a burst."""
    # This holds where a huge sample has swamped the running sum.
    least = np.maximum(energies, abs(line) / 10) / (2 * reach + 1)
    level = np.maximum(moving_average(energies, reach), least)
    return np.asarray(line / (level + TINY), np.complex64)


def _hann(length: int, frequency: float, size: int) -> Array:
    """The response, in an FFT of `size`, of a centred window with unit gain for noise."""
    lags = np.arange(-(length // 2), length // 2 + 1)
    window, taps = np.hanning(lags.size + 2)[1:-1], np.zeros(size, complex)
    taps[lags] = window / np.linalg.norm(window) * np.exp(2j * np.pi * frequency * lags)
    return np.fft.fft(taps)


class LineTracker:
    """Takes `step` values at a time, with `margin` more on each side.

    It averages over a Hann window of `length` values, for a line that is up to `offset` turns a
    value from zero frequency. A longer window at zero frequency competes with these, and wins
    where the line is weak and steady.
    """

    def __init__(self, step: int, length: int, offset: float) -> None:
        longest = _LONG_WINDOW * length
        # The long window's outer eighths hold too little weight to wait for.
        self.margin, self._step, self._reach = longest * 3 // 8, step, length // 2
        self._fft_size = fast_size(step + self.margin + longest // 2 + self._reach + 1)
        # Midway between two of these frequencies, a line loses 0.6 dB.
        spacing = 2 / 3 / length
        count = round(offset / spacing)
        bank = [_hann(longest, 0, self._fft_size)]
        for index in range(-count, count + 1):
            prior = _OFFSET_PRIOR if index else 1
            bank.append(_hann(length, index * spacing, self._fft_size) * prior**0.5)
        self._bank = np.array(bank, np.complex64)
        self._latest = 0.0

    def turns(self, values: Array) -> Array:
        """The unwrapped phase at the step's values, after that at the value before them."""
        averages = fft().ifft(self._bank * fft().fft(values, self._fft_size), overwrite_x=True)
        nearby = slice(self.margin - self._reach, self.margin + self._step + self._reach)
        inside = slice(self._reach, self._reach + self._step)
        strengths = moving_average(power_of(averages)[:, nearby], self._reach)[:, inside]
        best = averages[strengths.argmax(axis=0), self.margin + np.arange(self._step)]
        turns = np.empty(self._step + 1)
        turns[0] = self._latest
        turns[1:] = np.angle(best) / (2 * np.pi)
        turns[1:] -= np.rint(turns[1:] - turns[:-1]).cumsum()
        self._latest = turns[-1]
        return turns
