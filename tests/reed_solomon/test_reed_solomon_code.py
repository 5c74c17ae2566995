# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon on its own, against Karn's codec in libfec and gr-fec, and against gr-dtv."""

import ctypes
import ctypes.util
import itertools
import math
import pickle

import numpy as np
import pytest
from gnuradio import dtv, mldecode
from gnuradio.fec import fec_python
from gnuradio.mldecode import decode, encode, reed_solomon_code
from hypothesis import example, given, settings
from hypothesis import strategies as st

from support.flowgraph import run_block

GR_FEC = ctypes.CDLL(fec_python.__file__)
GR_FEC.init_rs_char.restype = ctypes.c_void_p
FIELDS = [0x11D, 0x12B, 0x12D, 0x14D, 0x15F, 0x163, 0x165, 0x169]
FIELDS += [0x171, 0x187, 0x18D, 0x1A9, 0x1C3, 0x1CF, 0x1E7, 0x1F5]
seeds = st.integers(0, 2**32 - 1)


@st.composite
def codes(draw):
    parity = draw(st.integers(1, 66) | st.integers(1, 254))
    n = draw(st.integers(parity + 1, 255))
    return reed_solomon_code(
        n,
        n - parity,
        field=draw(st.sampled_from(FIELDS)),
        first_root=draw(st.integers(0, 254)),
        root_step=draw(st.sampled_from([step for step in range(255) if math.gcd(step, 255) == 1])),
    )


def word_of(code, data):
    return np.packbits(encode(code, np.unpackbits(data, axis=-1)), axis=-1)


def noisy(code, esn0, count, seed=0):
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, (count, 8 * code.k), np.uint8)
    noise = rng.standard_normal((count, 8 * code.n)) * math.sqrt(0.5 / 10 ** (esn0 / 10))
    return bits, np.float32(2.0 * encode(code, bits) - 1 + noise)


@given(code=codes(), seed=seeds)
def test_words_equal_gr_fecs_for_any_field_roots_and_length(code, seed):
    data = np.random.default_rng(seed).integers(0, 256, code.k, np.uint8)
    parity = np.zeros(code.n - code.k, np.uint8)
    karn = ctypes.c_void_p(
        GR_FEC.init_rs_char(8, code.field, code.first_root, code.root_step, parity.size)
    )
    GR_FEC.encode_rs_char(karn, np.pad(data, (255 - code.n, 0)).ctypes, parity.ctypes)
    GR_FEC.free_rs_char(karn)
    assert word_of(code, data).tolist() == [*data, *parity]


@pytest.mark.parametrize(
    ("library", "name"),
    [
        *itertools.product(["gr-fec", "libfec"], ["rs-255-223", "rs-132-100"]),
        # gr-fec declares a dual-basis encoder, but does not have one.
        ("libfec", "rs-ccsds"),
        ("libfec", "rs-33-1:basis=dual"),
    ],
)
def test_ccsds_words_equal_those_of(library, name):
    if library == "libfec" and not ctypes.util.find_library("fec"):
        pytest.skip("libfec is not installed")
    karn = GR_FEC if library == "gr-fec" else ctypes.CDLL(ctypes.util.find_library("fec"))
    code = reed_solomon_code(name)
    data = np.random.default_rng(0).integers(0, 256, code.k, np.uint8)
    parity = np.zeros(32, np.uint8)
    theirs = karn.encode_rs_ccsds if code.basis == "dual" else karn.encode_rs_8
    theirs(np.pad(data, (255 - code.n, 0)).ctypes, parity.ctypes, 0)
    assert word_of(name, data).tolist() == [*data, *parity]


def test_dvb_words_equal_gr_dtvs():
    data = np.random.default_rng(0).integers(0, 256, (8, 188), np.uint8)
    theirs = run_block(dtv.dvbt_reed_solomon_enc(2, 8, 0x11D, 255, 239, 8, 51, 1), data)
    assert np.array_equal(word_of("rs-dvb", data).ravel(), theirs.items.ravel())


@given(code=codes(), share=st.floats(0, 1), seed=seeds)
@example(code=reed_solomon_code(255, 1), share=0, seed=0)
@example(code=reed_solomon_code("rs-ccsds"), share=1, seed=0)
@example(code=reed_solomon_code("rs-ccsds"), share=0.5, seed=0)
def test_errors_and_erasures_are_corrected_up_to_the_distance(code, share, seed):
    rng = np.random.default_rng(seed)
    sent = word_of(code, rng.integers(0, 256, code.k, np.uint8))
    erasures = round(share * (code.n - code.k))
    errors = (code.n - code.k - erasures) // 2
    places, word = rng.permutation(code.n), sent.copy()
    word[places[:errors]] ^= rng.integers(1, 256, errors, np.uint8)
    soft = 2.0 * np.unpackbits(word[:, None], axis=1) - 1
    soft[places[errors : errors + erasures]] = rng.choice([0, np.nan])
    decoded = decode(code, soft.ravel())
    assert (decoded.failed, decoded.work) == (False, 1)
    assert np.array_equal(np.packbits(decoded.codeword), sent)
    assert np.array_equal(np.packbits(decoded.bits), sent[: code.k])
    assert decoded.corrected == np.count_nonzero(np.packbits(soft > 0) != sent)
    assert decoded.corrections == np.unpackbits(word ^ sent).sum()
    assert decoded.distance == pytest.approx(decoded.corrections / 8 / (code.n - erasures))


def test_soft_decisions_recover_three_words_in_four_where_hard_ones_get_under_half():
    code = reed_solomon_code(132, 100)
    bits, soft = noisy(code, 3.5, 400)
    hard, searched = decode(code, soft, "hard"), decode(code, soft)
    wrong_bytes = (np.packbits(soft > 0, axis=1) != np.packbits(encode(code, bits), axis=1)).sum(1)
    assert np.array_equal(hard.failed, wrong_bytes > 16)
    assert hard.failed.mean() > 0.5
    assert searched.failed.mean() <= 0.25
    assert np.array_equal(searched.failed, (searched.bits != bits).any(axis=1))
    assert np.array_equal(searched.work == 1, ~hard.failed)


@pytest.mark.parametrize(("name", "esn0"), [("rs-dvb", 5), ("rs-200-100", 1.3)])
def test_the_search_halves_the_losses_of_other_codes_at_any_gain(name, esn0):
    bits, soft = noisy(reed_solomon_code(name), esn0, 40)
    decoded = decode(name, soft)
    assert decoded.failed.sum() < decode(name, soft, "hard").failed.sum() / 2
    assert (decoded.bits == bits)[~decoded.failed].all()
    for gain in (2.0**-20, 2.0**20):
        assert np.array_equal(decode(name, gain * soft, threads=2).bits, decoded.bits)


@pytest.mark.parametrize("max_work", [1, 2, 100, 1024])
def test_noise_fails_within_max_work_and_comes_out_as_hard_decisions(max_work):
    soft = np.random.default_rng(0).standard_normal((50, 8 * 64))
    decoded = decode("rs-64-32", soft, max_work=max_work)
    assert decoded.failed.all()
    assert not decoded.certified.any()
    assert (decoded.work <= max_work).all()
    assert (decoded.distance == 1).all()
    assert np.array_equal(decoded.codeword, soft > 0)


@pytest.mark.parametrize("erased", [33, 250, 255])
def test_silence_does_not_pass_for_the_word_of_zeros(erased):
    soft = np.repeat([0, -1.0], [8 * erased, 8 * (255 - erased)])
    assert decode("rs-ccsds", soft).failed


def test_nor_does_a_fade_over_most_of_a_low_rate_word():
    soft = np.random.default_rng(0).standard_normal(8 * 40)
    soft[: 8 * 26] = 0
    assert decode("rs-40-8", soft).failed


@settings(max_examples=20)
@given(n=st.integers(2, 12), esn0=st.floats(-3, 4), seed=seeds)
def test_a_certified_word_is_the_one_that_exhaustive_search_finds(n, esn0, seed):
    code = reed_solomon_code(n, 1)
    every = 2.0 * encode(code, list(itertools.product([0, 1], repeat=8))) - 1
    soft = noisy(code, esn0, 50, seed)[1]
    soft[::2, 3:14] = 0
    decoded = decode(code, soft)
    fit = (soft * (2.0 * decoded.codeword - 1)).sum(axis=1)
    assert (fit >= (soft @ every.T).max(axis=1) - 1e-4)[decoded.certified].all()


def test_a_clean_signal_is_certified_at_the_first_trial():
    decoded = decode("rs-ccsds", noisy(reed_solomon_code("rs-ccsds"), 7, 50)[1])
    assert decoded.corrected.any()
    assert decoded.certified.all()
    assert (decoded.work == 1).all()


def test_a_crc_is_checked_on_the_decoded_word():
    soft = 2.0 * encode("rs-20-10", np.ones((2, 64), np.uint8), crc="crc-16-ccitt") - 1
    soft[1] = 2.0 * encode("rs-20-10", np.arange(80) % 2) - 1
    assert decode("rs-20-10", soft, crc="crc-16-ccitt").crc_ok.tolist() == [True, False]


def test_a_word_that_fails_does_not_pass_a_crc_with_the_zeros_of_a_fade():
    soft = np.random.default_rng(0).standard_normal(240)
    soft[:80] = 0
    decoded = mldecode.decode("rs-30-10", soft, crc="crc-16-lte")
    assert decoded.failed
    assert not decoded.crc_ok


@pytest.mark.parametrize("name", ["RS(48,40)", "rs (48, 40)", "RS_48_40"])
def test_a_name_may_be_written_as_in_a_textbook(name):
    assert mldecode.reed_solomon_code(name) == mldecode.reed_solomon_code(48, 40)


def test_the_defaults_are_ccsdss_only_in_its_field():
    assert reed_solomon_code(255, 239, basis="dual").name == "rs-ccsds-239"
    assert reed_solomon_code(255, 239) == reed_solomon_code(255, 239, first_root=120, root_step=11)
    assert reed_solomon_code(204, 188, field=0x11D, first_root=0).name == "rs-dvb"
    assert reed_solomon_code("RS-ccsds", basis="conventional").name == "rs-255-223"


@settings(max_examples=10)
@given(code=codes())
def test_a_code_comes_back_from_its_name_and_its_pickle(code):
    assert {reed_solomon_code(code.name), pickle.loads(pickle.dumps(code))} == {code}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: reed_solomon_code(256, 200), "2 to 255, not 256"),
        (lambda: reed_solomon_code(10**30, 2), "n must be at most"),
        (lambda: reed_solomon_code(40, 40), "1 to 39, not 40"),
        (lambda: reed_solomon_code(40), "either a name, or n and k"),
        (lambda: reed_solomon_code(15, 11, field=0x13), "0x13.*degree 8"),
        (lambda: reed_solomon_code(40, 32, field=0x11B), "0x11b.*not primitive"),
        (lambda: reed_solomon_code(40, 32, root_step=5), "roots is 5"),
        (lambda: reed_solomon_code(40, 32, first_root=255), "root is 255"),
        (lambda: reed_solomon_code("rs-dvb", basis="dual"), "belongs to CCSDS's field"),
        (lambda: reed_solomon_code(40, 32, basis="normal"), "not 'normal'"),
        (lambda: encode("rs-544-514", [0]), "not 544"),
        (lambda: encode("rs-dbv", [0]), "unknown Reed-Solomon code 'rs-dbv'"),
        (lambda: encode("rs-40-32:fcr=1", [0]), "no setting 'fcr'"),
        (lambda: encode("rs-dvb", np.zeros(188)), "1504 information bits.*unpackbits"),
        (lambda: decode("rs-2-1", np.ones(16), "osd"), "'osd'; choose from 'auto', 'hard'"),
        (lambda: decode("rs-2-1", np.ones(16), order=2), "no option 'order'"),
        (lambda: mldecode.fec_decoder("rs-dvb"), "block_decoder"),
        (lambda: mldecode.decode_list("rs-2-1", np.ones(16), 2), "has no list"),
        (lambda: reed_solomon_code("rs-40-32:first_root=0:first-root=1"), "given twice"),
    ],
)
def test_a_mistake_is_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
