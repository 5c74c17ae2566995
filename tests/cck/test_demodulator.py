# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given
from hypothesis import strategies as st

from support import cck

RATES = (11, 5.5)
ALGORITHMS = ("auto", "fht", "hybrid", "majority")


def most_likely_bits(chips, rate):
    return cck.bits_of(cck.exhaustive_phases(chips, rate), rate)


def test_the_modulator_gives_the_symbols_of_a_third_party_waveform():
    bits = [0, 0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 0, 1, 0, 1, 1]
    chips = [-1, 1j, 1, 1j, -1j, -1, -1j, 1, 1j, 1j, -1j, 1j, -1, -1, -1, 1]
    assert mldecode.cck_modulate(bits).tolist() == chips


@pytest.mark.parametrize("rate", RATES)
def test_the_modulator_follows_the_standards_formulas(rate):
    bits = np.random.default_rng(0).integers(0, 2, 16000)
    assert np.array_equal(mldecode.cck_modulate(bits, rate), cck.modulate(bits, rate))


@given(
    rate=st.sampled_from(RATES),
    algorithm=st.sampled_from(["auto", "fht"]),
    symbols=st.integers(0, 600),
    snr=st.floats(-20, 20),
    exponent=st.integers(-36, 36),
    seed=st.integers(0, 2**32 - 1),
)
def test_exact_algorithms_equal_exhaustive_search(
    instruction_set, rate, algorithm, symbols, snr, exponent, seed
):
    _, chips = cck.noisy_packet(symbols, rate, snr, np.random.default_rng(seed))
    decoded = mldecode.cck_demodulate(chips * np.float32(10.0**exponent), rate, algorithm)
    assert np.array_equal(decoded.bits, most_likely_bits(chips, rate))
    assert decoded.certified


@pytest.mark.parametrize("rate", RATES)
def test_a_vote_is_certified_exactly_within_half_the_least_angle(instruction_set, rate):
    _, chips = cck.noisy_packet(20000, rate, 3, np.random.default_rng(1))
    symbols = chips.reshape(-1, 8)
    elected = cck.chips_of(cck.voted_phases(chips, rate)[0])
    cosines = (symbols * elected.conj()).sum(1).real / np.linalg.norm(symbols, axis=1) / np.sqrt(8)
    margins = np.degrees(np.arccos(cosines)) - (30 if rate == 11 else 45)
    clear = np.abs(margins) > 0.02
    certified = mldecode.cck_demodulate(symbols, rate, "majority").certified
    assert np.array_equal(certified[clear], margins[clear] < 0)
    assert 0.05 < certified.mean() < 0.99
    assert mldecode.cck_demodulate(chips, rate).fallback_rate == pytest.approx(1 - certified.mean())


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("threshold", [0, 0.3, None, 1e6])
def test_the_hybrid_follows_the_paper(instruction_set, rate, threshold):
    _, chips = cck.noisy_packet(3000, rate, 1, np.random.default_rng(2))
    voted, tangents = cck.voted_phases(chips, rate)
    doubtful = (tangents < 0) | (tangents > (2 / 3 if threshold is None else threshold))
    doubtful &= threshold != 1e6
    phases = np.where(doubtful[:, None], cck.exhaustive_phases(chips, rate), voted)
    options = {} if threshold is None else {"threshold": threshold}
    decoded = mldecode.cck_demodulate(chips, rate, "hybrid", **options)
    assert np.array_equal(decoded.bits, cck.bits_of(phases, rate))
    assert decoded.fallback_rate == pytest.approx(doubtful.mean())
    assert decoded.work == 3000 + doubtful.sum() * 2 ** cck.SYMBOL_BITS[rate]


@pytest.mark.parametrize("rate", RATES)
def test_majority_logic_only_votes(instruction_set, rate):
    _, chips = cck.noisy_packet(3000, rate, 0, np.random.default_rng(3))
    decoded = mldecode.cck_demodulate(chips, rate, "majority")
    assert np.array_equal(decoded.bits, cck.bits_of(cck.voted_phases(chips, rate)[0], rate))
    assert (decoded.work, decoded.fallback_rate, decoded.certified) == (3000, 0, False)


@pytest.mark.parametrize("rate", RATES)
def test_auto_breaks_ties_as_the_transform_does(instruction_set, rate):
    parts = np.random.default_rng(4).integers(-1, 2, 160000).astype(np.float32)
    auto, fht = (
        mldecode.cck_demodulate(parts.view(np.complex64), rate, a) for a in ("auto", "fht")
    )
    assert np.array_equal(auto.bits, fht.bits)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_nan_is_erased_and_infinity_is_certain(instruction_set, algorithm):
    bits, chips = cck.noisy_packet(100, 11, 25, np.random.default_rng(5))
    chips[3::16] = np.nan
    parts = chips[8::16].copy().view(np.float32)
    chips[8::16] = np.where(abs(parts) > 0.5, parts * np.inf, 0).view(np.complex64)
    right = (mldecode.cck_demodulate(chips, 11, algorithm).bits == bits).reshape(-1, 8)
    # An infinite chip drowns the votes that it takes no part in.
    assert right.all() if algorithm in ("auto", "fht") else right[::2, 2:].all()


@pytest.mark.parametrize("shape", [(0, 16), (3, 0), (700, 8), (5, 808), (2, 3, 24), (2, 160008)])
@pytest.mark.parametrize("threads", [1, 3])
def test_each_row_of_a_batch_is_a_packet_of_its_own(shape, threads):
    chips = cck.complex_noise(int(np.prod(shape)), 1, np.random.default_rng(6)).reshape(shape)
    batch = mldecode.cck_demodulate(chips, 5.5, threads=threads)
    assert batch.bits.shape == (*shape[:-1], shape[-1] // 2)
    assert batch.work.shape == batch.certified.shape == shape[:-1]
    for row in np.ndindex(shape[:-1]):
        assert np.array_equal(batch.bits[row], most_likely_bits(chips[row], 5.5))
        assert batch.work[row] == mldecode.cck_demodulate(chips[row], 5.5).work
        assert np.array_equal(
            mldecode.cck_modulate(batch.bits[row][None], 5.5)[0], cck.modulate(batch.bits[row], 5.5)
        )


def test_a_long_packet_gives_the_same_bits_on_any_number_of_threads():
    bits, chips = cck.noisy_packet(50001, 11, 12, np.random.default_rng(7))
    decoded = mldecode.cck_demodulate(chips.astype(complex), threads=0)
    assert np.array_equal(decoded.bits, bits)
    assert isinstance(decoded.work, np.int64)
    assert isinstance(decoded.certified, np.bool_)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mldecode.cck_demodulate([1] * 9), "9 chips leave 1 over"),
        (lambda: mldecode.cck_modulate([1] * 6, 5.5), "6 bits leave 2 over"),
        (lambda: mldecode.cck_modulate([2] * 8), "0 or 1"),
        (lambda: mldecode.cck_modulator(2), "11 or 5.5.*not 2"),
        (lambda: mldecode.cck_demodulator("11"), "rate must be a number"),
        (lambda: mldecode.cck_demodulate([], algorithm="ml"), "unknown algorithm 'ml'"),
        (lambda: mldecode.cck_demodulator(threshold=np.nan), "threshold.*not nan"),
        (lambda: mldecode.cck_demodulator().set_threshold(-1), "threshold.*not -1"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
