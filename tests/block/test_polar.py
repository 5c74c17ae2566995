# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes as GNU Radio and 5G have them, and their list decoder."""

import itertools

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode import block_code, decode, encode
from hypothesis import given
from hypothesis import strategies as st

from gr_mldecode.benchmarks import polar_peer
from gr_mldecode.benchmarks.block_words import noisy_words
from support.command import run_command


def errors(decoded_bits, bits):
    return int(np.any(decoded_bits != bits, axis=1).sum())


def as_gnu_radio_sends(n, k):
    frozen = polar_peer.frozen_of(block_code(f"polar-{n}-{k}").generator)
    return block_code(f"polar-{n}-{k}", frozen=frozen, bit_reversed=True), frozen


@pytest.mark.parametrize(
    ("n", "k", "ebn0"),
    [(64, 32, 2), (128, 64, 1.5), (256, 224, 3.5), (512, 56, 0.5), (1024, 512, 1.5)],
)
def test_gnu_radios_words_decode_with_no_more_errors_than_its_own_list_makes(n, k, ebn0):
    code, frozen = as_gnu_radio_sends(n, k)
    bits, soft = noisy_words(code, ebn0, 150)
    assert np.array_equal(polar_peer.encode(bits, frozen), encode(code, bits))
    peer = polar_peer.ListDecoder(soft, frozen)
    peer()
    assert 0 < errors(decode(code, soft).bits, bits) <= errors(peer.bits(), bits)


def test_the_5g_sequence_is_nested_and_obeys_the_order_that_holds_on_every_channel():
    def unfrozen(n, k):
        generator = block_code(f"polar-{n}-{k}", construction="5g").generator
        return set(range(n)) - set(polar_peer.frozen_of(generator))

    assert unfrozen(16, 8) == {6, 7, 10, 11, 12, 13, 14, 15}
    for k in (56, 300, 700):
        rows = unfrozen(1024, k)
        assert all(row | 1 << bit in rows for row in rows for bit in range(10))
        assert rows < unfrozen(1024, k + 1)


@st.composite
def short_receptions(draw):
    n = 1 << draw(st.integers(1, 6))
    k = draw(st.integers(1, min(n, 8)))
    frozen = draw(st.permutations(range(n)))[k:]
    code = block_code(f"polar-{n}-{k}", frozen=frozen, bit_reversed=draw(st.booleans()))
    rng = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    soft = 2.0 * encode(code, rng.integers(0, 2, k)) - 1 + rng.normal(0, draw(st.floats(0, 2)), n)
    soft[rng.random(n) < 0.1] = 0
    return code, np.float32(soft * draw(st.sampled_from([1e-6, 1, 1e6])))


@given(reception=short_receptions(), size=st.sampled_from([1, 2, 4, 256]))
def test_a_whole_list_finds_the_most_likely_word_and_no_list_certifies_another(reception, size):
    code, soft = reception
    words = encode(code, np.array(list(itertools.product((0, 1), repeat=code.k))))
    decoded = decode(code, soft, "scl", list_size=size)
    assert np.array_equal(encode(code, decoded.bits), decoded.codeword)
    if decoded.certified or size == 256:
        best = (words @ np.float64(soft)).max()
        assert decoded.codeword @ np.float64(soft) >= best - 1e-5 * abs(soft).sum()


@pytest.mark.filterwarnings("ignore:max_work cut short")
@pytest.mark.parametrize("name", ["polar-256-128", "polar-1024-512:construction=5g", "rm-256-37"])
def test_the_list_widens_only_for_noisy_words_and_the_gain_does_not_matter(name):
    code = block_code(name)
    (bits, clean), (_, noisy) = (noisy_words(code, ebn0, 20) for ebn0 in (12, 1))
    single, easy, hard = (
        decode(code, clean, "scl", list_size=1),
        decode(code, clean),
        decode(code, noisy),
    )
    assert np.array_equal(easy.bits, bits)
    assert easy.work.mean() < 2.5 * single.work.mean() < hard.work.mean()
    assert np.array_equal(decode(code, noisy * 2.0**-30).bits, hard.bits)
    assert decode(code, noisy, max_work=3 * single.work.max()).work.max() <= 3 * single.work.max()


@pytest.mark.parametrize("fill", [0, np.nan, np.inf, 3e38])
def test_odd_values_give_a_codeword_and_certain_bits_are_kept(fill):
    code = block_code("polar-512-256")
    bits, soft = noisy_words(code, 8, 4)
    sent = 2.0 * encode(code, bits) - 1
    soft[:, ::15] = sent[:, ::15] * fill
    assert np.array_equal(decode(code, soft).bits, bits)
    garbage = decode(code, np.sign(noisy_words(code, -20, 4)[1]) * np.float32(fill))
    assert np.array_equal(encode(code, garbage.bits), garbage.codeword)


@pytest.mark.parametrize("name", ["rm-256-37", "polar-256-128"])
def test_a_short_list_is_the_beginning_of_a_longer_one(name):
    soft = noisy_words(block_code(name), 1, 6)[1]
    short, longer = (mldecode.decode_list(name, soft, size) for size in (3, 32))
    assert np.array_equal(short.bits, longer.bits[:, :3])


def test_list_size_is_the_number_of_paths_behind_a_list():
    soft = noisy_words(block_code("rm-256-37"), 1, 6)[1]
    few, many = (
        mldecode.decode_list("rm-256-37", soft, 4, algorithm="scl", list_size=paths)
        for paths in (4, 512)
    )
    assert (20 * few.work < many.work).all()
    assert few.metric.sum() < many.metric.sum()


@pytest.mark.parametrize(("size", "max_work"), [(16, 1), (1024, None)])
def test_a_list_is_whole_however_little_work_is_allowed(size, max_work):
    noise = np.random.default_rng(0).standard_normal(1024)
    listed = mldecode.decode_list("polar-1024-512", noise, size, max_work=max_work)
    assert len(np.unique(listed.bits, axis=0)) == size


def test_no_default_narrows_the_list():
    noise = np.random.default_rng(0).standard_normal(1024)
    assert not decode("rm-1024-638", noise).cut_short
    assert not decode("polar-1024-512", noise, "scl", list_size=2048).cut_short


def test_settings_behind_the_name_reach_the_command(tmp_path):
    name = "polar-64-32:construction=5g:bit_reversed=true"
    code = block_code("polar-64-32", construction="5G", bit_reversed=True)
    assert (code, code.name) == (block_code(name), name)
    assert block_code("polar-8-4:frozen=0,1,2,4") == block_code("rm-8-4")
    assert block_code("polar-8-4:frozen=[0 1 2 4]") == block_code("rm-8-4")
    bits, soft = noisy_words(code, 7, 5)
    flags = "--code", name, "--algorithm", "scl", "--list-size", 4, "--format", "f32", "-o", "-"
    assert run_command("decode", "-", *flags, stdin=soft.tobytes())[0] == bits.tobytes()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: block_code("polar-8-4", construction="6g"), "must be '5g'"),
        (lambda: block_code("polar-8-4", construction="5g", design_snr=1), "not both"),
        (lambda: block_code("polar-8-4:frozen=a"), "cannot read the setting 'frozen=a'"),
        (lambda: block_code("golay-24-12", bit_reversed=True), "for polar codes"),
        (lambda: decode("golay-24-12", np.ones(24), "scl"), "not a polar or Reed-Muller"),
        (lambda: mldecode.block_decoder("polar-8-4", "scl", list_size=5000), "at most 4096"),
        (lambda: mldecode.block_decoder("polar-256-128", crc="crc-32", list_size=4097), "not 4097"),
        (lambda: mldecode.decode_list("polar-256-128", np.ones(256), 4097), "at most 4096"),
        (lambda: block_code("polar-8-4:bit_reversed=no", bit_reversed=True), "given twice"),
        (lambda: block_code("polar-8-4:design_snr=1:design_snr=2"), "given twice"),
    ],
)
def test_a_bad_setting_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
