# SPDX-License-Identifier: GPL-3.0-or-later
"""Ctrl-C stops every array function. Left alone, each call here takes seconds at the least."""

import signal
import time
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest
from gnuradio import mldecode

ENDLESS = 2**62
# A sanitizer or an emulator stretches the time between two looks for a signal.
pytestmark = pytest.mark.measures_memory


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape, np.float32)


def conv(code, shape, *arguments, **options):
    return lambda: partial(
        mldecode.decode, mldecode.conv_code(*code), noise(*shape), *arguments, **options
    )


def beyond_bits(function, shape, *arguments):
    return lambda: partial(function, mldecode.conv_code(*K16), noise(*shape), *arguments)


def block(name, words, algorithm, **options):
    def prepare():
        code = mldecode.block_code(name)
        return partial(
            mldecode.decode, code, noise(words, code.n), algorithm, max_work=ENDLESS, **options
        )

    return prepare


def mimo(function, vectors, *arguments, points="256qam", **options):
    def prepare():
        # Two equal columns, and a vector far outside the constellation, leave little to prune.
        channel = noise(16, 32).view(np.complex64)
        channel[:, 1] = channel[:, 0]
        received = 30 * noise(vectors, 32).view(np.complex64)
        return partial(
            function, channel, received, points, *arguments, **{"max_work": ENDLESS, **options}
        )

    return prepare


def frames_too_weak(threads):
    def prepare():
        code_bits = mldecode.ccsds_frame("ccsds", [bytes([n] * 223) for n in range(24)])
        # The search gives up early on a signal that is weaker still.
        soft = 2.0 * code_bits - 1 + 0.96 * noise(code_bits.size)
        return partial(mldecode.ccsds_deframe, "ccsds", soft, max_work=1 << 24, threads=threads)

    return prepare


K16 = (16, [0o152711, 0o126723])
CALLS = {
    "full-stream": conv(K16, [4_000_000], "full"),
    "full-stream-threads": conv(K16, [4_000_000], "full", threads=3),
    "full-frame": conv(K16, [2_000_000], "full", "terminated"),
    "full-tailbiting": conv(K16, [2000], "full", "tailbiting", max_work=ENDLESS),
    "frames-threads": conv(K16, [50, 40_000], "full", "truncated", threads=3),
    "lazy-stream": conv(K16, [400_000], "lazy"),
    "lazy-frame": conv(K16, [8000], "lazy", "truncated", max_work=2**20),
    "sequential-stream": conv(["wspr"], [1_000_000], "sequential"),
    "sync": conv(K16, [1_000_000], sync=True),
    "soft-stream": beyond_bits(mldecode.decode_soft, [2_000_000]),
    "soft-tailbiting": beyond_bits(mldecode.decode_soft, [2000], "tailbiting"),
    "list-tailbiting": beyond_bits(mldecode.decode_list, [600], 100, "tailbiting"),
    "auto": block("ebch-256-131", 1, "auto", exact=True),
    "a-star": block("ebch-256-131", 1, "a-star"),
    "a-star-threads": block("ebch-256-131", 40, "a-star", threads=3),
    "block-list": lambda: partial(
        mldecode.decode_list, "ebch-128-64", noise(100, 128), 65536, max_work=ENDLESS
    ),
    "osd": block("ebch-256-131", 1, "osd", order=12),
    "dorsch": block("ebch-256-131", 1, "dorsch"),
    "chase": block("ebch-256-131", 1, "chase", positions=30),
    "erasure-masks": block("ebch-256-131", 1, "erasure-masks", masks=10000, errors=4),
    "hartmann-rudolph": block("ebch-256-131", 1, "hartmann-rudolph"),
    "sphere": block("polar-256-128", 1, "sphere"),
    "trellis": block("ebch-64-45", 1000, "trellis"),
    "mimo": mimo(mldecode.detect, 1),
    "mimo-threads": mimo(mldecode.detect, 600, threads=3),
    "mimo-points": mimo(mldecode.detect, 1, points=np.exp(2j * np.pi * np.arange(64) / 64)),
    "mimo-sphere": mimo(mldecode.detect, 1, "sphere", noise_variance=1e6),
    "mimo-dijkstra": mimo(mldecode.detect, 100, "dijkstra"),
    "mimo-soft": mimo(mldecode.detect_soft, 1, 1.0),
    "ccsds-search": frames_too_weak(1),
    "ccsds-search-threads": frames_too_weak(3),
    # Zeros that nobody writes to take no memory.
    "wifi": lambda: partial(mldecode.ieee80211b_receive, np.zeros(1 << 28, np.complex64), 11e6),
    "ccsds-silence": lambda: partial(mldecode.ccsds_deframe, "ccsds", np.zeros(1 << 30, "f4")),
}


@contextmanager
def signal_after(seconds, handler):
    """Counts processor time, so that a busy machine changes nothing."""
    before = signal.signal(signal.SIGPROF, handler)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


@pytest.mark.parametrize("prepare", CALLS.values(), ids=CALLS)
def test_ctrl_c_stops_a_long_call_within_a_second(prepare):
    call, began = prepare(), time.process_time()
    with signal_after(0.1, signal.default_int_handler), pytest.raises(KeyboardInterrupt):
        call()
    assert time.process_time() - began < 1.1


def test_a_handler_that_returns_may_decode_and_changes_no_bit():
    code, soft, inner = mldecode.conv_code(*K16), noise(70_000), []
    expected = mldecode.decode(code, soft, "full").bits
    with signal_after(0.01, lambda *_: inner.append(mldecode.decode(code, soft[:100], "full"))):
        assert np.array_equal(mldecode.decode(code, soft, "full", threads=2).bits, expected)
    assert len(inner) == 1
