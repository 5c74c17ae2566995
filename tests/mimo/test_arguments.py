# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import digital, mldecode
from hypothesis import given
from hypothesis import strategies as st

from support.mimo import Exhaustive, bits_of, random_link

NAMES = {"bpsk": 2, "qpsk": 4, "8psk": 8, "16psk": 16, "16qam": 16, "64qam": 64, "256qam": 256}
OBJECTS = {
    "bpsk": digital.constellation_bpsk,
    "qpsk": digital.constellation_qpsk,
    "dqpsk": digital.constellation_dqpsk,
    "8psk": digital.constellation_8psk,
    "16qam": digital.constellation_16qam,
    "qam": lambda: digital.qam_constellation(16),
    "gray qam": lambda: digital.qam_constellation(64, False, "gray"),
    "mapped psk": lambda: digital.psk_constellation(8),
    "base": lambda: digital.constellation_qpsk().base(),
}


@pytest.mark.parametrize(("name", "size"), NAMES.items())
def test_named_constellations_are_gray_coded_with_unit_energy(name, size):
    points = mldecode.constellation_points(name)
    assert points.shape == (size,)
    assert np.mean(abs(points) ** 2) == pytest.approx(1)
    gaps = abs(points[:, None] - points) + 9 * np.eye(size)
    assert all(int(a ^ b).bit_count() == 1 for a, b in np.argwhere(gaps < 1.001 * gaps.min()))


def test_the_named_points_stay_where_they_are():
    assert mldecode.constellation_points("bpsk").tolist() == [-1, 1]
    qam = mldecode.constellation_points("QAM-16") * np.sqrt(10)
    assert np.allclose(qam[[0, 1, 2, 7, 8]], [-3 - 3j, -3 - 1j, -3 + 3j, -1 + 1j, 3 - 3j])
    assert np.allclose(mldecode.constellation_points("8-PSK")[[0, 3, 6]], [1, 1j, -1])


@given(
    name=st.text(max_size=12) | st.from_regex(r"(qam|psk)?-?[0-9]{0,30}(qam|psk)?", fullmatch=True)
)
def test_any_name_gives_points_or_the_choices(name):
    try:
        outcome = len(mldecode.constellation_points(name)) in NAMES.values()
    except ValueError as error:
        outcome = "'16qam'" in str(error)
    assert outcome


@pytest.mark.parametrize("kind", OBJECTS)
def test_gnuradio_constellations_keep_their_points_and_their_soft_decoders_bits(kind):
    constellation = OBJECTS[kind]()
    points = np.array(constellation.points())
    found = mldecode.detect([[1]], points[:, None], constellation)
    assert found.symbols.ravel().tolist() == list(range(len(points)))
    theirs = [constellation.calc_soft_dec(point, 0.05) for point in points]
    ours = mldecode.detect_soft([[1]], points[:, None], constellation, 0.05)
    assert np.array_equal(np.sign(ours), np.sign(theirs))


def test_a_symbol_map_that_is_not_its_own_inverse_labels_the_points():
    labels = [1, 2, 3, 0]
    constellation = digital.constellation_calcdist([1, 1j, -1, -1j], labels, 4, 1)
    channels, received, noise = random_link(2, 2, constellation, 5, 20)
    expected = Exhaustive(channels, received, constellation).ratios(noise, labels)
    soft = mldecode.detect_soft(channels, received, constellation, noise)
    assert np.allclose(soft, expected, atol=1e-4)


@pytest.mark.parametrize(
    ("points", "levels"),
    [
        (np.random.default_rng(0).permutation(mldecode.constellation_points("256qam")) * 1e-3, 2),
        (mldecode.constellation_points("64qam") * np.exp(0.3j) + 0.5, 2),
        (digital.constellation_16qam(), 2),
        (digital.qam_constellation(256), 2),
        ([1, 1j, -1, -1j], 2),
        ([0, 1, 1j, 1 + 1.001j], 1),
        ([0, 1, 1, 1j], 1),
        ("8psk", 1),
    ],
)
def test_grids_however_they_lie_get_the_real_tree(points, levels):
    sent = mldecode.constellation_points(points)[[1, 0, 1]]
    assert mldecode.detect(np.eye(3), sent, points, "dijkstra").work == 3 * levels


def test_one_vector_gives_scalars_and_none_gives_empty_arrays():
    found = mldecode.detect([[1, 0], [0, 1]], [1, -1], "bpsk")
    assert found.symbols.tolist() == [1, 0]
    assert (type(found.work), found.certified) == (np.int64, True)
    assert mldecode.detect_soft(np.eye(2), [1, -1], "bpsk", 2).tolist() == [2, -2]
    assert mldecode.detect(np.eye(2), np.empty((0, 2)), "qpsk").symbols.shape == (0, 2)
    assert mldecode.detect_soft(np.empty((0, 2, 2)), np.empty((0, 2)), "qpsk", 1).shape == (0, 4)


def test_strides_dtypes_and_one_shared_channel_are_taken():
    channels, received, _ = random_link(2, 3, "16qam", 15, 40)
    expected = Exhaustive(channels[0], received[::2], "16qam").symbols
    for channel in (np.asfortranarray(channels[0], complex), channels[:1], channels[0].tolist()):
        assert np.array_equal(mldecode.detect(channel, received[::2], "16qam").symbols, expected)
    soft = mldecode.detect_soft(channels[0], received[::2], "16qam", np.float32(0.1))
    assert np.array_equal(soft > 0, bits_of(expected, 4))


@pytest.mark.parametrize(
    ("channel", "received"),
    [((3, 2), (5, 2)), ((4, 2, 2), (5, 2)), ((2,), (5, 2)), ((5, 2, 2), (5, 3, 2))],
)
def test_shapes_that_do_not_fit_are_both_named(channel, received):
    with pytest.raises(ValueError, match="does not fit") as error:
        mldecode.detect(np.ones(channel), np.ones(received), "qpsk")
    assert str(channel) in str(error.value)
    assert str(received) in str(error.value)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"channel": np.ones((2, 17))}, "transmit antennas must be at most 16, not 17"),
        ({"channel": np.ones((2, 0))}, "transmit antennas must be at least 1"),
        ({"channel": np.ones((65, 2)), "received": np.ones(65)}, "at most 64, not 65"),
        ({"constellation": np.arange(257)}, "2 to 256 points"),
        ({"constellation": [1, np.nan]}, "must be finite"),
        ({"constellation": "17qam"}, "unknown constellation '17qam'"),
        ({"constellation": digital.constellation_calcdist([1, 2, 3, 4], [], 1, 2)}, "one sample"),
        ({"algorithm": "fast"}, "unknown algorithm 'fast'"),
        ({"algorithm": "mmse"}, "'mmse' needs noise_variance"),
        ({"ordering": None}, "ordering must be a string"),
        ({"noise_variance": -1}, "at least 0, not -1"),
        ({"noise_variance": np.nan}, "must be finite"),
        ({"noise_variance": [1, 2]}, "must be a number"),
        ({"max_work": 0}, "max_work must be at least 1"),
        ({"counters": True}, "'sphere' or 'dijkstra'"),
    ],
)
def test_bad_arguments_are_refused_by_name(change, message):
    arguments = {"channel": np.eye(2), "received": np.ones(2), "constellation": "qpsk"}
    with pytest.raises(ValueError, match=message):
        mldecode.detect(**arguments | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"constellation": [0, 1, 2]}, "2, 4, 8, ... or 256 points, not 3"),
        ({"clip": 0}, "clip must be above 0"),
        ({"clip": np.nan}, "clip must be above 0"),
        ({"algorithm": "dijkstra"}, "not 'dijkstra'"),
        ({"noise_variance": None}, "soft output needs noise_variance"),
    ],
)
def test_bad_soft_arguments_are_refused_by_name(change, message):
    with pytest.raises(ValueError, match=message):
        mldecode.detect_soft(
            np.eye(2), [1, 1], **{"constellation": "qpsk", "noise_variance": 1} | change
        )
