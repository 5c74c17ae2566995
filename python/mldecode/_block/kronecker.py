# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Muller and polar codes: rows of a Kronecker power of [1 0; 1 1]."""

import dataclasses
import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .construction import Construction


def reed_muller_orders(n: int) -> dict[int, int]:
    """The order of each dimension that a Reed-Muller code of this length has."""
    m = n.bit_length() - 1
    return {sum(math.comb(m, i) for i in range(order + 1)): order for order in range(m + 1)}


def _reed_muller_weights(m: int, order: int) -> set[int]:
    """By McEliece's divisibility, and by Kasami and Tokura's gaps below twice the distance."""
    n, distance = 1 << m, 1 << (m - order)
    divisor = 1 << ((m - 1) // order) if order else n
    lightest = {2 * distance - (distance >> shift) for shift in range(m - order + 1)}
    weights = lightest | set(range(2 * distance, n + 1, divisor)) | {0}
    return {weight for weight in weights if weight % divisor == 0 and n - weight in weights}


def from_rows(n: int, unfrozen: Iterable[int]) -> Construction:
    rows = sorted(unfrozen)
    columns = np.arange(n)
    generator = (np.array(rows)[:, None] & columns == columns).astype(np.uint8)
    # The code lies in the Reed-Muller code that has its lightest row, and shares that distance.
    m = n.bit_length() - 1
    order = m - min(row.bit_count() for row in rows)
    return Construction(generator, weights=_reed_muller_weights(m, order))


def bit_reversed(code: Construction) -> Construction:
    """Code bit i moves to the place whose binary digits are those of i backwards."""
    m = code.generator.shape[1].bit_length() - 1
    places = np.arange(1 << m).reshape([2] * m).T.ravel()
    return dataclasses.replace(code, generator=np.ascontiguousarray(code.generator[:, places]))


def reed_muller(n: int, k: int) -> Construction:
    return from_rows(n, sorted(range(n), key=int.bit_count)[-k:])


def _log_phi(mean: NDArray[np.float64]) -> NDArray[np.float64]:
    """The log of 1 - E[tanh(L/2)], for a Gaussian log-likelihood ratio L of this mean."""
    mean = mean[:, None]
    # As 2 E[1 / (1 + e^L)], in a form that neither overflows nor cancels.
    step = np.minimum(0.5, np.sqrt(2 * mean) / 4)
    ratio = step * np.arange(-120, 121)
    density = np.exp(-(ratio**2) / (4 * mean)) / np.sqrt(4 * np.pi * mean)
    integral = (density * step / np.cosh(ratio / 2)).sum(axis=1)
    return np.asarray(np.log(integral) - mean[:, 0] / 4)


def polar(n: int, k: int, design_snr: float) -> Construction:
    """Keeps the best channels by the Gaussian approximation, at an Eb/N0 of `design_snr` dB."""
    grid = np.geomspace(1e-6, 1e7, 1500).astype(np.float64)
    log_grid, log_loss = np.log(grid), np.log(-_log_phi(grid))
    log_means = np.array([math.log(4 * k / n) + design_snr * math.log(10) / 10])
    while len(log_means) < n:
        # A check node turns phi into 1 - (1 - phi)^2. Below the grid, phi is 1 - mean / 2.
        loss = np.exp(np.interp(log_means, log_grid, log_loss))
        checked = loss - np.log1p(-np.expm1(-loss))
        worse = np.interp(np.log(checked), log_loss, log_grid)
        worse = np.where(log_means < math.log(0.01), 2 * log_means - math.log(2), worse)
        log_means = np.column_stack([worse, log_means + math.log(2)]).ravel()
    return from_rows(n, np.argsort(log_means, kind="stable")[-k:].tolist())
