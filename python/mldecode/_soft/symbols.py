# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells BPSK from QPSK in complex symbols, or in pairs of I and Q.

Doubling the phase folds BPSK's points onto one, and doubling it again does so for QPSK's, which
then lie at -1. Only the phases count, so spikes do not.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .shapes import Values, sample_of, two_levels

_UNLOCKED = (
    "the complex symbols are not plainly BPSK on the real axis or QPSK on the diagonals, and are "
    "read as {read}; lock the carrier first, or give real soft bits"
)
_TURNED = (
    "the BPSK symbols lie {degrees:.0f} degrees off the real axis, and are turned back, which may "
    "invert every bit; lock the carrier first, or give real soft bits"
)


@dataclass(frozen=True)
class Modulation:
    is_bpsk: bool
    significance: float = math.inf
    """In standard deviations of what noise would give."""
    angle: float = 0
    doubt: str | None = None

    def soft_bits(self, symbols: NDArray[np.complex64]) -> NDArray[np.float32]:
        if not self.is_bpsk:
            return np.ascontiguousarray(symbols).view(np.float32)
        turned = symbols * np.complex64(cmath.rect(1, -self.angle)) if self.angle else symbols
        return np.ascontiguousarray(turned.real)


def _phases(symbols: Values) -> Values:
    sample = sample_of(symbols.ravel(), 1 << 18)
    sample = sample[np.isfinite(sample) & (sample != 0)]
    return np.asarray(np.exp(1j * np.angle(sample)))


def _carries_data(symbols: Values, angle: float) -> bool:
    """Whether what lies across the axis is a weaker signal, and not noise."""
    sample = sample_of(symbols.ravel())
    turned = sample[np.isfinite(sample)] * cmath.rect(1, -angle)
    is_large = np.abs(turned.imag).sum() > 0.15 * np.abs(turned.real).sum()
    return bool(is_large and two_levels(turned.imag))


def modulation_of(symbols: Values, are_pairs: bool, is_bpsk: bool | None = None) -> Modulation:
    """Pairs may as well be any soft bits, two to a row. A word's length may settle `is_bpsk`."""
    phases = _phases(symbols)
    if not phases.size:
        return Modulation(bool(is_bpsk), 0)
    deviation = (2 * phases.size) ** -0.5
    first, second, fourth = (complex(np.mean(phases**power)) for power in (1, 2, 4))
    angle = cmath.phase(second) / 2
    on_axis, on_diagonals = second.real / deviation, -fourth.real / deviation
    # QPSK that sends one symbol over and over lies on a line too.
    is_line = (
        abs(second) > max(4 * deviation, 0.8 * abs(fourth), 0.02)
        and abs(first) < 0.5 * abs(second)
        and not _carries_data(symbols, angle)
    )
    if is_line and abs(angle) > math.radians(30) and not are_pairs and is_bpsk is not False:
        turned = _TURNED.format(degrees=round(math.degrees(angle), -1))
        return Modulation(True, abs(second) / deviation, angle, turned)
    looks_bpsk = on_axis > max(on_diagonals, 3) and not _carries_data(symbols, angle)
    if is_bpsk is None:
        is_bpsk = not symbols.imag.any() or (
            looks_bpsk and (not are_pairs or (on_axis > 5 and second.real > 0.15))
        )
        if are_pairs and not is_bpsk:
            # The noise before a burst of BPSK says nothing.
            return Modulation(False, max(on_diagonals, 0))
        is_doubtful = not is_bpsk and on_diagonals < 3
    else:
        is_doubtful = phases.size >= 1024 and (not looks_bpsk if is_bpsk else on_diagonals < 1)
    doubt = _UNLOCKED.format(read="BPSK" if is_bpsk else "I and Q in turn") if is_doubtful else None
    return Modulation(is_bpsk, on_axis if is_bpsk else on_diagonals, 0, doubt)
