# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph around one block, whose input the test hands over piece by piece."""

import itertools
import time
from collections import deque

import numpy as np
import pmt
from gnuradio import blocks, gr

from .flowgraph import SINKS, Output, messages_in, tags_in, take_queued, wait_for, wait_until_done

END = None


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


def post_end(block):
    post(block, "system", pmt.cons(pmt.intern("done"), pmt.from_long(1)))


def pdu(array, metadata=None):
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(array.ravel()))


class Feeder(gr.sync_block):
    """A live source of the pieces in its queue: each is an array for each output, and its tags."""

    def __init__(self, like):
        super().__init__("feeder", None, [np.dtype((each.dtype, each.shape[1:])) for each in like])
        self.clear()

    def put(self, piece):
        self.pieces.append(piece)
        # The scheduler leaves an idle source alone for a quarter of a second.
        post(self, "system", pmt.cons(pmt.intern("done"), pmt.from_long(0)))

    def clear(self):
        self.pieces, self.piece, self.done = deque(), None, 0

    def work(self, _, outputs):
        if self.piece is None:
            if not self.pieces:
                time.sleep(1e-4)
                return 0
            self.piece, self.done = self.pieces.popleft(), 0
            if self.piece is END:
                return -1
        arrays, tags = self.piece
        first, count = self.done, min(len(outputs[0]), len(arrays[0]) - self.done)
        for output, array in zip(outputs, arrays, strict=True):
            output[:count] = array[first : first + count]
        for offset, key, value in tags:
            if first <= offset < first + count:
                at = self.nitems_written(0) + offset - first
                self.add_item_tag(0, at, pmt.intern(key), pmt.to_pmt(value))
        self.done += count
        if self.done == len(arrays[0]):
            self.piece = None
        return count


class Rig:
    """A block with no input stream gets each row as a PDU, and one with no output gives rows."""

    def __init__(self, block, like, dtype, symbol_size=8):
        self.symbol_size = symbol_size
        self.block, self.dtype, self.flowgraph = block, np.dtype(dtype), gr.top_block()
        self.feeder = self.sink = None
        if block.input_signature().max_streams():
            self.feeder = Feeder(like)
            for port in range(len(like)):
                self.flowgraph.connect((self.feeder, port), (block, port))
        if block.output_signature().max_streams():
            self.width = block.output_signature().sizeof_stream_item(0) // self.dtype.itemsize
            self.sink = SINKS[self.dtype.kind](self.width)
            self.flowgraph.connect(block, self.sink)
        self.stores = {port: blocks.message_debug() for port in ports_of(block.message_ports_out())}
        for port, store in self.stores.items():
            self.flowgraph.msg_connect(block, port, store, "store")

    def __enter__(self):
        """Begins a run."""
        if self.feeder:
            self.feeder.clear()
        if self.sink:
            self.sink.reset()
        for store in self.stores.values():
            take_queued(store)
        self.earlier = {port: store.num_messages() for port, store in self.stores.items()}
        self.fed = self.fed_before_unlock = self.tag_shift = 0
        self.tags = []
        self.flowgraph.start()
        return self

    def __exit__(self, *_):
        self.flowgraph.stop()
        wait_until_done(self.flowgraph)

    def feed(self, inputs, tags=(), end=None):
        """Hands over `inputs` from where the last call stopped up to `end`."""
        first, self.fed = self.fed, len(inputs[0]) if end is None else end
        if not self.feeder:
            for row in inputs[0][first : self.fed]:
                post(self.block, "frames", pdu(row))
        elif self.fed > first:
            own = [(at - first, *rest) for at, *rest in tags if first <= at < self.fed]
            self.feeder.put(([each[first : self.fed] for each in inputs], own))

    def unread(self):
        return self.fed - self.fed_before_unlock - self.block.nitems_read(0) if self.feeder else 0

    def made(self):
        if self.sink:
            return self.tag_shift + self.sink.nitems_read(0)
        return self.stores["frames"].num_messages() - self.earlier["frames"]

    def lock_and_unlock(self, new_feeder=None):
        """GNU Radio drops what its buffers hold, and counts items from 0 again."""
        self.tags, self.tag_shift = self._stream_tags(), self.made() if self.sink else 0
        self.fed_before_unlock = self.fed
        self.flowgraph.lock()
        if new_feeder:
            for port in range(new_feeder.output_signature().max_streams()):
                self.flowgraph.disconnect((self.feeder, port), (self.block, port))
                self.flowgraph.connect((new_feeder, port), (self.block, port))
            # A Python block must outlive its thread, which ends only in unlock().
            self.retired, self.feeder = self.feeder, new_feeder
        self.flowgraph.unlock()

    def _stream_tags(self):
        later = tags_in(self.sink)[len(self.tags) :] if self.sink else []
        return self.tags + [(at + self.tag_shift, *rest) for at, *rest in later]

    def finish(self):
        if self.feeder:
            self.feeder.put(END)
        else:
            post_end(self.block)
        wait_until_done(self.flowgraph)
        messages = {
            port: messages_in(store)[self.earlier[port] :] for port, store in self.stores.items()
        }
        if not self.sink:
            frames = messages["frames"]
            facts = [(at, *item) for at, (known, _) in enumerate(frames) for item in known.items()]
            return Output(np.array([psdu for _, psdu in frames]), facts, messages)
        items = np.array(self.sink.data(), self.dtype)
        rows = items.reshape(-1, self.width) if self.width > 1 else items
        return Output(rows, self._stream_tags(), messages)

    def run(self, inputs, tags=(), chunks=()):
        """The first pieces have the sizes in `chunks`, and each reaches the block by itself."""
        with self:
            for end in itertools.accumulate(chunks):
                self.feed(inputs, tags, min(end, len(inputs[0])))
                time.sleep(1e-4)
                # A block may leave part of a symbol unread.
                wait_for(lambda: self.unread() < self.symbol_size)
            self.feed(inputs, tags)
            return self.finish()


def ports_of(names):
    return sorted({str(pmt.vector_ref(names, at)) for at in range(pmt.length(names))} - {"system"})
