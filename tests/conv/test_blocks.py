# SPDX-License-Identifier: GPL-3.0-or-later
"""What is particular to these blocks; tests/test_contract.py holds them to the common promises."""

import numpy as np
import pytest
from gnuradio import mldecode

from support.conv_reference import ALGORITHMS, transmit
from support.flowgraph import make_tag, run_block, wait_for
from support.rig import Rig

CCSDS = mldecode.conv_code("ccsds")
PUNCTURED = mldecode.conv_code("dvb-s-3/4")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("sync", [False, True])
@pytest.mark.parametrize(
    ("block", "code"),
    [(mldecode.viterbi_decoder, CCSDS), (mldecode.punctured_viterbi_decoder, PUNCTURED)],
)
def test_a_block_gives_the_bits_of_the_array_function(block, code, algorithm, sync):
    soft = np.append(transmit(code, 6000, 3)[1], transmit(code, 6000, 10)[1])
    expected = mldecode.decode(code, soft, algorithm, sync=sync).bits
    assert np.array_equal(run_block(block(code, algorithm, sync), soft, chunk=777).items, expected)


def test_the_encoder_block_equals_the_array_function_and_moves_tags():
    bits = transmit(PUNCTURED, 5000, 0)[0]
    output = run_block(
        mldecode.conv_encoder(PUNCTURED, start_state=5),
        bits,
        chunk=11,
        tags=[make_tag(301, "key", 1)],
    )
    assert np.array_equal(output.items, mldecode.encode(PUNCTURED, bits, start_state=5))
    assert output.tags == [(402, "key", 1)]


def test_a_tag_on_any_soft_bit_of_a_step_comes_out_on_its_bit():
    tags = [make_tag(offset, "key", offset) for offset in range(400, 404)]
    output = run_block(
        mldecode.punctured_viterbi_decoder(PUNCTURED), transmit(PUNCTURED, 3000, 9)[1], tags=tags
    )
    assert [offset for offset, key, _ in output.tags if key == "key"] == [300, 300, 301, 302]


def test_the_stats_port_reports_work_and_channel_errors():
    bits, soft = transmit(CCSDS, 50_000, 4)
    decoder = mldecode.viterbi_decoder(CCSDS, "lazy")
    reports = run_block(decoder, soft, ports=["stats"], chunk=2000).messages["stats"]
    assert reports[-1]["items"] == bits.size
    totals = decoder.stats()
    assert totals["work_per_item"] == mldecode.decode(CCSDS, soft, "lazy").work / bits.size
    assert totals["channel_error_rate"] == pytest.approx(
        np.mean((soft > 0) != mldecode.encode(CCSDS, bits)), rel=0.25
    )
    assert totals["uncertified"] == 0


def test_bits_from_a_search_that_was_cut_short_are_counted():
    decoder = mldecode.viterbi_decoder("wspr", max_work=8)
    run_block(decoder, np.random.default_rng(0).standard_normal(8000, np.float32))
    assert decoder.stats()["uncertified"] == 4000


def test_a_search_lost_in_noise_delivers_its_bits_before_its_buffer_is_used_up():
    noise = np.random.default_rng(0).standard_normal(100_000, np.float32)
    with Rig(mldecode.viterbi_decoder("wspr"), [noise], np.uint8) as rig:
        rig.feed([noise])
        wait_for(rig.made)
        assert rig.unread() > 0


def test_the_decimator_sends_a_punctured_code_to_the_other_block():
    assert mldecode.viterbi_decoder("lte").relative_rate() == pytest.approx(1 / 3)
    with pytest.raises(ValueError, match="use punctured_viterbi_decoder"):
        mldecode.viterbi_decoder(PUNCTURED)
