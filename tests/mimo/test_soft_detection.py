# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode

from support.mimo import Exhaustive, bits_of, gaussian, random_link, send

SHUFFLED_QAM = np.random.default_rng(0).permutation(mldecode.constellation_points("16qam")) * 3j
IRREGULAR = gaussian(np.random.default_rng(1), 8)
CASES = [
    (1, 1, "256qam"), (2, 2, "64qam"), (3, 3, "16qam"), (3, 4, SHUFFLED_QAM), (3, 2, "16qam"),
    (4, 4, "8psk"), (5, 6, "qpsk"), (8, 8, "bpsk"), (3, 3, IRREGULAR),
]  # fmt: skip


@pytest.mark.parametrize("snr", [0, 22])
@pytest.mark.parametrize(("transmit", "receive", "constellation"), CASES)
def test_soft_output_equals_exhaustive_max_log_cut_to_the_clip(
    transmit, receive, constellation, snr
):
    channels, received, noise = random_link(transmit, receive, constellation, snr, 40)
    expected = Exhaustive(channels, received, constellation).ratios(noise)
    for ordering in ("none", "norm", "optimal", "sorted-qr"):
        for clip in (np.inf, 6, 0.1):
            soft = mldecode.detect_soft(
                channels, received, constellation, noise, ordering=ordering, clip=clip
            )
            assert soft.dtype == np.float32
            assert np.allclose(soft, expected.clip(-clip, clip), rtol=1e-5, atol=2e-4)


def test_soft_output_on_measured_channels_equals_exhaustive_max_log(shared):
    channels = np.load(shared / "vectors/mimo/measured_3x3.npy")
    _, received = send(channels, "16qam", 0.02, np.random.default_rng(0))
    expected = Exhaustive(channels, received, "16qam").ratios(0.02)
    assert np.allclose(mldecode.detect_soft(channels, received, "16qam", 0.02), expected, atol=2e-4)


def test_a_lower_clip_saves_work():
    channels, received, noise = random_link(4, 4, "16qam", 20, 100)
    work = [
        mldecode.detect_soft(
            channels, received, "16qam", noise, clip=clip, full_output=True
        ).work.mean()
        for clip in (2, 16, np.inf)
    ]
    assert work[0] < work[1] < work[2] < 16**4 / 30


@pytest.mark.parametrize("algorithm", ["auto", "zf", "mmse"])
@pytest.mark.parametrize("clip", [np.inf, 10])
@pytest.mark.parametrize("noise", [1e-12, 1e-40, 1e-320, 0])
def test_soft_output_stays_finite_and_right_as_the_noise_vanishes(noise, clip, algorithm):
    rng = np.random.default_rng(0)
    channels = gaussian(rng, 30, 3, 3)
    sent, received = send(channels, "16qam", 0, rng)
    soft = mldecode.detect_soft(channels, received, "16qam", noise, algorithm, clip=clip)
    assert np.isfinite(soft).all()
    assert np.array_equal(np.sign(soft), 2 * bits_of(sent, 4) - 1)


@pytest.mark.parametrize("algorithm", ["auto", "zf", "mmse"])
def test_a_nan_or_a_dead_channel_erases_its_own_bits_only(algorithm):
    channels, received, noise = random_link(2, 2, "16qam", 15, 12)
    expected = mldecode.detect_soft(channels, received, "16qam", noise, algorithm)
    received[2, 0] = channels[7, 1, 1] = np.nan
    channels[9] = expected[[2, 7, 9]] = 0
    soft = mldecode.detect_soft(channels, received, "16qam", noise, algorithm)
    assert np.array_equal(soft, expected)


@pytest.mark.parametrize("constellation", ["64qam", "16psk"])
def test_a_search_cut_short_keeps_its_signs_and_claims_no_certainty(constellation):
    channels, received, noise = random_link(8, 8, constellation, 28, 40)
    arguments = channels, received, constellation, noise
    found = mldecode.detect_soft(*arguments, max_work=8000, full_output=True)
    assert not found.certified.any()
    assert (found.work <= 8000).all()
    hard = mldecode.detect(channels, received, constellation).symbols
    assert np.array_equal(found.soft > 0, bits_of(hard, found.soft.shape[1] // 8))
    assert abs(found.soft).max() < 1e4
    with pytest.warns(RuntimeWarning, match="40 of 40 searches reached max_work=8000"):
        mldecode.detect_soft(*arguments, max_work=8000)


def test_estimated_ratios_are_no_smaller_than_the_true_ones():
    channels, received, noise = random_link(3, 4, "16qam", 30, 40)
    exact = Exhaustive(channels, received, "16qam").ratios(noise)
    found = mldecode.detect_soft(channels, received, "16qam", noise, max_work=1, full_output=True)
    assert (found.soft / exact > 0.999).all()
    assert np.isclose(found.soft, exact, rtol=1e-4).mean() > 0.3


@pytest.mark.parametrize("algorithm", ["zf", "mmse"])
@pytest.mark.parametrize("scale", [1, 3])
def test_the_linear_detectors_equal_their_textbook_formulas(algorithm, scale):
    points = scale * mldecode.constellation_points("16qam")
    channels, received, noise = random_link(3, 4, points, 8, 50)
    ridge = noise / scale**2 if algorithm == "mmse" else 0
    adjoint = channels.astype(complex).conj().transpose(0, 2, 1)
    filters = np.linalg.inv(adjoint @ channels + ridge * np.eye(3)) @ adjoint
    through = filters @ channels
    gain = np.einsum("ntt->nt", through).real
    interference = scale**2 * ((abs(through) ** 2).sum(2) - gain**2)
    variance = (interference + noise * (abs(filters) ** 2).sum(2)) / gain**2
    estimate = np.einsum("ntr,nr->nt", filters, received) / gain
    cost = abs(estimate[..., None] - points) ** 2 / variance[..., None]
    ones = bits_of(np.arange(16)[:, None], 4).T == 1
    ratios = np.stack([cost[..., ~one].min(2) - cost[..., one].min(2) for one in ones], axis=2)

    found = mldecode.detect(channels, received, points, algorithm, noise_variance=noise)
    assert np.array_equal(found.symbols, cost.argmin(2))
    assert not found.certified.any()
    soft = mldecode.detect_soft(channels, received, points, noise, algorithm)
    assert np.allclose(soft, ratios.reshape(50, 12), rtol=1e-4, atol=1e-4)
