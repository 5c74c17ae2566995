# SPDX-License-Identifier: GPL-3.0-or-later
"""Puncture patterns as long as a frame."""

import itertools
import pickle

import numpy as np
import pytest
from gnuradio import blocks, gr, mldecode

from support import conv_reference as reference

DAB_POLYS = [109, 79, 83, 109]


def unequal(steps, polys=DAB_POLYS):
    """A third each at rates 1/3, 8/9 and 1/2, and none of them a whole number of its periods."""
    index = np.arange(steps)
    part = 3 * index // steps
    rows = [index >= 0, (part != 1) | (index % 8 == 0), part == 0, index < 0]
    return mldecode.conv_code(7, polys, np.array(rows[: len(polys)], int))


@pytest.mark.parametrize("mode", reference.FRAME_MODES)
@pytest.mark.parametrize("steps", [774, 65536])
def test_a_frame_with_a_pattern_of_its_own_length_is_encoded_and_decoded(mode, steps):
    code = unequal(steps)
    bits, soft = reference.transmit(code, (1, steps - 6 * (mode == "terminated")), 12, mode=mode)
    assert np.array_equal(mldecode.encode(code, bits, mode), reference.encode(code, bits, mode))
    assert soft.shape[1] == np.sum(code.puncture)
    decoded = mldecode.decode(code, soft, mode=mode)
    assert np.array_equal(decoded.bits, bits)
    assert decoded.certified.all()
    assert np.array_equal(mldecode.decode(code, soft, "lazy", mode).bits, bits)
    assert np.array_equal(mldecode.decode_soft(code, soft, mode) > 0, bits)
    assert np.array_equal(mldecode.decode_list(code, soft, 2, mode).bits[:, 0], bits)


def test_noisy_frames_decode_as_the_reference_does():
    code = unequal(774)
    bits, soft = reference.transmit(code, (8, 774), 3, mode="truncated")
    exact = reference.viterbi(code, soft, 774)
    assert (exact != bits).any()
    assert np.array_equal(mldecode.decode(code, soft, mode="truncated").bits, exact)


def test_a_stream_looks_as_far_ahead_as_its_weakest_part_needs():
    code = unequal(3001)
    bits, soft = reference.transmit(code, 120_000, 6)
    exact = np.sum(mldecode.decode(code, soft, mode="truncated").bits != bits)
    assert exact > 300
    assert np.sum(mldecode.decode(code, soft).bits != bits) <= 1.15 * exact
    assert np.sum((mldecode.decode_soft(code, soft) > 0) != bits) <= 1.15 * exact


@pytest.mark.parametrize("level", [1, np.inf])
def test_the_blocks_take_a_stream_with_a_long_period(level):
    code = unequal(5000)
    bits = np.random.default_rng(0).integers(0, 2, 12_345)
    sent = reference.encode(code, bits[None])[0]
    soft = (2.0 * sent - 1) * np.where(np.arange(sent.size) % 1000, level, 1)
    flowgraph, encoded, decoded = gr.top_block(), blocks.vector_sink_b(), blocks.vector_sink_b()
    decoder = mldecode.punctured_viterbi_decoder(code)
    flowgraph.connect(blocks.vector_source_b(bits.tolist()), mldecode.conv_encoder(code), encoded)
    flowgraph.connect(blocks.vector_source_f(soft), decoder, decoded)
    flowgraph.run()
    assert encoded.data() == sent.tolist()
    assert decoded.data() == bits.tolist()
    assert decoder.stats()["locked"]


def test_a_streaming_definition_takes_one_long_period_as_its_frame():
    assert mldecode.fec_encoder(unequal(5000)).get_input_size() == 5000


def test_sync_refuses_a_long_period():
    with pytest.raises(
        ValueError, match="sync takes a puncturing period of up to 64 steps, not 65"
    ):
        mldecode.decode(unequal(65), np.ones(1000), sync=True)


def test_a_long_pattern_is_the_same_as_rows_as_a_string_and_pickled():
    code = unequal(774)
    flat = "".join(map(str, np.transpose(code.puncture).ravel()))
    assert len(flat) == 3096
    assert mldecode.conv_code(7, DAB_POLYS, flat) == code == pickle.loads(pickle.dumps(code))


def test_an_endless_pattern_is_refused():
    with pytest.raises(ValueError, match="more than any code has"):
        mldecode.conv_code(7, [79, 109], [itertools.repeat(1)] * 2)


def test_a_long_pattern_that_makes_the_code_catastrophic_gets_a_short_warning():
    # The first two polynomials share the factor 1 + D.
    rows = np.array([[1] * 9000, [1] * 9000, [0] * 9000])
    with pytest.warns(UserWarning, match="catastrophic") as caught:
        mldecode.conv_code(3, [3, 5, 7], rows)
    assert len(str(caught[0].message)) < 500
    rows[2, 4567] = 1
    mldecode.conv_code(3, [3, 5, 7], rows)
