# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph owns a block, and the user the sizes of its buffers."""

import gc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import blocks, gr, mldecode

from support.flowgraph import SINKS, SOURCES, run_to_end
from support.rig import post_end
from support.stream_blocks import CASES

WITH_OUTPUT = {
    name: case for name, case in CASES.items() if "receiver" not in name and "deframer" not in name
}
FILTERS = {
    name: case for name, case in WITH_OUTPUT.items() if not name.endswith(("transmitter", "framer"))
}


def test_no_block_is_one_that_gnu_radio_calls_without_keeping_it_alive():
    classes = [each for each in map(vars(mldecode).get, mldecode.__all__) if isinstance(each, type)]
    assert not [each for each in classes if issubclass(each, gr.gateway.gateway_block)]


@pytest.mark.parametrize("case", FILTERS.values(), ids=FILTERS)
def test_a_block_runs_without_a_reference_to_it(case):
    inputs, expected = case.signal(case.longest, np.random.default_rng(0))
    flowgraph, block = gr.top_block(), case.make()
    for port, items in enumerate(inputs):
        source = SOURCES[items.dtype.kind](items.ravel().tolist(), False, items[0].size)
        flowgraph.connect(source, (block, port))
    sink = SINKS["u"](block.output_signature().sizeof_stream_item(0))
    flowgraph.connect(block, sink)
    del block
    gc.collect(1)
    run_to_end(flowgraph)
    assert sink.nitems_read(0) == len(expected)


class Chain:
    """Blocks in a row, between empty sources and a sink."""

    def __init__(self, *row):
        self.row, self.flowgraph = row, gr.top_block()
        for port in range(row[0].input_signature().max_streams()):
            size = row[0].input_signature().sizeof_stream_item(port)
            self.flowgraph.connect(blocks.vector_source_b([], False, size), (row[0], port))
        ends = row[-1].output_signature()
        sinks = [blocks.null_sink(ends.sizeof_stream_item(0))] if ends.max_streams() else []
        self.flowgraph.connect(*row, *sinks)

    def first_buffer(self):
        """Runs, and returns the size of the first block's output buffer."""
        # GNU Radio sets this limit, where there is none, to the size that it allocates.
        self.row[0].unset_max_noutput_items()
        post_end(self.row[0])
        run_to_end(self.flowgraph)
        return self.row[0].max_noutput_items()


@pytest.mark.parametrize("case", WITH_OUTPUT.values(), ids=WITH_OUTPUT)
def test_an_output_buffer_keeps_within_the_bounds_of_each_run(case):
    block = case.make()
    chain = Chain(block)
    for least, most in [(140_000, 1 << 20), (200_001, 1 << 20), (0, 4096), (70_000, 20 * 4096)]:
        block.set_min_output_buffer(0, least)
        block.set_max_output_buffer(most)
        assert least <= chain.first_buffer() <= most


@pytest.mark.parametrize("case", WITH_OUTPUT.values(), ids=WITH_OUTPUT)
def test_a_least_size_alone_holds_in_each_run(case):
    block = case.make()
    chain = Chain(block)
    for least in (140_000, 200_001):
        block.set_min_output_buffer(0, least)
        assert chain.first_buffer() >= least


PAIRS = [
    ("cck-modulator", "cck-5.5"),
    ("conv-encoder", "cck-modulator"),
    ("viterbi", "cck-modulator"),
    ("wifi-transmitter", "wifi-receiver"),
    ("fading-channel", "sphere-soft"),
]


@pytest.mark.parametrize("pair", PAIRS, ids="-to-".join)
def test_a_cap_holds_against_our_block_downstream(pair):
    first, second = (CASES[name].make() for name in pair)
    first.set_max_output_buffer(4096)
    chain = Chain(first, second)
    assert chain.first_buffer() == chain.first_buffer() <= 4096


def test_without_a_cap_the_input_buffer_is_large():
    capped = mldecode.cck_modulator()
    capped.set_max_output_buffer(4096)
    Chain(capped, mldecode.cck_demodulator()).first_buffer()
    assert Chain(blocks.conjugate_cc(), mldecode.cck_demodulator()).first_buffer() >= 1 << 16


def beside_a_capped_chain(chain, capped, cap):
    """Adds a chain that has no connection to the first."""
    capped.set_max_output_buffer(cap)
    sink = blocks.null_sink(capped.output_signature().sizeof_stream_item(0))
    chain.flowgraph.connect(blocks.vector_source_b([]), capped, sink)
    return chain


def test_a_cap_leaves_an_unrelated_output_buffer_large():
    alone = Chain(mldecode.cck_modulator()).first_buffer()
    block = mldecode.cck_modulator()
    least = block.min_output_buffer(0)
    chain = beside_a_capped_chain(Chain(block), mldecode.conv_encoder("ccsds"), 4096)
    assert chain.first_buffer() >= alone >= 1 << 16
    assert block.min_output_buffer(0) == least


def test_an_input_buffer_gives_way_only_as_far_as_the_cap():
    chain = Chain(blocks.conjugate_cc(), mldecode.cck_demodulator())
    assert beside_a_capped_chain(chain, mldecode.cck_modulator(), 1 << 15).first_buffer() > 30_000


def test_a_cap_in_a_flowgraph_that_another_thread_is_starting_has_no_effect():
    capped = mldecode.cck_modulator()
    capped.set_max_output_buffer(4096)
    with ThreadPoolExecutor() as other_thread:
        # GNU Radio's first step in starting a block.
        assert other_thread.submit(capped.check_topology, 1, 1).result()
    assert Chain(blocks.conjugate_cc(), mldecode.cck_demodulator()).first_buffer() >= 1 << 16
