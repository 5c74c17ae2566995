# SPDX-License-Identifier: GPL-3.0-or-later

import itertools

import numpy as np
import pytest

from gr_mldecode.formats import SAMPLES, SOFT_BITS
from gr_mldecode.inputs.sniffing import doubt_about
from support.channel import bpsk

WIDTHS = ["f32", "f16", "f64", "s8", "s16", "u8", "bits"]


def files(ebn0):
    rng = np.random.default_rng(3)
    bits = rng.integers(0, 2, 16000, np.uint8)
    soft = bpsk(bits, ebn0, 0.5, rng)
    scaled = np.clip(np.rint(40 * soft), -127, 127)
    return {
        "f32": soft,
        "s8": scaled.astype("i1"),
        "u8": (scaled + 128).astype("u1"),
        "bits": bits,
        "f64": soft.astype("f8"),
        "f16": soft.astype("f2"),
        "s16": (soft * 800).astype("i2"),
        "cs16": (soft * 800).astype("i2"),
    }


@pytest.mark.parametrize("ebn0", [0, 3, 7])
@pytest.mark.parametrize("declared", WIDTHS)
@pytest.mark.parametrize("real", WIDTHS)
def test_only_the_wrong_format_is_doubted_and_the_right_one_is_named(real, declared, ebn0):
    doubt = doubt_about(files(ebn0)[real].tobytes(), declared, list(SOFT_BITS))
    # Read as integers, float16 values keep their signs.
    if real == declared or (real, declared) == ("f16", "s16"):
        assert doubt is None
    else:
        assert f"--format {real}" in doubt


@pytest.mark.parametrize("declared", ["cf32", "cs8", "cu8"])
def test_sixteen_bit_samples_are_named(declared):
    assert "--format cs16" in doubt_about(files(3)["cs16"].tobytes(), declared, list(SAMPLES))


@pytest.mark.parametrize(
    ("name", "array"),
    [
        ("f32", files(3)["f32"] * np.repeat(np.float32([1e-4, 1e4, 0, np.nan]), 4000)),
        ("f32", np.sign(files(3)["f32"])),
        ("s8", (127 * np.sign(files(3)["f32"])).astype("i1")),
        ("s8", np.clip(120 * files(9)["f32"], -127, 127).astype("i1")),
        ("u8", 255 * files(3)["bits"]),
        ("s8", np.zeros(9000, "i1")),
    ],
)
def test_unusual_but_right_input_is_not_doubted(name, array):
    assert doubt_about(array.tobytes(), name, list(SOFT_BITS)) is None


def capture(name, noise, signal, seed):
    """Noise, and a BPSK burst at a fixed phase, at these shares of full scale."""
    rng = np.random.default_rng(seed)
    samples = noise * rng.standard_normal(32000).view(complex)
    burst = rng.choice([-signal, signal], rng.integers(1000, 16000))
    samples[-burst.size :] += burst * np.exp(1j * rng.choice([0, 0.8, 1.57]))
    parts = np.clip(samples.view(float), -1, 1)
    return {
        "cf32": parts.astype("<f4"),
        "cs16": np.rint(32767 * parts).astype("<i2"),
        "cs8": np.rint(127 * parts).astype("i1"),
        "cu8": np.rint(127.5 + 127.5 * parts).astype("u1"),
    }[name].tobytes()


@pytest.mark.parametrize("name", SAMPLES)
def test_right_samples_are_not_doubted_at_any_level(name):
    levels = itertools.product([0, 3e-4, 2e-3, 0.02, 0.1, 0.4], [0.004, 0.03, 0.2, 0.7], range(3))
    assert not [each for each in levels if doubt_about(capture(name, *each), name, list(SAMPLES))]


@pytest.mark.parametrize(("real", "declared"), list(itertools.permutations(SAMPLES, 2)))
@pytest.mark.parametrize("seed", range(3))
def test_a_quiet_band_with_a_burst_is_named(real, declared, seed):
    doubt = doubt_about(capture(real, 0.02, 0.15, seed), declared, list(SAMPLES))
    assert f"--format {real}" in doubt


@pytest.mark.parametrize("declared", ["f32", "s8", "u8", "bits"])
def test_packed_bits_are_named(declared):
    data = np.random.default_rng(0).bytes(8000)
    assert "--format packed" in doubt_about(data, declared, list(SOFT_BITS))


@pytest.mark.parametrize("length", [60000, 65536])
@pytest.mark.parametrize("name", WIDTHS[:-1])
def test_erasures_before_the_signal_are_not_doubted(name, length):
    signal = files(3)[name]
    count = length // signal.itemsize
    tiny = 1e-20 * np.resize(files(3)["f64"], count)
    fills = {"f": [0, -0.0, np.nan, 0 * tiny, tiny], "i": [0], "u": [127, 128]}
    for fill in fills[signal.dtype.kind]:
        data = np.full(count, fill, signal.dtype).tobytes() + signal.tobytes()
        assert doubt_about(data, name, list(SOFT_BITS)) is None
