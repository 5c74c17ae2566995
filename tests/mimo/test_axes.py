# SPDX-License-Identifier: GPL-3.0-or-later
"""Leading axes, and a noise variance for each vector."""

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes


def gaussian(rng, *shape):
    return rng.standard_normal((*shape, 2)) @ [1, 1j]


@given(
    shapes=mutually_broadcastable_shapes(num_shapes=2, max_dims=3, max_side=3, min_side=0),
    algorithm=st.sampled_from(["auto", "sphere", "mmse", "zf"]),
    shared_axes=st.integers(0, 3),
)
def test_each_vector_gets_what_it_would_get_alone(shapes, algorithm, shared_axes):
    rng = np.random.default_rng(0)
    stack, vectors = shapes.input_shapes
    shape = () if (stack, vectors) == ((1,), ()) else shapes.result_shape
    channel, received = gaussian(rng, *stack, 3, 2), gaussian(rng, *vectors, 3)
    variance = rng.uniform(0.05, 2, shape[shared_axes:])
    options = {"algorithm": algorithm, "clip": 6, "full_output": True}
    found = mldecode.detect_soft(channel, received, "16qam", variance, **options)
    hard = mldecode.detect(channel, received, "16qam", algorithm, noise_variance=variance)
    assert (found.soft.shape, hard.symbols.shape) == ((*shape, 8), (*shape, 2))
    assert found.work.shape == found.certified.shape == shape
    for at in np.ndindex(shape):
        alone = mldecode.detect_soft(
            np.broadcast_to(channel, (*shape, 3, 2))[at] if shape else channel.reshape(3, 2),
            np.broadcast_to(received, (*shape, 3))[at],
            "16qam",
            float(np.broadcast_to(variance, shape)[at]),
            **options,
        )
        assert np.array_equal(found.soft[at], alone.soft)
        assert np.array_equal(hard.symbols[at], alone.symbols)
        assert (found.work[at], found.certified[at]) == (alone.work, alone.certified)


def test_ratios_are_differences_of_distances_over_each_vectors_variance():
    rng = np.random.default_rng(1)
    channel, received = gaussian(rng, 50, 2, 1), gaussian(rng, 100, 50, 2)
    variance = rng.uniform(0.1, 10, (100, 50))
    zero, one = (
        (abs(received - channel[..., 0] * point) ** 2).sum(-1)
        for point in mldecode.constellation_points("bpsk")
    )
    soft = mldecode.detect_soft(channel, received, "bpsk", variance, threads=3)
    assert np.allclose(soft[..., 0], (zero - one) / variance, atol=1e-3)


@pytest.mark.parametrize("subcarriers", [3, 52, 1100])
def test_channels_and_variances_that_repeat_give_what_their_copies_give(subcarriers):
    rng = np.random.default_rng(3)
    shape = 2, 3000 // subcarriers, subcarriers
    channel, received = gaussian(rng, subcarriers, 2, 2), gaussian(rng, *shape, 2)
    variance = rng.uniform(0.1, 1, (shape[1], 1))
    copies = (
        np.broadcast_to(channel, (*shape, 2, 2)).copy(),
        np.broadcast_to(variance, shape).copy(),
    )
    assert np.array_equal(
        mldecode.detect_soft(channel, received, "qpsk", variance, threads=3),
        mldecode.detect_soft(copies[0], received, "qpsk", copies[1]),
    )


@pytest.mark.parametrize("variance", [0.1, np.full(6, 0.1)])
def test_a_subcarriers_channel_is_factored_for_its_first_symbol_only(variance):
    rng = np.random.default_rng(2)
    channel, received = gaussian(rng, 6, 2, 2), gaussian(rng, 4, 6, 2)
    found = mldecode.detect(
        channel, received, "qpsk", "sphere", noise_variance=variance, counters=True
    )
    assert found.counts.preprocessing[0].all()
    assert not found.counts.preprocessing[1:].any()


@pytest.mark.parametrize(
    ("variance", "message"),
    [
        (np.ones(4), r"leading axes \(4, 3\), not float64 of shape \(4,\)"),
        (np.ones((1, 4, 3)), "broadcast"),
        (np.ones(2), "pass per_antenna=True"),
        ([1, 1j, 1], "real numbers"),
        ([1, -2, 1], "at least 0, not -2"),
        ([1, np.nan, 1], "finite"),
    ],
)
def test_variances_that_do_not_fit_are_refused(variance, message):
    with pytest.raises(ValueError, match=message):
        mldecode.detect_soft(np.eye(2), np.ones((4, 3, 2)), "qpsk", variance)


@pytest.mark.parametrize(
    ("variance", "message"),
    [(np.ones(3), r"axes and antennas \(4, 3, 2\), not float64"), ([1, 0], "above 0, not 0")],
)
def test_antenna_variances_that_do_not_fit_are_refused(variance, message):
    with pytest.raises(ValueError, match=message):
        mldecode.detect_soft(np.eye(2), np.ones((4, 3, 2)), "qpsk", variance, per_antenna=True)
