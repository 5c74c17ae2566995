# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs samples through a block."""

import threading
import time
from dataclasses import dataclass

import numpy as np
import pmt
from gnuradio import blocks, gr

SOURCES = {"u": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}
SINKS = {"u": blocks.vector_sink_b, "f": blocks.vector_sink_f, "c": blocks.vector_sink_c}


@dataclass
class Output:
    items: np.ndarray
    tags: list  # of (offset, key, value)
    messages: dict  # port name: list of Python values


def make_tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def wait_for(condition, seconds=60):
    deadline, pause = time.monotonic() + seconds, 1e-4
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
        pause = min(1.5 * pause, 0.02)


def wait_until_done(flowgraph, seconds=120):
    """Fails instead of hanging."""
    waiter = threading.Thread(target=flowgraph.wait, daemon=True)
    waiter.start()
    waiter.join(seconds)
    if waiter.is_alive():
        flowgraph.stop()
        raise AssertionError("the flowgraph did not end")


def run_to_end(flowgraph, seconds=120):
    flowgraph.start()
    wait_until_done(flowgraph, seconds)


def take_queued(store):
    """A message_debug may stop with its last messages still queued."""
    port = pmt.intern("store")
    return [store.delete_head_nowait(port) for _ in range(store.nmsgs(port))]


def messages_in(store):
    stored = map(store.get_message, range(store.num_messages()))
    return list(map(pmt.to_python, [*stored, *take_queued(store)]))


def tags_in(sink):
    return [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]


def run_block(block, *inputs, dtype=np.uint8, tags=(), chunk=None, ports=()):
    """Feeds each array to one input, `chunk` items at a time, with `tags` on the first.

    The arrays are uint8, float32 or complex64. `dtype` is the output's, or None if it has none.
    """
    flowgraph = gr.top_block()
    for port, samples in enumerate(inputs):
        width = block.input_signature().sizeof_stream_item(port) // samples.itemsize
        source = SOURCES[samples.dtype.kind](
            samples.ravel().tolist(), False, width, list(tags) if port == 0 else []
        )
        if chunk:
            # A tagged source hands over all its items at once, so another block cuts them up.
            cutter = blocks.copy(width * samples.itemsize)
            cutter.set_max_noutput_items(chunk)
            flowgraph.connect(source, cutter, (block, port))
        else:
            flowgraph.connect(source, (block, port))
    stores = {port: blocks.message_debug() for port in ports}
    for port, store in stores.items():
        flowgraph.msg_connect(block, port, store, "store")
    if dtype is not None:
        width = block.output_signature().sizeof_stream_item(0) // np.dtype(dtype).itemsize
        sink = SINKS[np.dtype(dtype).kind](width)
        flowgraph.connect(block, sink)
    run_to_end(flowgraph)

    messages = {port: messages_in(store) for port, store in stores.items()}
    for port, store in stores.items():
        flowgraph.msg_disconnect(block, port, store, "store")
    if dtype is None:
        return Output(np.empty(0), [], messages)
    items = np.array(sink.data(), dtype)
    return Output(items.reshape(-1, width) if width > 1 else items, tags_in(sink), messages)
