# SPDX-License-Identifier: GPL-3.0-or-later
"""Shortened codes, codes from a polynomial, and the radios' codes against published words."""

import binascii
import json
import pickle

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._block.presets import PRESETS

from support.block_reference import all_codewords


def bits_of(words, length):
    return np.array([list(map(int, f"{word:0{length}b}")) for word in words])


# DMR's rows are those of MMDVMHost's tables and equations.
SLOT_TYPES = [0x018EB, 0x0293E, 0x04A97, 0x08DC6, 0x10367, 0x206CD, 0x40D99, 0x803DA]
EMBS = [0x0273, 0x04E5, 0x09C9, 0x11E2, 0x21B7, 0x411E, 0x804F]
# From the tests of other P25 receivers. The last bit is no overall parity.
NIDS = [0xFF009310C2306868, 0x2937F88514ABAECC, 0x8A17BC1ACE5EEAEE, 0x5C258D5B695819BF]
PUBLISHED = {
    "dmr-slot-type": (8, SLOT_TYPES),
    "golay-20-8": (8, SLOT_TYPES),
    "golay-18-6": (8, SLOT_TYPES[:6]),
    "dmr-emb": (6, EMBS),
    "qr-16-7": (6, EMBS),
    "hamming-13-9": (3, [0x100F, 0x80E, 0x407, 0x20A, 0x105, 0x8B, 0x4C, 0x26, 0x13]),
    "hamming-17-12": (3, [0x1001B, 0x801F, 0x401D, 0x25]),
    # The synchronisation word and the idle word.
    "pocsag": (6, [0x7CD215D8, 0x7A89C197]),
    "p25-nid": (23, NIDS),
    # EDACS: x^12 + x^10 + x^8 + x^5 + x^4 + x^3 + 1.
    "bch-40-28": (5, [0x1539, 0x1539 << 27]),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_words_encode_and_decode(name):
    code, (distance, words) = mldecode.block_code(name), PUBLISHED[name]
    sent = bits_of(words, code.n)
    assert code.min_distance == distance
    assert np.array_equal(mldecode.encode(name, sent[:, : code.k]), sent)
    soft = 2.0 * sent - 1
    soft[:, : (distance - 1) // 2] *= -1
    assert np.array_equal(mldecode.decode(name, soft).codeword, sent)


def test_the_telecommand_code_has_the_standards_shift_register():
    # CCSDS 231.0-B: x^7 + x^6 + x^2 + 1.
    bits = np.random.default_rng(0).integers(0, 2, (20, 56))
    register = np.zeros((20, 7), int)
    for column in bits.T:
        fed_back = (column ^ register[:, 0])[:, None]
        register = np.pad(register[:, 1:], ((0, 0), (0, 1))) ^ fed_back * [1, 0, 0, 0, 1, 0, 1]
    assert np.array_equal(mldecode.encode("bch-63-56", bits), np.hstack([bits, register]))
    assert mldecode.block_code("bch-63-56").min_distance == 4


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_has_its_listed_size(name):
    code = mldecode.block_code(name.upper().replace("-", " "))
    assert (code.name, code.n, code.k) == (name, PRESETS[name].n, PRESETS[name].k)


@pytest.mark.parametrize("recording", ["golay-ax100", "golay-u482c"])
def test_gomspace_words_decode_by_name(recording, shared):
    truth = json.loads((shared / "recordings" / f"{recording}.json").read_text())
    soft = np.fromfile(shared / "recordings" / f"{recording}.f32", "<f4").reshape(-1, 24)
    expected = bits_of([word["data"] for word in truth["words"]], 12)
    assert np.array_equal(mldecode.decode("golay-ax100", soft).bits, expected)
    assert mldecode.block_code("golay-ax100") == mldecode.block_code(
        generator=truth["generator_rows"]
    )


def test_ft8_words_decode_by_name(shared):
    folder = shared / "vectors" / "ft8"
    sent, soft = np.load(folder / "codewords.npy"), -np.load(folder / "llr.npy")
    assert mldecode.block_code("ft8") == mldecode.read_code(
        folder / "ft8_174_91_H.txt", "parity-check"
    )
    assert np.array_equal(mldecode.encode("ft8", sent[:, :91]), sent)
    decoded = mldecode.decode("ft8", soft[::5], max_work=100_000)
    # Belief propagation gets 94% of them.
    assert (decoded.codeword == sent[::5]).all(axis=1).mean() > 0.94


@pytest.mark.parametrize(
    ("name", "parent"),
    [
        ("hamming-12-8", "hamming-15-11"),
        ("hamming-13-8", "hamming-16-11"),
        ("hamming-72-64", "hamming-128-120"),
        ("golay-17-6", "golay-23-12"),
        ("ebch-50-22", "ebch-64-36"),
        ("bch-100-58", "bch-127-85"),
    ],
)
def test_a_shortened_word_is_its_parents_after_zeros(name, parent):
    code, whole = mldecode.block_code(name), mldecode.block_code(parent)
    bits = np.random.default_rng(0).integers(0, 2, (200, code.k))
    padding = ((0, 0), (whole.n - code.n, 0))
    words = mldecode.encode(code, bits)
    assert np.array_equal(np.pad(words, padding), mldecode.encode(whole, np.pad(bits, padding)))
    assert code.min_distance >= whole.min_distance
    assert set(words.sum(axis=1)) <= set(code.weights)


def test_a_polynomial_gives_cyclic_codes_and_crcs():
    assert mldecode.block_code(polynomial=0xC75, n=23) == mldecode.block_code("golay-23-12")
    words = {tuple(word) for word in all_codewords(mldecode.block_code(polynomial=0x139, n=17))}
    assert {word[1:] + word[:1] for word in words} == words
    message = np.unpackbits(np.frombuffer(b"123456789", np.uint8))
    word = mldecode.encode(mldecode.block_code(polynomial=0x11021, n=88), message)
    assert np.packbits(word[72:]).tobytes() == binascii.crc_hqx(b"123456789", 0).to_bytes(2, "big")


def test_codes_are_equal_if_they_encode_alike():
    code = mldecode.block_code("hamming-7-4")
    twins = [mldecode.block_code("bch-7-4"), pickle.loads(pickle.dumps(code))]
    twins.append(mldecode.block_code(generator=np.asfortranarray(code.generator, float)))
    assert {code, *twins} == {code}
    assert code not in (mldecode.block_code(generator=code.generator[::-1]), "hamming-7-4", None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "bch-32-21"}, "'ebch-32-21'"),
        ({"name": "bch-16-11"}, "'ebch-16-11'"),
        ({"name": "hamming-15-10"}, "has k = 11"),
        ({"name": "bch-40-29"}, "no code to shorten"),
        ({"name": "golay-12-0"}, "no code to shorten"),
        ({"name": "dmr"}, "'dmr-slot-type' or 'dmr-emb'"),
        ({"name": "ft8", "design_snr": 1}, "for polar codes"),
        ({"polynomial": 0xC75}, "go together"),
        ({"name": "golay-23-12", "n": 23}, "go together"),
        ({"polynomial": 0xC75, "n": 11}, "no information bits"),
        ({"polynomial": 0xC74, "n": 23}, "lacks the term 1"),
        ({"polynomial": 0xC75, "n": 10**9}, "at most 1024"),
        ({"polynomial": "x^3+x+1", "n": 7}, "whole number"),
    ],
)
def test_an_unclear_code_is_refused_with_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        mldecode.block_code(**arguments)
