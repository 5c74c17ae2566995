# SPDX-License-Identifier: GPL-3.0-or-later
"""Values that are not plain soft bits decode as what they are, or get one warning."""

import itertools
import warnings

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._inputs import as_soft_bits
from gnuradio.mldecode._soft.stream import SoftBitStream
from hypothesis import given
from hypothesis import strategies as st

pytestmark = pytest.mark.filterwarnings("error")


def noise(shape, sigma=0.35, seed=2):
    return sigma * np.random.default_rng(seed).standard_normal(shape)


def noisy(sent):
    return 2.0 * sent - 1 + noise(sent.shape)


def quantised(sent, gain, top, dtype):
    return np.clip(np.rint(gain * noisy(sent) + top / 2), 0, top).astype(dtype)


def qpsk(sent):
    return noisy(sent).view(complex)


def bpsk(sent):
    return noisy(sent) + 1j * noise(sent.shape, seed=3)


def pairs(symbols):
    return np.stack([symbols.real, symbols.imag], -1)


PLAIN = {
    "bool": lambda sent: sent.astype(bool),
    "hard uint8": lambda sent: sent,
    "hard int8": lambda sent: sent.astype(np.int8),
    "hard int64": lambda sent: sent.astype(int),
    "hard floats": lambda sent: sent.astype(np.float32),
    "0 and 255": lambda sent: 255 * sent,
    "bytes": lambda sent: quantised(sent, 50, 255, np.uint8),
    "quiet bytes": lambda sent: quantised(sent, 6, 255, np.uint8),
    "clipped bytes": lambda sent: quantised(sent, 400, 255, np.uint8),
    "bytes in int64": lambda sent: quantised(sent, 50, 255, int),
    "bytes in floats": lambda sent: quantised(sent, 50, 255, np.float32),
    "bytes in uint16": lambda sent: quantised(sent, 50, 255, np.uint16),
    "uint16": lambda sent: quantised(sent, 5000, 65535, np.uint16),
    "three bits": lambda sent: quantised(sent, 2.5, 7, np.uint8),
    "three bits in int8": lambda sent: quantised(sent, 3.5, 7, np.int8),
    "three bits in floats": lambda sent: quantised(sent, 2.5, 7, float),
    "four bits": lambda sent: quantised(sent, 5, 15, np.uint8),
    "qpsk": qpsk,
    "bpsk": bpsk,
    "bpsk without q": lambda sent: noisy(sent).astype(complex),
    "qpsk pairs": lambda sent: pairs(qpsk(sent)),
    "unequal qpsk pairs": lambda sent: pairs(qpsk(sent)) * [1, 0.5],
    "bpsk pairs": lambda sent: pairs(bpsk(sent)),
    "pairs of bytes": lambda sent: quantised(sent, 50, 255, "u1").reshape(*sent.shape[:-1], -1, 2),
    "column": lambda sent: noisy(sent)[..., None],
}
# The warning's words, and whether the bits come out right all the same.
DOUBTFUL = {
    "wrapped": (lambda sent: 2 * sent - 1, r"2\.0 \* bits - 1", True),
    "wrapped in noise": (lambda sent: 2 * sent - 1 + noise(sent.shape), "wraps round", True),
    "turned bpsk": (lambda sent: bpsk(sent) * np.exp(1j), "60 degrees", True),
    "probabilities": (lambda sent: 1 / (1 + np.exp(-4 * noisy(sent))), "probabilities", False),
    "bits in noise": (lambda sent: sent + noise(sent.shape, 0.2), "subtract their mean", False),
    "offset": (lambda sent: noisy(sent) + 5, "around 5", False),
    "signed bytes": (lambda sent: (20 * noisy(sent)).astype("i1").view("u1"), "int8", False),
    "spinning": (
        lambda sent: (
            qpsk(sent) * np.exp(0.1j * np.arange(sent.size // 2)).reshape(qpsk(sent).shape)
        ),
        "lock the carrier",
        False,
    ),
}
SHAPES = {"ccsds": (3000,), "golay-24-12": (250, 12)}


def message(name):
    bits = np.random.default_rng(1).integers(0, 2, SHAPES[name], np.uint8)
    return bits, mldecode.encode(name, bits)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("form", PLAIN)
def test_what_is_plain_decodes_in_silence(form, name):
    bits, sent = message(name)
    assert np.array_equal(mldecode.decode(name, PLAIN[form](sent)).bits, bits)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("form", DOUBTFUL)
def test_what_is_doubtful_gets_one_warning_at_the_callers_line(form, name):
    bits, sent = message(name)
    make, words, is_decoded = DOUBTFUL[form]
    with pytest.warns(UserWarning, match=words) as caught:
        found = mldecode.decode(name, make(sent)).bits
    assert [each.filename for each in caught] == [__file__]
    assert np.array_equal(found, bits) == is_decoded


def test_three_errors_in_a_golay_word_of_hard_bits_are_corrected():
    rng = np.random.default_rng(0)
    for bits in [np.zeros(12, int), np.ones(12, int), *rng.integers(0, 2, (200, 12))]:
        word = mldecode.encode("golay-24-12", bits)
        assert np.array_equal(mldecode.decode("golay-24-12", word.tolist()).bits, bits)
        word[rng.choice(24, 3, replace=False)] ^= 1
        decoded = mldecode.decode("golay-24-12", word.tolist())
        assert np.array_equal(decoded.bits, bits)
        assert decoded.corrections == 3


def test_one_word_of_float_bits_or_probabilities_gets_a_warning():
    word = mldecode.encode("golay-24-12", [1, 0] * 6)
    with pytest.warns(UserWarning, match="0 means erased"):
        mldecode.decode("golay-24-12", word.astype(float))
    with pytest.warns(UserWarning, match="probabilities"):
        mldecode.decode("golay-24-12", 1 / (1 + np.exp(-3 * noisy(word))))


@pytest.mark.parametrize("size", [24, 100, 1000, 20000])
def test_ones_keep_their_meaning_in_noise_fades_and_erasures(size):
    rng = np.random.default_rng(size)
    place = np.arange(size)
    gains = [1, rng.rayleigh(size=size), 1 + 9 * (place > size / 2), 1.1 + np.sin(place / 40)]
    kept = [True, place % 4 > 0, place > size / 4, np.where(place % 3, 1, np.nan)]
    if size >= 1000:
        kept += [rng.random(size) < 0.75, np.isin(place % 14, [0, 1, 3, 5, 7, 8, 11, 12])]
    for sigma, gain, mask in itertools.product([0, 0.1, 0.3, 0.7, 1], gains, kept):
        soft = np.float32((gain + sigma * rng.standard_normal(size)) * mask)
        assert np.array_equal(as_soft_bits(soft), soft, equal_nan=True)
        whole = np.clip(np.nan_to_num(60 * soft), -127, 127).astype(np.int8)
        assert np.array_equal(as_soft_bits(whole), whole)


@pytest.mark.parametrize("ones", [0, 0.5, 0.8, 1])
def test_offset_bytes_have_their_zero_at_128_at_any_level(ones):
    rng = np.random.default_rng(5)
    for gain, sigma in itertools.product([3, 20, 48, 64, 90, 110], [0.1, 0.2, 0.5, 1]):
        soft = np.where(rng.random(5000) < ones, 1, -1) + sigma * rng.standard_normal(5000)
        values = np.clip(np.rint(gain * soft), -128, 127)
        assert np.array_equal(as_soft_bits((values + 128).astype(np.uint8)), values)


def test_real_recordings_keep_their_values(shared):
    for path in sorted(shared.glob("recordings/**/*.f32")):
        if path.parent.name == "wspr":
            continue  # Most of its candidates are no signal, and some are plainly offset.
        soft = np.fromfile(path, np.float32)
        for length in (162, 4096, soft.size):
            for piece in soft[: soft.size // length * length].reshape(-1, length):
                assert np.array_equal(as_soft_bits(piece), piece)


@pytest.mark.parametrize("symbol", [1, -1, 1 + 1j, -1 + 1j])
def test_one_symbol_over_and_over_keeps_its_modulation(symbol):
    symbols = symbol + noise(1000).view(complex)
    expected = symbols.view(float) if symbol.imag else symbols.real
    assert np.array_equal(as_soft_bits(symbols), np.float32(expected))


@pytest.mark.parametrize("form", [*PLAIN, *DOUBTFUL])
def test_pieces_mean_what_the_whole_means(form):
    values = (PLAIN.get(form) or DOUBTFUL[form][0])(message("ccsds")[1])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        whole = as_soft_bits(values)
    for size, keeps_bytes in itertools.product((7, 500, len(values)), (False, True)):
        doubts = []
        stream = SoftBitStream(doubts.append, keeps_bytes=keeps_bytes)
        pieces = [stream.push(values[at : at + size]) for at in range(0, len(values), size)]
        soft = np.concatenate([*pieces, stream.flush()])
        assert np.allclose(soft, whole, atol=0.1 if form == "turned bpsk" else 0)
        assert len(doubts) == len(caught)


@given(st.integers(0, 3000), st.integers(1, 2000), st.sampled_from(["i1", "f4", "c8"]))
def test_silence_before_a_signal_decides_nothing(silence, size, dtype):
    signal = np.rint(20 * noisy(message("ccsds")[1][:1500]))
    values = np.concatenate([np.zeros(silence), [1, 0, 1], signal])
    stream = SoftBitStream(pytest.fail)
    pieces = [stream.push(values[at : at + size].astype(dtype)) for at in range(0, 5000, size)]
    assert np.array_equal(np.concatenate([*pieces, stream.flush()]), values)


def test_a_stream_that_changes_its_meaning_is_refused():
    stream = SoftBitStream(pytest.fail)
    stream.push(message("ccsds")[1])
    with pytest.raises(ValueError, match="began as hard bits, 0 or 1, but a later one is 200"):
        stream.push(np.uint8([1, 200]))


def test_pairs_are_one_frame_unless_each_could_be_a_frame():
    bits = message("ccsds")[0][:40]
    for name, mode in (("ccsds", "terminated"), ("lte", "tailbiting")):
        rows = noisy(mldecode.encode(name, bits, mode)).reshape(-1, 2)
        assert np.array_equal(mldecode.decode(name, rows, mode=mode).bits, bits)
    rows = noisy(mldecode.encode("ccsds", bits[:, None], "truncated"))
    with pytest.warns(UserWarning, match="frame of one bit"):
        assert np.array_equal(mldecode.decode("ccsds", rows, mode="truncated").bits, bits[:, None])


def test_a_name_stands_for_its_code():
    bits = [1, 0, 0] * 4
    for name, code in (("lte", mldecode.conv_code), ("golay-24-12", mldecode.block_code)):
        assert np.array_equal(mldecode.encode(name, bits), mldecode.encode(code(name), bits))
    with pytest.raises(ValueError, match="did you mean 'ccsds'"):
        mldecode.decode("ccds", [1.0, -1.0])


def test_cck_takes_pairs_and_doubts_real_chips():
    bits = message("ccsds")[0][:800]
    parts = pairs(mldecode.cck_modulate(bits))
    for chips in (parts, np.rint(100 * parts + 127.5).astype(np.uint8)):
        assert np.array_equal(mldecode.cck_demodulate(chips).bits, bits)
    with pytest.warns(UserWarning, match=r"reshape\(-1, 2\)"):
        mldecode.cck_demodulate(parts.ravel())


def test_the_wifi_receiver_takes_pairs_and_says_why_it_found_nothing():
    samples = np.pad(mldecode.ieee80211b_transmit(b"a frame", 20e6, append_fcs=True), 200)
    parts = np.rint(30 * pairs(samples) + 127.5).astype(np.uint8)
    (frame,) = mldecode.ieee80211b_receive(parts, 20e6)
    assert frame.psdu[:-4] == b"a frame"
    with pytest.warns(UserWarning, match=r"reshape\(-1, 2\)"):
        assert not mldecode.ieee80211b_receive(parts.ravel(), 20e6)
