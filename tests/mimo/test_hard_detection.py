# SPDX-License-Identifier: GPL-3.0-or-later

import functools

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._native import common
from hypothesis import given
from hypothesis import strategies as st

from support.mimo import Exhaustive, gaussian, random_link, send

SEARCHES = ["auto", "sphere", "dijkstra"]
ORDERINGS = ["none", "norm", "optimal", "sorted-qr"]
IRREGULAR = (0, 1, 1.1j, -0.7 + 0.2j, 2 - 1j, -1 - 1j, 0.3 + 0.3j)
CASES = [
    (1, 1, "256qam"), (2, 2, "64qam"), (2, 4, "64qam"), (3, 3, "16qam"), (3, 5, "16qam"),
    (4, 4, "8psk"), (3, 4, "8psk"), (6, 6, "qpsk"), (9, 12, "bpsk"), (12, 12, "bpsk"),
    (4, 4, IRREGULAR), (2, 64, IRREGULAR),
]  # fmt: skip


def every_way(channels, received, constellation, noise_variance, **options):
    detect = functools.partial(mldecode.detect, channels, received, constellation, **options)
    for ordering in ORDERINGS:
        for algorithm in SEARCHES:
            yield detect(algorithm, ordering)
        yield detect("sphere", ordering, noise_variance=noise_variance)


@pytest.mark.parametrize("snr", [-3, 10, 28])
@pytest.mark.parametrize(("transmit", "receive", "constellation"), CASES)
def test_every_search_and_ordering_equals_exhaustive_search(transmit, receive, constellation, snr):
    channels, received, noise = random_link(transmit, receive, constellation, snr, 61)
    expected = Exhaustive(channels, received, constellation).symbols
    for found in every_way(channels, received, constellation, noise):
        assert np.array_equal(found.symbols, expected)
        assert found.certified.all()


def test_sixteen_antennas_equal_exhaustive_search():
    channels, received, noise = random_link(16, 16, "bpsk", 0, 6)
    expected = Exhaustive(channels, received, "bpsk").symbols
    for found in every_way(channels, received, "bpsk", noise):
        assert np.array_equal(found.symbols, expected)


def test_the_searches_agree_on_a_tree_too_large_to_try_in_full():
    channels, received, noise = random_link(8, 8, "64qam", 24, 300)
    first, *others = every_way(channels, received, "64qam", noise, max_work=10**8)
    assert all(np.array_equal(found.symbols, first.symbols) for found in others)


@pytest.mark.parametrize(("name", "constellation"), [("3x2", "64qam"), ("3x3", "16qam")])
@pytest.mark.parametrize("noise", [0.3, 0.003])
def test_measured_channels_equal_exhaustive_search(shared, name, constellation, noise):
    channels = np.load(shared / f"vectors/mimo/measured_{name}.npy")
    _, received = send(channels, constellation, noise, np.random.default_rng(1))
    pieces = [slice(start, start + 500) for start in range(0, len(channels), 500)]
    expected = [Exhaustive(channels[p], received[p], constellation).symbols for p in pieces]
    for found in every_way(channels, received, constellation, noise):
        assert np.array_equal(found.symbols, np.concatenate(expected))


@given(
    transmit=st.integers(1, 4),
    receive=st.integers(1, 5),
    columns=st.integers(2, 3),
    rows=st.integers(1, 3),
    spoilt=st.booleans(),
    snr=st.floats(-20, 50),
    seed=st.integers(0, 2**32 - 1),
)
def test_any_grid_and_any_shape_give_a_nearest_point(
    transmit, receive, columns, rows, spoilt, snr, seed
):
    rng = np.random.default_rng(seed)
    grid = np.add.outer(np.arange(columns), 1j * np.arange(rows)).ravel()
    points = rng.permutation(grid) * gaussian(rng) + gaussian(rng)
    points[0] += 0.01 * spoilt
    channels, received, noise = random_link(transmit, receive, points, snr, 9, seed)
    oracle = Exhaustive(channels, received, points)
    for found in every_way(channels, received, points, noise):
        assert found.certified.all()
        assert np.allclose(oracle.distance_of(found.symbols), oracle.least, rtol=1e-5, atol=1e-8)


def degenerate_channels(kind, rng):
    channels = gaussian(rng, 24, 3, 3)
    if kind == "equal columns":
        channels[..., 2] = channels[..., 0]
    elif kind == "rank one":
        channels[:] = 1
    elif kind == "dead transmitter":
        channels[np.arange(24), :, np.arange(24) % 3] = 0
    elif kind == "dead receiver":
        channels[np.arange(24), np.arange(24) % 3] = 0
    elif kind == "zero":
        channels[:] = 0
    elif kind == "scaled columns":
        channels *= [1e3, 1e-6, 1]
    elif kind == "scaled rows":
        channels *= [[1e-8], [1e3], [1]]
    elif kind == "permutation":
        channels[:] = np.eye(3)[[2, 0, 1]]
    elif kind == "one receiver":
        channels = channels[:, :1]
    return channels.astype(np.complex64)


@pytest.mark.parametrize("constellation", ["16qam", "8psk"])
@pytest.mark.parametrize(
    "kind",
    ["equal columns", "rank one", "dead transmitter", "dead receiver", "zero", "scaled columns",
     "scaled rows", "permutation", "one receiver"],
)  # fmt: skip
def test_degenerate_channels_give_a_nearest_point(kind, constellation):
    rng = np.random.default_rng(2)
    channels = degenerate_channels(kind, rng)
    _, received = send(channels, constellation, 0.1, rng)
    oracle = Exhaustive(channels, received, constellation)
    for found in every_way(channels, received, constellation, 0.1):
        assert found.certified.all()
        assert np.allclose(oracle.distance_of(found.symbols), oracle.least, rtol=1e-6)
    soft = mldecode.detect_soft(channels, received, constellation, 0.1)
    assert np.allclose(soft, oracle.ratios(0.1), rtol=1e-3, atol=2e-3)
    for algorithm in ("zf", "mmse"):
        assert np.isfinite(
            mldecode.detect_soft(channels, received, constellation, 0.1, algorithm)
        ).all()


def test_a_dead_channel_costs_one_descent():
    received = gaussian(np.random.default_rng(3), 4, 16)
    for found in every_way(np.zeros((16, 16)), received, "256qam", 1.0):
        assert found.certified.all()
        assert (found.work == 32).all()


@pytest.mark.parametrize("gain", [2.0**-100, 2.0**-13, 2.0**13, 2.0**100])
def test_gain_changes_no_decision(gain):
    channels, received, noise = random_link(4, 4, "16qam", 12, 100)
    expected = mldecode.detect(channels, received, "16qam").symbols
    for found in every_way(gain * channels, gain * received, "16qam", noise * gain**2):
        assert np.array_equal(found.symbols, expected)
        assert found.certified.all()


@pytest.mark.parametrize("max_work", [1, 7, 33, 2000])
@pytest.mark.parametrize("constellation", ["64qam", "16psk"])
def test_max_work_bounds_a_hopeless_search(constellation, max_work):
    channels, received, noise = random_link(16, 4, constellation, 10, 5)
    points = mldecode.constellation_points(constellation)
    for found in every_way(channels, received, constellation, noise, max_work=max_work):
        assert (found.work <= max_work).all()
        assert not found.certified.any()
        assert (found.symbols < len(points)).all()


@pytest.mark.parametrize("max_work", [1, 8, 20, 50])
def test_a_search_cut_short_is_no_worse_than_cancellation_and_says_so(max_work):
    channels, received, noise = random_link(4, 4, "8psk", 8, 100)
    oracle = Exhaustive(channels, received, "8psk")
    greedy = mldecode.detect(channels, received, "8psk", max_work=1).symbols
    for algorithm in SEARCHES:
        found = mldecode.detect(
            channels, received, "8psk", algorithm, noise_variance=noise, max_work=max_work
        )
        assert np.array_equal(found.symbols[found.certified], oracle.symbols[found.certified])
        assert (oracle.distance_of(found.symbols) <= oracle.distance_of(greedy)).all()


@pytest.mark.parametrize("max_work", range(2, 60, 5))
def test_certified_means_exact_at_any_limit(max_work):
    channels, received, noise = random_link(5, 5, "qpsk", 4, 200)
    expected = Exhaustive(channels, received, "qpsk").symbols
    for found in every_way(channels, received, "qpsk", noise, max_work=max_work):
        assert np.array_equal(found.symbols[found.certified], expected[found.certified])


def test_one_node_of_work_still_decodes_a_clean_signal():
    rng = np.random.default_rng(4)
    channels = gaussian(rng, 20, 5, 4)
    sent, received = send(channels, "64qam", 0, rng)
    for found in every_way(channels, received, "64qam", 0, max_work=1):
        assert np.array_equal(found.symbols, sent)


@pytest.mark.parametrize("algorithm", [*SEARCHES, "zf", "mmse"])
@pytest.mark.parametrize("poison", [np.nan, np.inf])
def test_a_nan_spoils_its_own_vector_only(algorithm, poison):
    channels, received, noise = random_link(4, 4, "16qam", 20, 30)
    clean = mldecode.detect(channels, received, "16qam", algorithm, noise_variance=noise)
    channels[3, 1, 2] = received[15, 3] = channels[23, 0, 0] = poison
    found = mldecode.detect(channels, received, "16qam", algorithm, noise_variance=noise)
    spoilt = np.isin(np.arange(30), [3, 15, 23])
    assert np.array_equal(found.symbols[~spoilt], clean.symbols[~spoilt])
    assert np.array_equal(found.certified, clean.certified & ~spoilt)
    assert not found.symbols[spoilt].any()


@given(seed=st.integers(0, 2**32 - 1), ordering=st.sampled_from(ORDERINGS))
def test_any_floats_at_all_give_valid_output(seed, ordering):
    rng = np.random.default_rng(seed)

    def wild(*shape):
        values = rng.integers(2**32, size=(*shape, 2), dtype=np.uint32) * (
            rng.random((*shape, 2)) < 0.7
        )
        return values.view(np.complex64)[..., 0]

    transmit, receive = rng.integers(1, 9, 2)
    channels, received = wild(10, receive, transmit), wild(10, receive)
    for name in ("qpsk", "8psk"):
        points = mldecode.constellation_points(name) * 10.0 ** rng.integers(-37, 37)
        for algorithm in [*SEARCHES, "zf", "mmse"]:
            arguments = dict(algorithm=algorithm, ordering=ordering, noise_variance=1, max_work=300)  # noqa: C408
            found = mldecode.detect(channels, received, points, **arguments)
            assert (found.symbols < len(points)).all()
            if algorithm != "dijkstra":
                found = mldecode.detect_soft(
                    channels, received, points, full_output=True, **arguments
                )
                assert np.isfinite(found.soft).all()


@given(seed=st.integers(0, 2**32 - 1), longest=st.integers(1, 30))
def test_runs_of_one_channel_equal_exhaustive_search(seed, longest):
    rng = np.random.default_rng(seed)
    channels = np.repeat(gaussian(rng, 8, 3, 3), rng.integers(1, longest + 1, 8), axis=0)
    channels = channels.astype(np.complex64)
    _, received = send(channels, "qpsk", 0.5, rng)
    expected = Exhaustive(channels, received, "qpsk").symbols
    assert np.array_equal(mldecode.detect(channels, received, "qpsk").symbols, expected)


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_instruction_sets_and_threads_give_the_same_result(instruction_set, ordering):
    channels, received, noise = random_link(7, 8, "qpsk", 7, 603)

    def results(threads):
        hard = mldecode.detect(channels, received, "qpsk", ordering=ordering, threads=threads)
        soft = mldecode.detect_soft(
            channels, received, "qpsk", noise, ordering=ordering, clip=2, threads=threads
        )
        return np.column_stack([hard.symbols, hard.work, soft])

    found = results(3)
    common.set_instruction_set("scalar")
    assert np.array_equal(found, results(1))
