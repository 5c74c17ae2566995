# SPDX-License-Identifier: GPL-3.0-or-later

import heapq
import pickle
import warnings

import numpy as np
import pytest
from gnuradio import dtv, fec, gr, mldecode
from gnuradio.mldecode._conv.presets import PRESETS
from hypothesis import given
from hypothesis import strategies as st

from support import conv_reference as reference
from support.flowgraph import run_block

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")

# As the standards print them: octal polynomials and puncturing, with the published free distance.
STANDARDS = {
    "ccsds": (7, [171, -133], None, 10),
    "ccsds-uninverted": (7, [171, 133], None, 10),
    "nasa-dsn": (7, [-133, 171], None, 10),
    "nasa-dsn-uninverted": (7, [133, 171], None, 10),
    "dvb-s-1/2": (7, [171, 133], None, 10),
    "dvb-s-2/3": (7, [171, 133], "1101", 6),
    "dvb-s-3/4": (7, [171, 133], "110110", 5),
    "dvb-s-5/6": (7, [171, 133], "1101100110", 4),
    "dvb-s-7/8": (7, [171, 133], "11010101100110", 3),
    "802.11a-1/2": (7, [133, 171], None, 10),
    "802.11a-2/3": (7, [133, 171], "1110", 6),
    "802.11a-3/4": (7, [133, 171], "111001", 5),
    "is-136": (6, [65, 57], None, 8),
    "nasa": (7, [133, 171], None, 10),
    "is-95": (9, [753, 561], None, 12),
    "lte": (7, [133, 171, 165], None, 15),
    "gsm": (5, [23, 33], None, 7),
    "cassini": (15, [46321, 51271, 70535, 63667, 73277, 76513], None, 56),
    "ccsds-2/3": (7, [171, 133], "1101", 6),
    "ccsds-3/4": (7, [171, 133], "110110", 5),
    "ccsds-5/6": (7, [171, 133], "1101100110", 4),
    "ccsds-7/8": (7, [171, 133], "11010101100110", 3),
    "galileo": (7, [171, -133], None, 10),
    "umts-1/2": (9, [561, 753], None, 12),
    "umts-1/3": (9, [557, 663, 711], None, 18),
    "m17": (5, [23, 35], None, 7),
    "nrsc-5": (7, [133, 171, 165], None, 15),
}


def branches(code, state, phase):
    """The next state and the weight, for each input."""
    rows = code.puncture or [[1]] * len(code.polys)
    for bit in (0, 1):
        register = 2 * state + bit
        weight = sum(
            (abs(poly) & register).bit_count() % 2 * row[phase]
            for poly, row in zip(code.polys, rows, strict=True)
        )
        yield register % 2 ** (code.k - 1), (phase + 1) % len(rows[0]), weight


def free_distance(code):
    period = len((code.puncture or [[1]])[0])
    starts = [list(branches(code, 0, phase))[1] for phase in range(period)]
    queue, seen = sorted((weight, state, phase) for state, phase, weight in starts), set()
    while True:
        total, state, phase = heapq.heappop(queue)
        if state == 0:
            return total
        if (state, phase) not in seen:
            seen.add((state, phase))
            for after, next_phase, weight in branches(code, state, phase):
                heapq.heappush(queue, (total + weight, after, next_phase))


@pytest.mark.parametrize("name", STANDARDS)
def test_a_preset_is_its_standard(name):
    k, octal, puncture, distance = STANDARDS[name]
    code = mldecode.conv_code(name)
    assert code == mldecode.conv_code(k, octal, puncture, octal=True)
    assert free_distance(code) == distance


def test_every_preset_is_checked_and_none_is_catastrophic():
    in_frames = ("dab", "m17-p1", "m17-p2", "m17-p3", "nrsc-5-2/5")  # see test_presets.py
    assert set(PRESETS) == {*STANDARDS, *in_frames, "wspr"}
    assert mldecode.conv_code("wspr").polys == [0xF2D05351, 0xE4613C47]
    assert mldecode.conv_code("ccsds").polys == [79, -109]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for name in PRESETS:
            mldecode.conv_code(name)


@pytest.mark.parametrize("rate", ["1/2", "2/3", "3/4", "5/6", "7/8"])
def test_the_dvb_presets_equal_gnu_radios_inner_coder(rate):
    data = np.random.default_rng(0).integers(0, 256, 16000, np.uint8)
    coder = dtv.dvbt_inner_coder(
        1, 1512, dtv.MOD_QPSK, dtv.NH, getattr(dtv, f"C{rate[0]}_{rate[2]}")
    )
    pairs = run_block(coder, data).items.ravel()
    theirs = np.stack([pairs >> 1, pairs & 1], -1).ravel()
    ours = mldecode.encode(mldecode.conv_code(f"dvb-s-{rate}"), np.unpackbits(data))
    assert theirs.size > 10000
    assert np.array_equal(ours[: theirs.size], theirs)


@given(code=reference.codes(longest=5))
def test_a_code_is_called_catastrophic_if_a_nonzero_input_can_stay_silent(code):
    period = len((code.puncture or [[1]])[0])
    silent = {
        ((state, phase), (after, next_phase))
        for state in range(2 ** (code.k - 1))
        for phase in range(period)
        for after, next_phase, weight in branches(code, state, phase)
        if weight == 0 and (state or after)
    }
    # What remains has a cycle, which may pass through state 0.
    silent |= {((0, phase), (0, (phase + 1) % period)) for phase in range(period)}

    def returns_to(start, node):
        seen, waiting = set(), {node}
        while waiting and start not in waiting:
            seen |= waiting
            waiting = {to for source, to in silent if source in waiting} - seen
        return bool(waiting)

    expected = any(returns_to(source, to) for source, to in silent if source[0] or to[0])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mldecode.conv_code(code.k, code.polys, code.puncture)
    assert any("catastrophic" in str(warning.message) for warning in caught) == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((7, [171, 133]), "171 needs 8 bits, but the constraint length is 7.*pass 79"),
        (("ccds",), "unknown convolutional code 'ccds'.*did you mean 'ccsds'"),
        ((7, [79, 109], [[1, 0], [1]]), "ragged"),
        ((7, [79, 109], [[1, 0]]), "1 rows"),
        ((7, [79, 109], [[1, 2], [1, 1]]), "at most 1, not 2"),
        ((7, [79, 109], [[1, 0], [1, 0]]), "column 2 .* keeps nothing"),
        ((7, [79, 109], [[1, 0], [0, 1]]), "below 1"),
        ((7, [79, 109], ["1" * 65537, "0" + "1" * 65536]), "65537 columns"),
        ((33, [79, 109]), "at most 32, not 33"),
        ((1, [1, 1]), "at least 2, not 1"),
        ((7, [79]), "2 to 8 polynomials, not 1"),
        ((7, [79] * 9), "2 to 8 polynomials, not 9"),
        ((7, [79, 0]), "polynomial 0"),
        ((7, [79, 10.5]), "whole number"),
        ((7,), "needs a name, or"),
    ],
)
def test_a_bad_code_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.conv_code(*arguments)


@given(
    name=st.text(max_size=20) | st.from_regex(r"(dvb|ccsds|is|802)[-_ ./s0-9]{0,6}", fullmatch=True)
)
def test_any_name_gives_a_code_or_a_clear_error(name):
    try:
        outcome = repr(mldecode.conv_code(name))
    except ValueError as error:
        outcome = str(error)
    assert outcome.startswith(("conv_code('", "unknown convolutional code"))


@given(code=reference.codes(longest=32))
def test_a_code_survives_pickling_and_its_repr(code):
    assert pickle.loads(pickle.dumps(code)) == code == eval(f"mldecode.{code!r}")


@given(
    code=reference.codes(longest=32),
    mode=st.sampled_from(reference.MODES),
    count=st.integers(1, 1200),
)
def test_the_encoder_equals_a_plain_one(code, mode, count):
    bits = np.random.default_rng(count).integers(0, 2, (2, count), np.uint8)
    assert np.array_equal(mldecode.encode(code, bits, mode), reference.encode(code, bits, mode))


@pytest.mark.parametrize("mode", reference.MODES)
@pytest.mark.parametrize(
    ("name", "start"), [("ccsds", 0), ("ccsds", 37), ("lte", 0), ("is-95", 200), ("cassini", 0)]
)
def test_the_encoder_equals_cc_encoder_and_the_decoder_inverts_it(name, start, mode):
    code = mldecode.conv_code(name)
    bits = np.random.default_rng(0).integers(0, 2, (3, 80), np.uint8)
    stock = fec.cc_encoder_make(
        80, code.k, len(code.polys), code.polys, start, getattr(fec, f"CC_{mode.upper()}")
    )
    theirs = run_block(fec.encoder(stock, gr.sizeof_char, gr.sizeof_char), bits).items
    bits = bits.reshape(1, -1) if mode == "streaming" else bits
    assert np.array_equal(mldecode.encode(code, bits, mode, start_state=start).ravel(), theirs)
    for algorithm in reference.ALGORITHMS:
        soft = 2.0 * theirs.reshape(len(bits), -1) - 1
        assert np.array_equal(
            mldecode.decode(code, soft, algorithm, mode, start_state=start).bits, bits
        )
