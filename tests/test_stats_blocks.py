# SPDX-License-Identifier: GPL-3.0-or-later
"""From a decoder's port "stats" to samples. The number sink is run in grc/test_examples.py."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, mldecode

from support.flowgraph import SOURCES, run_to_end
from support.rig import pdu, post, post_end
from support.stream_blocks import CASES

DECODERS = {case.kind.__name__: case for case in CASES.values() if case.most_work}


def sinks_on(flowgraph, block, count):
    sinks = [blocks.vector_sink_f() for _ in range(count)]
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    return sinks


@pytest.mark.parametrize("case", DECODERS.values(), ids=DECODERS)
def test_each_decoder_gives_the_default_figures_up_to_its_last_report(case):
    inputs, _ = case.signal(case.longest, np.random.default_rng(0))
    flowgraph, decoder = gr.top_block(), case.make()
    for port, items in enumerate(inputs):
        source = SOURCES[items.dtype.kind](items.ravel().tolist(), False, items[0].size)
        flowgraph.connect(source, (decoder, port))
    if decoder.output_signature().max_streams():
        size = decoder.output_signature().sizeof_stream_item(0)
        flowgraph.connect(decoder, blocks.null_sink(size))
    samples = mldecode.stats_to_stream("items, work_per_item, uncertified")
    flowgraph.msg_connect(decoder, "stats", samples, "stats")
    sinks = sinks_on(flowgraph, samples, 3)
    run_to_end(flowgraph)

    items, work, uncertified = (sink.data() for sink in sinks)
    totals = decoder.stats()
    assert (items[-1], uncertified[-1]) == (totals["items"], totals["uncertified"])
    whole_work = totals["work_per_item"] * totals["items"]
    assert 0 < np.diff(items, prepend=0) @ work == pytest.approx(whole_work, rel=1e-5)


def test_what_a_message_lacks_is_nan():
    flowgraph, samples = gr.top_block(), mldecode.stats_to_stream(["a", "b"])
    sinks = sinks_on(flowgraph, samples, 2)
    reports = map(pmt.to_pmt, [{"a": 1.5, "b": 2}, {"a": 3.0, "b": "text"}, {"b": 1j}])
    for message in (*reports, pmt.PMT_T, pdu(np.ones(3, np.uint8), {"a": 1.0})):
        post(samples, "stats", message)
    post_end(samples)
    run_to_end(flowgraph)
    np.testing.assert_array_equal(sinks[0].data(), [1.5, 3, *[np.nan] * 3])
    np.testing.assert_array_equal(sinks[1].data(), [2, *[np.nan] * 4])


@pytest.mark.parametrize("figures", ["", [], 3, [3], "['items']"])
def test_figures_must_be_names(figures):
    with pytest.raises(ValueError, match="figure"):
        mldecode.stats_to_stream(figures)
