# SPDX-License-Identifier: GPL-3.0-or-later
"""The soft detectors that work in floats, and the vectors that they leave to double precision."""

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given
from hypothesis import strategies as st

from support.mimo import Exhaustive, bits_of, gaussian, random_link, send

SEEDS = st.integers(0, 2**32 - 1)
# Streams and points, with few enough vectors to try them all.
LINKS = st.sampled_from(
    [(transmit, name) for transmit in (1, 2, 3, 4) for name in ("bpsk", "qpsk")]
    + [(1, "256qam"), (1, "64qam"), (2, "64qam"), (2, "16qam"), (3, "16qam"), (2, "8psk")]
)


def assert_exact(found, exhaustive, noise, clip=np.inf):
    expected = exhaustive.ratios(noise)
    # A float's rounding error is relative to the largest distances that a vector's ratios hold.
    scale = abs(expected).max(1, keepdims=True) + exhaustive.least[:, None] / noise
    assert (abs(found.soft - expected.clip(-clip, clip)) <= 2e-5 * scale).all()
    assert (
        exhaustive.distance_of(found.symbols) - exhaustive.least <= 2e-5 * scale.T * noise
    ).all()
    assert found.certified.all()


def relabelled(points, rng):
    """The same grid, with each axis labelled at random and the bits in any order."""
    bits = len(points).bit_length() - 1
    side = 1 << bits // 2
    grid = points.reshape(-1, side)
    grid = grid[rng.permutation(len(grid))][:, rng.permutation(side)]
    return grid.reshape((2,) * bits).transpose(rng.permutation(bits)).ravel()


def with_a_mixed_last_bit(points):
    """Adding the first bit makes the last depend on both axes, which no float kernel takes."""
    labels = np.arange(len(points))
    return points[labels ^ (labels >= max(2, len(points) // 2))]


@given(
    link=LINKS,
    receive=st.integers(1, 5),
    snr=st.floats(-10, 40),
    gain=st.sampled_from([1, 1, 1e-30, 1e-18, 1e-7, 1e9, 1e19, 1e30]),
    clip=st.sampled_from([0.5, 12, np.inf]),
    layout=st.sampled_from(["gray", "relabelled", "turned", "shuffled"]),
    seed=SEEDS,
)
def test_ratios_and_symbols_are_those_of_exhaustive_search(
    link, receive, snr, gain, clip, layout, seed
):
    rng = np.random.default_rng(seed)
    points = mldecode.constellation_points(link[1])
    points = {
        "gray": points,
        "relabelled": relabelled(points, rng),
        "turned": points * (2 - 1j) + 0.5j,
        "shuffled": rng.permutation(points),
    }[layout]
    channels, received, noise = random_link(link[0], receive, points, snr, 11, seed)
    channels, received, noise = (
        channels * np.float32(gain),
        received * np.float32(gain),
        noise * gain**2,
    )
    found = mldecode.detect_soft(channels, received, points, noise, clip=clip, full_output=True)
    assert_exact(found, Exhaustive(channels, received, points), noise, clip)


@pytest.mark.parametrize(("transmit", "name"), [(2, "256qam"), (3, "64qam"), (4, "16qam")])
def test_the_largest_grids_are_exact_too(transmit, name):
    channels, received, noise = random_link(transmit, transmit, name, 22, 5)
    exhaustive = Exhaustive(channels, received, name)
    for clip in (12, np.inf):
        found = mldecode.detect_soft(channels, received, name, noise, clip=clip, full_output=True)
        assert_exact(found, exhaustive, noise, clip)


@given(link=LINKS, seed=SEEDS)
def test_degenerate_channels_and_vectors_are_exact(link, seed):
    transmit, name = link
    rng = np.random.default_rng(seed)
    channels = gaussian(rng, 9, transmit, transmit).astype(np.complex64)
    channels[0, :, -1] = channels[0, :, 0]
    channels[1, :, -1] = 1j * channels[1, :, 0] + 1e-5 * channels[1, :, -1]
    channels[2, :, 0] = channels[3, 0] = channels[4] = 0
    channels[5, :, 0] *= 1e-9
    _, received = send(channels, name, 0.01, rng)
    received[6] = 0
    received[7] *= 30
    received[8] *= 1e7
    found = mldecode.detect_soft(channels, received, name, 0.01, full_output=True)
    exhaustive = Exhaustive(channels, received, name)
    assert_exact(found, exhaustive, 0.01)
    assert np.allclose(found.soft[8], exhaustive.ratios(0.01)[8], rtol=1e-4)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(
    ("transmit", "receive", "name"),
    [
        (1, 4, "256qam"),
        (2, 2, "qpsk"),
        (2, 3, "64qam"),
        (2, 1, "bpsk"),
        (3, 3, "16qam"),
        (4, 4, "qpsk"),
    ],
)
def test_every_instruction_set_is_exact(transmit, receive, name):
    channels, received, noise = random_link(transmit, receive, name, 15, 83)
    found = mldecode.detect_soft(channels, received, name, noise, full_output=True)
    assert_exact(found, Exhaustive(channels, received, name), noise)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("algorithm", ["auto", "zf", "mmse"])
@pytest.mark.parametrize("transmit", [1, 2, 3, 4])
def test_nan_and_infinity_erase_their_own_vectors_only(transmit, algorithm):
    channels, received, noise = random_link(transmit, 4, "16qam", 15, 140)
    link = channels, received, "16qam", noise, algorithm
    expected = mldecode.detect_soft(*link, clip=9, full_output=True)
    received[0, 3] = channels[63, 0, 0] = np.nan
    received[64, 0] = channels[65, 3, -1] = channels[139, 1, 0] = np.inf
    found = mldecode.detect_soft(*link, clip=9, full_output=True)
    for name in ("soft", "symbols", "work", "certified"):
        getattr(expected, name)[[0, 63, 64, 65, 139]] = 0
        assert np.array_equal(getattr(found, name), getattr(expected, name))


@given(
    link=LINKS,
    receive=st.integers(1, 5),
    algorithm=st.sampled_from(["zf", "mmse"]),
    offset=st.sampled_from([0, 0.5j]),
    seed=SEEDS,
)
def test_linear_detectors_agree_with_those_for_any_labels(link, receive, algorithm, offset, seed):
    transmit, name = link
    points = mldecode.constellation_points(name) + offset
    channels, received, noise = random_link(transmit, receive, points, 12, 11, seed)
    channels[0, :, -1] = channels[0, :, 0]
    found = mldecode.detect_soft(channels, received, points, noise, algorithm, full_output=True)
    mixed = with_a_mixed_last_bit(points)
    general = mldecode.detect_soft(channels, received, mixed, noise, algorithm)
    ours, theirs = (soft.reshape(11, transmit, -1)[..., :-1] for soft in (found.soft, general))
    assert np.allclose(ours, theirs, rtol=1e-4, atol=1e-3)
    sure = abs(found.soft) > 1e-3
    bits = bits_of(found.symbols, found.soft.shape[1] // transmit)
    assert np.array_equal(bits[sure], found.soft[sure] > 0)


@given(link=LINKS, shape=st.sampled_from([(4,), (5, 4), (2, 1, 4), (2, 5, 4)]), seed=SEEDS)
def test_a_variance_for_each_antenna_gives_what_whitening_does(link, shape, seed):
    transmit, name = link
    rng = np.random.default_rng(seed)
    channels, received = gaussian(rng, 5, 4, transmit), gaussian(rng, 2, 5, 4)
    variances = 10 ** rng.uniform(-1.5, 1.5, shape)
    white = channels / variances[..., None] ** 0.5, received / variances**0.5
    for algorithm in ("auto", "zf", "mmse"):
        soft = mldecode.detect_soft(
            channels, received, name, variances, algorithm, per_antenna=True
        )
        expected = mldecode.detect_soft(*white, name, 1, algorithm)
        assert np.allclose(soft, expected, rtol=1e-4, atol=1e-3)
    found = mldecode.detect(channels, received, name, noise_variance=variances, per_antenna=True)
    assert np.array_equal(found.symbols, mldecode.detect(*white, name).symbols)


def test_two_streams_cost_the_same_on_any_input_unless_max_work_forbids():
    channels, received, noise = random_link(2, 2, "64qam", 0, 20)
    link = channels, received, "64qam", noise
    assert (mldecode.detect_soft(*link, full_output=True).work == 128).all()
    assert (mldecode.detect_soft(*link, max_work=50, full_output=True).work <= 50).all()


def test_a_sphere_too_full_to_list_gives_the_depth_first_searchs_ratios():
    points = mldecode.constellation_points("64qam")
    channels, received, noise = random_link(4, 4, points, 5, 6)
    ours = mldecode.detect_soft(channels, received, points, noise)
    theirs = mldecode.detect_soft(channels, received, with_a_mixed_last_bit(points), noise)
    assert np.allclose(*(soft.reshape(6, 4, 6)[..., :-1] for soft in (ours, theirs)), atol=1e-4)
