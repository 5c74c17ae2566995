# SPDX-License-Identifier: GPL-3.0-or-later
"""Convolutional codes in plain NumPy, as oracles."""

import itertools

import numpy as np
from gnuradio import mldecode
from hypothesis import assume
from hypothesis import strategies as st

from support.channel import bpsk

MODES = ("streaming", "terminated", "truncated", "tailbiting")
FRAME_MODES = MODES[1:]
ALGORITHMS = ("auto", "full", "lazy", "sequential")


def kept(code, steps):
    pattern = np.array(code.puncture or [[1]] * len(code.polys), bool)
    return pattern.T[np.arange(steps) % pattern.shape[1]].ravel()


def encode(code, bits, mode="streaming"):
    """Of a batch of words."""
    memory = code.k - 1
    zeros = np.zeros((len(bits), memory), np.uint8)
    before = bits[:, np.arange(-memory, 0) % bits.shape[1]] if mode == "tailbiting" else zeros
    inputs = np.hstack([before, bits, zeros] if mode == "terminated" else [before, bits])
    steps = inputs.shape[1] - memory
    outputs = [
        sum(inputs[:, memory - age :][:, :steps] for age in range(code.k) if abs(poly) >> age & 1)
        + (poly < 0)
        for poly in code.polys
    ]
    return (np.stack(outputs, -1).reshape(len(bits), -1) % 2)[:, kept(code, steps)].astype(np.uint8)


def correlation(code, bits, soft, mode):
    return np.sum((2.0 * encode(code, bits, mode) - 1) * soft, axis=1)


def best_correlation(code, count, soft, mode):
    messages = np.array(list(itertools.product((0, 1), repeat=count)), np.uint8)
    return (soft.astype(float) @ (2.0 * encode(code, messages, mode) - 1).T).max(axis=1)


def viterbi(code, soft, steps):
    """Exact, on a batch of streams that begin in state 0, with traceback over all of each."""
    states, outputs = 2 ** (code.k - 1), len(code.polys)
    symbols = np.zeros((steps * outputs, len(soft)), np.float32)
    symbols[kept(code, steps)] = soft.T
    signs = np.float32(
        [
            [2 * ((abs(poly) & register).bit_count() + (poly < 0) & 1) - 1 for poly in code.polys]
            for register in range(2 * states)
        ]
    )
    metrics = np.full((states, len(soft)), -np.inf, np.float32)
    metrics[0] = 0
    forgotten = np.empty((steps, states, len(soft)), bool)
    for step, received in enumerate(symbols.reshape(steps, outputs, -1)):
        low, high = np.split(metrics.repeat(2, axis=0) + signs @ received, 2)
        forgotten[step] = high > low
        metrics = np.maximum(low, high)
    bits = np.empty((len(soft), steps), np.uint8)
    state = metrics.argmax(axis=0)
    for step in reversed(range(steps)):
        bits[:, step] = state & 1
        state = state >> 1 | forgotten[step, state, np.arange(len(soft))] * (states // 2)
    return bits


def transmit(code, shape, ebn0, seed=0, mode="streaming"):
    """Random bits and their soft bits."""
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, shape, np.uint8)
    return bits, bpsk(mldecode.encode(code, bits, mode), ebn0, code.rate, rng)


@st.composite
def codes(draw, longest=9):
    """Any code, catastrophic ones and those with idle delays included."""
    k, outputs = draw(st.integers(2, longest)), draw(st.sampled_from([2, 2, 2, 3, 4, 5, 8]))
    polys = [
        draw(st.integers(1, 2**k - 1)) * draw(st.sampled_from([1, -1])) for _ in range(outputs)
    ]
    columns = draw(st.lists(st.integers(1, 2**outputs - 1), max_size=4))
    assume(not columns or sum(column.bit_count() for column in columns) > len(columns))
    rows = [[column >> row & 1 for column in columns] for row in range(outputs)]
    return mldecode.conv_code(k, polys, rows if columns else None)
