# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's LDPC matrices, and the textbook's sum-product algorithm."""

import functools
from pathlib import Path

import numpy as np
from gnuradio import gr, mldecode

MATRICES = Path(gr.prefix(), "share/gnuradio/fec/ldpc")


@functools.cache
def shipped_code(name):
    return mldecode.read_code(next(MATRICES.glob(f"{name}*")))


def sum_product(checks, llrs, iterations=50):
    """Hard decisions after flooding. The LLRs are positive for 1, with a word in each row."""
    rows, columns = np.nonzero(checks)
    by_column = np.argsort(columns, kind="stable")
    row_starts = np.flatnonzero(np.diff(rows, prepend=-1))
    column_starts = np.flatnonzero(np.diff(columns[by_column], prepend=-1))
    channel = -np.asarray(llrs, float)
    beliefs, messages = channel.copy(), np.zeros((len(channel), len(rows)))
    going = np.arange(len(channel))
    for _ in range(iterations):
        tanh = np.tanh((beliefs[going][:, columns] - messages) / 2)
        tanh[tanh == 0] = 1e-12
        others = np.multiply.reduceat(tanh, row_starts, axis=1)[:, rows] / tanh
        messages = 2 * np.arctanh(np.clip(others, -1 + 1e-12, 1 - 1e-12))
        sums = np.add.reduceat(messages[:, by_column], column_starts, axis=1)
        beliefs[going] = channel[going] + sums
        failed = np.logical_xor.reduceat(beliefs[going][:, columns] < 0, row_starts, axis=1)
        going, messages = going[failed.any(axis=1)], messages[failed.any(axis=1)]
    return (beliefs < 0).astype(np.uint8)
