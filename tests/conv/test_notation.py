# SPDX-License-Identifier: GPL-3.0-or-later
"""Polynomials, puncture patterns and names, as people write and mistype them."""

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._named_codes import code_named
from hypothesis import given, settings
from hypothesis import strategies as st

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")

junk = st.recursive(
    st.integers(-2, 200)
    | st.integers()
    | st.floats()
    | st.none()
    | st.booleans().map(np.bool_)
    | st.binary(max_size=3)
    | st.text("01", max_size=9)
    | st.text("0178-+ _xo.٣\n\ud800", max_size=5),
    lambda inner: st.lists(inner, max_size=4),
    max_leaves=8,
)
patterns = st.text("01", max_size=12) | st.lists(st.text("011", min_size=2, max_size=3), max_size=3)


def code_or_error(make, *arguments, **options):
    try:
        return make(*arguments, **options)
    except ValueError as error:
        return str(error)


@given(k=st.integers(2, 32), data=st.data(), spell=st.sampled_from([int, str, " {}\n".format]))
def test_octal_has_the_newest_input_in_its_highest_bit(k, data, spell):
    taps = data.draw(st.lists(st.integers(1, 2**k - 1), min_size=2, max_size=2))
    code = mldecode.conv_code(k, [spell(f"{taps[0]:o}"), spell(f"-{taps[1]:o}")], octal=True)
    first, second = mldecode.encode(code, np.arange(k) == 0).reshape(k, 2).T
    assert [int("".join(map(str, each)), 2) for each in (first, 1 - second)] == taps


@settings(max_examples=200)
@given(polys=junk | st.tuples(junk, st.just(133)), octal=st.booleans())
def test_any_polynomials_give_a_code_or_a_clear_error(polys, octal):
    outcome = code_or_error(mldecode.conv_code, 8, polys, octal=octal)
    if isinstance(outcome, str):
        assert "poly" in outcome
    else:
        assert len(outcome.polys) == len(polys)
        assert all(0 < abs(poly) < 256 for poly in outcome.polys)


@settings(max_examples=300)
@given(puncture=junk | patterns, polys=st.sampled_from([[5, 7], [5, 7, 3]]))
def test_any_puncture_pattern_drops_its_zeros_or_gives_a_clear_error(puncture, polys):
    outcome = code_or_error(mldecode.conv_code, 3, polys, puncture)
    if isinstance(outcome, str):
        assert "punctur" in outcome
        return
    bits = np.random.default_rng(0).integers(0, 2, 100)
    whole = mldecode.encode(mldecode.conv_code(3, polys), bits)
    if isinstance(puncture, str):
        puncture = list(map(int, "".join(puncture.split())))
    rows = puncture if puncture and isinstance(puncture[0], (str, list)) else [puncture or [1]]
    kept = np.ravel([[int(entry) for entry in row] for row in rows], order="F")
    assert np.array_equal(mldecode.encode(outcome, bits), whole[np.resize(kept, whole.size) == 1])


@settings(max_examples=200)
@given(
    st.text(max_size=8)
    | st.builds(
        "{}{}".format,
        st.sampled_from(["ccsds", "CCSDS-128", "golay-24", "dvb-s", "rm-8", ""]),
        st.text("-_ (,)/12346", max_size=4),
    )
)
def test_any_name_of_either_family_gives_a_code_or_a_clear_error(name):
    outcome = code_or_error(code_named, name)
    if isinstance(outcome, str):
        assert outcome.startswith(("unknown convolutional", "unknown block", "there is no code"))
    else:
        assert 0 < outcome.rate <= 1


def test_the_largest_code_is_checked_for_catastrophe():
    pattern = np.random.default_rng(0).random((8, 64)) < 0.6
    # Each polynomial has the factor 1 + D, so that an input of all ones gives zeros.
    polys = [poly ^ poly << 1 for poly in range(2**30 + 1, 2**31, 2**27 + 12345)]
    with pytest.warns(UserWarning, match="catastrophic"):
        mldecode.conv_code(32, polys, pattern)


@pytest.mark.parametrize(
    "vector",
    [
        [1, 1, 0, 1, 1, 0],
        (True, True, False),
        np.array([[1.0, 1, 0, 1, 1, 0]]),
        np.array([[1], [1], [0], [1], [1], [0]], bool),
        "[1 1 0 1 1 0]",
        "[1;1;0;1;1;0]",
        "1, 1, 0, 1, 1, 0",
    ],
)
def test_matlabs_puncture_vector_runs_over_the_interleaved_bits(vector):
    assert mldecode.conv_code(7, [171, 133], vector, octal=True) == mldecode.conv_code("dvb-s-3/4")


@pytest.mark.parametrize("pattern", ["[1 0 1; 1 1 0]", "101,110", [1, [1, 0]], [1, 2], [0, 0]])
def test_rows_are_never_taken_for_a_puncture_vector(pattern):
    with pytest.raises(ValueError, match="punctur"):
        mldecode.conv_code(7, [79, 109], pattern)
