# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs compiled Qt flowgraphs off screen. Qt wants a main thread, so this has its own process.

As a program, it opens the window of the flowgraph that it is given, measures it, and closes it.
"""

import importlib
import os
import sys
import threading
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, zeromq
from PyQt5 import Qt

# Qt may still hold events for the plots of a flowgraph that has stopped.
_alive = []


def begin(folder):
    os.environ.update(QT_QPA_PLATFORM="offscreen", HOME=str(folder / "home"))
    os.chdir(folder)
    sys.path.insert(0, str(folder))
    _alive.append(Qt.QApplication([]))


def _open(name, sliders):
    example = getattr(importlib.import_module(name), name)()
    _alive.append(example)
    for slider, value in sliders.items():
        getattr(example, f"set_{slider}")(value)
    return example


def _run(example, is_enough):
    example.start()
    waiter = threading.Thread(target=example.wait, daemon=True)
    waiter.start()
    deadline = time.monotonic() + 60
    while waiter.is_alive() and not is_enough() and time.monotonic() < deadline:
        Qt.QApplication.processEvents()
        time.sleep(0.02)
    example.stop()
    waiter.join()
    assert time.monotonic() < deadline, "waited in vain"


def run_to_end(name, sliders):
    _run(_open(name, sliders), lambda: False)


class _Radio(gr.sync_block):
    """Gives the samples in real time, but for those in `gap`, as an overflow does."""

    def __init__(self, samples, rate, gap, is_tagged):
        super().__init__("radio", None, [np.complex64])
        self.samples, self.rate, self.gap, self.is_tagged = samples, rate, gap, is_tagged
        self.next, self.began, self.delay = 0, None, 0

    def work(self, _, outputs):
        self.began = self.began or time.time()
        self.next = self.gap[1] if self.next == self.gap[0] else self.next
        if self.is_tagged and self.next in (0, self.gap[1]):
            whole, fraction = divmod(self.began + self.next / self.rate, 1)
            value = pmt.make_tuple(pmt.from_uint64(int(whole)), pmt.from_double(fraction))
            self.add_item_tag(0, self.nitems_written(0), pmt.intern("rx_time"), value)
        count = min(len(outputs[0]), self.gap[0] - self.next if self.next < self.gap[0] else 4096)
        outputs[0][:count] = self.samples.take(self.next + np.arange(count), mode="clip")
        self.next += count
        due = self.began + self.next / self.rate
        time.sleep(max(due - time.time(), 0))
        self.delay = max(self.delay, time.time() - due)
        return count


def run_live(name, parameters, gap, is_tagged):
    """Sends loopback.cf32 to the example. Returns when that began, and how late it ever was."""
    example = getattr(importlib.import_module(name), name)(**parameters)
    _alive.append(example)
    radio = _Radio(np.fromfile("loopback.cf32", np.complex64), example.sample_rate, gap, is_tagged)
    sender, address = gr.top_block(), f"ipc://{example.frames}.socket"
    sender.connect(radio, zeromq.push_sink(gr.sizeof_gr_complex, 1, address, 100, True))
    threading.Timer(0.5, sender.start).start()
    # The radio goes on, since the demodulator looks ahead.
    _run(example, lambda: radio.next > radio.samples.size + radio.rate)
    sender.stop()
    sender.wait()
    return radio.began, radio.delay


def streams(name, sliders, counts):
    """The first items, bytes or floats, from each block that `counts` names."""
    example, sinks = _open(name, sliders), {}
    for block_name in counts:
        block = getattr(example, block_name)
        size = block.output_signature().sizeof_stream_item(0)
        sinks[block_name] = {1: blocks.vector_sink_b, 4: blocks.vector_sink_f}[size]()
        example.connect(block, sinks[block_name])
    _run(example, lambda: all(sinks[key].nitems_read(0) >= counts[key] for key in counts))
    return [np.array(sinks[key].data()[: counts[key]]) for key in counts]


def pdus(name, sliders, ports, count):
    """The bytes of the PDUs from each (block, port), until the first has given `count`."""
    example = _open(name, sliders)
    stores = [blocks.message_debug() for _ in ports]
    for (block_name, port), store in zip(ports, stores, strict=True):
        example.msg_connect(getattr(example, block_name), port, store, "store")
    _run(example, lambda: stores[0].num_messages() >= count)
    return [
        [
            bytes(pmt.u8vector_elements(pmt.cdr(store.get_message(i))))
            for i in range(store.num_messages())
        ]
        for store in stores
    ]


def number_shown(name, sliders, label):
    """The first number other than 0 that a number sink shows beside `label`."""
    example = _open(name, sliders)

    def shown():
        [caption] = (each for each in example.findChildren(Qt.QLabel) if each.text() == label)
        grid = caption.parentWidget().layout()
        return float(grid.itemAt(grid.indexOf(caption) + 1).widget().text())

    _run(example, shown)
    return shown()


def _open_and_close(name):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    sys.path.insert(0, os.getcwd())
    module = importlib.import_module(name)

    class watched(getattr(module, name)):
        def show(self):
            super().show()
            Qt.QTimer.singleShot(300, self.measure_and_close)

        def measure_and_close(self):
            bars = self.top_scroll.horizontalScrollBar(), self.top_scroll.verticalScrollBar()
            print("pixels hidden: {} by {}".format(*(bar.maximum() for bar in bars)))
            self.close()

    del sys.argv[1:]
    module.main(watched)
    print("threads left:", threading.active_count() - 1)


if __name__ == "__main__":
    _open_and_close(sys.argv[1])
