# SPDX-License-Identifier: GPL-3.0-or-later
"""CCK straight from the standard's formulas, and decoders that follow the definitions."""

import itertools

import numpy as np

GRAY_TURNS = np.array([[0, 1], [3, 2]])  # by the earlier and the later bit
DIBITS = np.array([[0, 0], [0, 1], [1, 1], [1, 0]], np.uint8)  # by the turns
QUARTER_TURNS = np.array([1, 1j, -1, -1j])
SIGNS = np.array([1, 1, 1, -1, 1, 1, -1, 1])
# Whether each chip holds p2, p3 and p4.
HOLDS = np.array([[1, 0, 1, 0, 1, 0, 1, 0], [1, 1, 0, 0, 1, 1, 0, 0], [1, 1, 1, 1, 0, 0, 0, 0]])
SYMBOL_BITS = {11: 8, 5.5: 4}


def chips_of(phases):
    """From rows of p1 to p4, in quarter turns."""
    return SIGNS * QUARTER_TURNS[(phases[:, :1] + phases[:, 1:] @ HOLDS) % 4]


def modulate(bits, rate):
    d = np.reshape(bits, (-1, SYMBOL_BITS[rate])).astype(int).T
    p1 = np.cumsum(GRAY_TURNS[d[0], d[1]] + 2 * (np.arange(d.shape[1]) % 2))
    others = 2 * d[2::2] + d[3::2] if rate == 11 else [2 * d[2] + 1, 0 * p1, 2 * d[3]]
    return chips_of(np.stack([p1, *others], axis=1)).ravel()


def bits_of(phases, rate):
    turns = (np.diff(phases[:, 0], prepend=0) - 2 * np.arange(len(phases))) % 4
    if rate == 11:
        rest = np.stack([phases[:, 1:] // 2, phases[:, 1:] % 2], axis=2).reshape(-1, 6)
    else:
        rest = phases[:, [1, 3]] // 2
    return np.hstack([DIBITS[turns], rest]).astype(np.uint8).ravel()


def exhaustive_phases(chips, rate):
    choices = [range(4)] * 4 if rate == 11 else [range(4), (1, 3), (0,), (0, 2)]
    phases = np.array(list(itertools.product(*choices)))
    correlations = (chips.reshape(-1, 8).astype(complex) @ chips_of(phases).conj().T).real
    return phases[correlations.argmax(axis=1)]


def voted_phases(chips, rate):
    """Majority logic, and for each symbol the tangent of its worst vote's angle."""
    plain = chips.reshape(-1, 8).astype(complex) * SIGNS
    votes = np.stack([(plain[:, h == 1] * plain[:, h == 0].conj()).sum(1) for h in HOLDS], axis=1)
    phases = np.zeros((len(plain), 4), int)
    if rate == 11:
        phases[:, 1:] = np.round(np.angle(votes) / (np.pi / 2)) % 4
    else:
        phases[:, 1] = np.where(votes[:, 0].imag > 0, 1, 3)
        phases[:, 3] = np.where(votes[:, 2].real > 0, 0, 2)
    angles = np.abs(np.angle(votes * QUARTER_TURNS[-phases[:, 1:]]))
    total = (chips.reshape(-1, 8) * chips_of(phases).conj()).sum(1)
    phases[:, 0] = np.round(np.angle(total) / (np.pi / 2)) % 4
    return phases, np.tan(angles[:, [0, 1, 2] if rate == 11 else [0, 2]].max(1))


def complex_noise(size, power, rng):
    unit = rng.standard_normal(2 * size, np.float32).view(np.complex64)
    return np.float32(np.sqrt(power / 2)) * unit


def noisy_packet(symbols, rate, snr, rng):
    """Random bits, and their chips at `snr` dB per chip."""
    bits = rng.integers(0, 2, symbols * SYMBOL_BITS[rate], np.uint8)
    chips = modulate(bits, rate) + complex_noise(8 * symbols, 10 ** (-snr / 10), rng)
    return bits, chips.astype(np.complex64)
