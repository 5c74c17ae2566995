# SPDX-License-Identifier: GPL-3.0-or-later

import subprocess
import sys

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._native.common import set_instruction_set
from hypothesis import given
from hypothesis import strategies as st

from support import conv_reference as reference
from support.conv_reference import ALGORITHMS, transmit

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")
CCSDS = mldecode.conv_code("ccsds")
WSPR = mldecode.conv_code("wspr")
K15 = mldecode.conv_code(15, [46321, 51271], octal=True)


def errors(code, bits, soft, *arguments, **options):
    return mldecode.decode(code, soft, *arguments, **options).bits != bits


@pytest.mark.parametrize(
    ("name", "ebn0", "millions"),
    [
        ("ccsds", 2, 1),
        ("ccsds", 3, 6),
        ("is-95", 2, 2),
        ("is-95", 3, 16),
        ("dvb-s-3/4", 3, 1),
        ("dvb-s-3/4", 4, 6),
        ("dvb-s-7/8", 4, 1),
        ("dvb-s-7/8", 5, 6),
        ("lte", 1, 1),
    ],
)
def test_the_error_rate_is_that_of_an_exact_decoder(name, ebn0, millions):
    """The float trellis is the oracle here; test_frames holds it to a plain NumPy one."""
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, (10 * millions, 105_000), ebn0)
    exact = errors(code, bits, soft, "full", "truncated")[:, :-200].sum()
    assert exact > 500
    assert errors(code, bits, soft)[:, :-200].sum() < 1.15 * exact


@pytest.mark.parametrize(("name", "ebn0"), [("ccsds", 2), ("dvb-s-3/4", 3)])
@pytest.mark.parametrize(("algorithm", "sync"), [("auto", False), ("auto", True), ("lazy", False)])
def test_the_error_rate_is_that_of_a_plain_numpy_decoder(name, ebn0, algorithm, sync):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, (60, 3000), ebn0)
    exact = np.sum(reference.viterbi(code, soft, 3000) != bits)
    assert errors(code, bits, soft, algorithm, sync=sync).sum() < 1.15 * exact


@pytest.mark.parametrize(("name", "ebn0"), [("ccsds", 2), ("is-95", 2), ("dvb-s-7/8", 4)])
def test_no_place_in_a_window_has_an_excess_of_errors(name, ebn0):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, (1500, 2100), ebn0)
    ours, exact = (errors(code, bits, soft, "full", mode) for mode in ("streaming", "truncated"))

    def by_place(wrong):
        return wrong.sum(axis=0).reshape(-1, 20).sum(axis=1)[1:-10]

    assert np.max(by_place(ours) - by_place(exact)) < 0.6 * by_place(exact).mean()


@pytest.mark.parametrize("ebn0", [6, 7, 8, 9, 11])
@pytest.mark.parametrize("name", ["ccsds", "gsm", "lte", "dvb-s-3/4", "dvb-s-7/8"])
def test_auto_loses_no_bit_where_it_skips_the_trellis(name, ebn0):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, 210_000, ebn0)
    rng = np.random.default_rng(1)
    soft[rng.integers(0, soft.size, 60)] = np.nan
    soft[rng.integers(0, soft.size, 60)] *= -0.6
    assert errors(code, bits, soft).sum() <= errors(code, bits, soft, "full").sum()


@pytest.mark.parametrize(
    ("code", "ebn0"), [(CCSDS, 10), (mldecode.conv_code("dvb-s-3/4"), 11), (K15, 7), (WSPR, 7)]
)
def test_auto_works_little_on_a_clean_signal(code, ebn0):
    bits, soft = transmit(code, 210_000, ebn0)
    decoded = mldecode.decode(code, soft)
    assert np.array_equal(decoded.bits, bits)
    assert decoded.certified
    assert decoded.work < 4 * bits.size


def test_auto_turns_to_the_full_trellis_on_a_weak_signal():
    code = mldecode.conv_code(11, [2335, 3661], octal=True)
    bits, soft = transmit(code, 60_000, 1.5)
    assert 0 < errors(code, bits, soft).sum() <= errors(code, bits, soft, "full").sum()


@pytest.mark.parametrize("name", ["ccsds", "is-95"])
def test_lazy_expands_about_one_node_for_each_bit_at_6_db(name):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, 200_000, 6)
    decoded = mldecode.decode(code, soft, "lazy")
    assert np.array_equal(decoded.bits[:-10], bits[:-10])
    assert 1 <= decoded.work / bits.size < 1.15


@pytest.mark.parametrize(
    ("algorithm", "ebn0"), [("lazy", 7), ("lazy", 5.5), ("sequential", 3.5), ("auto", 3.5)]
)
def test_constraint_length_32_decodes(algorithm, ebn0):
    bits, soft = transmit(WSPR, 50_000, ebn0)
    assert not errors(WSPR, bits, soft, algorithm)[:-30].any()


@pytest.mark.parametrize("algorithm", ["auto", "lazy", "sequential"])
@pytest.mark.parametrize("code", [CCSDS, K15, WSPR])
def test_a_stream_can_be_joined_midway_and_after_noise_or_silence(code, algorithm):
    bits, soft = transmit(code, 9000, 8)
    soft[6000:8000] = np.random.default_rng(0).standard_normal(2000)
    soft[12000:14600] = 0
    wrong = errors(code, bits[1000:], soft[2000:], algorithm)
    assert not wrong[np.r_[0:1950, 3050:4950, 6316:7990]].any()
    # The stack search is not exact, and may follow the noise for a traceback length.
    assert algorithm == "sequential" or not wrong[3016:3050].any()


@pytest.mark.parametrize(("puncture", "ebn0"), [(None, 4), ("110110", 5.5)])
@pytest.mark.parametrize("erased", [False, True])
def test_a_long_code_finds_weak_bursts_after_noise(puncture, ebn0, erased):
    code = mldecode.conv_code(32, WSPR.polys, puncture)
    bits, soft = transmit(code, (6, 3000), ebn0 + erased)
    start = round(900 / code.rate)
    soft[:, :start] = 0.6 * np.random.default_rng(0).standard_normal((6, start))
    if erased:
        soft[:, ::25] = 0
    assert not errors(code, bits, soft, max_work=64)[:, 950:2950].any()


@pytest.mark.parametrize(
    ("k", "polys"), [(9, [365, 273]), (3, [7, 7, 5, 5, 5]), (32, [2642029021, 3761909969] * 2)]
)
def test_the_stack_search_leaves_a_wrong_path_that_fits_fairly_well(k, polys):
    code = mldecode.conv_code(k, polys)
    bits, soft = transmit(code, (8, 1500), 20)
    assert not errors(code, bits[:, 100:], soft[:, 100 * len(polys) :], "sequential").any()


@given(
    code=reference.codes(longest=11),
    kind=st.sampled_from(["noisy", "clean", "saturated", "tied", "jumping", "broken"]),
    seed=st.integers(0, 1000),
    sync=st.booleans(),
)
def test_every_instruction_set_gives_the_bits_of_the_scalar_one(code, kind, seed, sync):
    _, soft = transmit(
        code,
        900 + 4 * seed if code.k < 10 and not sync else 1000,
        11 if kind == "clean" else 1,
        seed,
    )
    rng = np.random.default_rng(seed)
    if kind == "saturated":
        soft[rng.random(soft.size) < 0.3] *= 1e6
    elif kind == "tied":
        soft = np.rint(soft)
    elif kind == "jumping":
        soft[seed : 2 * seed] *= 1e-3
    elif kind == "broken":
        soft[rng.integers(0, soft.size, 30)] = rng.choice([np.nan, np.inf, -np.inf, 1e-44], 30)
    sync = sync and code.k < 6
    before, results = mldecode.instruction_set(), {}
    try:
        for name in mldecode.instruction_sets():
            set_instruction_set(name)
            decoded = mldecode.decode(code, soft, sync=sync)
            results[name] = decoded.bits.tobytes(), decoded.work
    finally:
        set_instruction_set(before)
    assert set(results.values()) == {results["scalar"]}


@pytest.mark.parametrize("name", ["ccsds", "nasa-dsn", "is-95", "dvb-s-7/8"])
@pytest.mark.parametrize("windows", [2, 3, 4, 8])
def test_the_kernels_for_known_codes_give_the_bits_of_the_scalar_one(
    name, windows, instruction_set
):
    code = mldecode.conv_code(name)
    _, soft = transmit(code, 910 * windows, 0)
    ours = [mldecode.decode(code, each).bits for each in (soft, np.rint(soft))]
    set_instruction_set("scalar")
    assert np.array_equal(
        ours, [mldecode.decode(code, each).bits for each in (soft, np.rint(soft))]
    )


@given(
    code=reference.codes(), count=st.integers(0, 3000), algorithm=st.sampled_from(ALGORITHMS[:3])
)
def test_right_signs_of_any_magnitudes_give_a_word_that_fits_them(code, count, algorithm):
    rng = np.random.default_rng(count)
    sent = mldecode.encode(code, rng.integers(0, 2, count))
    soft = (2.0 * sent - 1) * rng.uniform(0.5, 2, sent.size)
    decoded = mldecode.decode(code, soft, algorithm, start_state=0, traceback=3000)
    assert np.array_equal(mldecode.encode(code, decoded.bits), sent)


def test_right_signs_decode_however_unequal_the_magnitudes():
    bits, soft = transmit(CCSDS, 20000, 40)
    soft *= 10 ** np.random.default_rng(0).uniform(-6, 6, soft.size)
    assert not errors(CCSDS, bits, soft, "full").any()


@pytest.mark.parametrize("gain", [1e-30, 1e-4, 0.1, 3.3, 1e4, 1e30])
def test_any_gain_decodes_equally_well(gain):
    bits, soft = transmit(CCSDS, 400_000, 2)
    assert errors(CCSDS, bits, soft * gain).sum() < 1.05 * errors(CCSDS, bits, soft).sum()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("jump", [1e-8, 0.1, 1e8])
def test_jumps_in_level_cost_no_bits_away_from_them(algorithm, jump):
    bits, soft = transmit(CCSDS, 100_000, 3)
    gains = np.where(np.arange(soft.size) // 1234 % 2, jump, 1)
    away = np.abs((np.arange(bits.size) + 308) % 617 - 308) > 16
    steady = errors(CCSDS, bits, soft, algorithm).sum()
    assert errors(CCSDS, bits, soft * gains, algorithm)[away].sum() <= 1.15 * steady + 15


@pytest.mark.parametrize("algorithm", ["auto", "lazy", "sequential"])
@pytest.mark.parametrize("code", [mldecode.conv_code("is-95"), K15, WSPR])
@pytest.mark.parametrize("fill", ["noise", 0, np.nan])
def test_max_work_bounds_a_stream_of_anything(code, algorithm, fill):
    soft = (
        np.random.default_rng(0).standard_normal(20000) if fill == "noise" else np.full(20000, fill)
    )
    decoded = mldecode.decode(code, soft, algorithm, max_work=20)
    assert decoded.work <= 20 * 10000
    assert decoded.certified == (fill != "noise")


def test_threads_give_the_same_bits():
    _, soft = transmit(CCSDS, 400_000, 2)
    soft[300_000:] = transmit(CCSDS, 250_000, 9)[1]
    one, many = (mldecode.decode(CCSDS, soft, threads=count) for count in (1, 3))
    assert np.array_equal(one.bits, many.bits)
    assert one.work == many.work


def test_a_stream_that_ends_inside_a_symbol_says_so():
    bits, soft = transmit(CCSDS, 100, 20)
    with pytest.warns(UserWarning, match="ends inside a symbol"):
        assert np.array_equal(mldecode.decode(CCSDS, soft[:-1]).bits, bits[:-1])
    assert mldecode.decode(CCSDS, []).bits.size == 0


MEMORY_PROBE = """
import resource, sys
from gnuradio import analog, blocks, gr, mldecode
def peak_after(count):
    flowgraph = gr.top_block()
    decoder = (mldecode.viterbi_decoder("is-95", sys.argv[1], True) if count
               else blocks.float_to_char())
    noise = analog.noise_source_f(analog.GR_UNIFORM, 1, 1)
    flowgraph.connect(noise, blocks.head(4, count or 1), decoder, blocks.null_sink(1))
    flowgraph.run()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(*(peak_after(count * int(sys.argv[2])) for count in (0, 1, 8)))
"""


@pytest.mark.measures_memory
@pytest.mark.parametrize(("algorithm", "count"), [("auto", 1_000_000), ("lazy", 10_000)])
def test_memory_is_small_and_does_not_grow_with_the_stream(algorithm, count):
    probe = [sys.executable, "-c", MEMORY_PROBE, algorithm, str(count)]
    idle, short, long = map(float, subprocess.check_output(probe).split())
    assert long - idle < 50
    assert long - short < 5
