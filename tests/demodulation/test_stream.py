# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples that arrive in pieces."""

import gc
import os
import signal

import numpy as np
import pytest
from gnuradio import gr
from gnuradio.mldecode._demodulation.stream import StreamDemodulator
from gnuradio.mldecode._demodulation.timing import SymbolTiming

NOISE = np.random.default_rng(0).standard_normal(100000, np.float32)


@pytest.mark.parametrize(("modulation", "most_held"), [("fsk", 0.35), ("bpsk", 0.6)])
def test_pieces_come_out_promptly_and_as_the_whole_does(demodulate, modulation, most_held):
    stream, pieces, pushed = StreamDemodulator(modulation, 9600, 48000), [], 0
    for piece in np.split(NOISE, [0, 1, 7, *range(3001, NOISE.size, 3001)]):
        pieces.append(stream.push(piece))
        pushed += piece.size
        assert pushed / 48000 - stream.seconds_at(sum(map(len, pieces))) < most_held
    whole = np.concatenate([*pieces, stream.flush()])
    assert whole.dtype == np.float32
    assert np.array_equal(whole, demodulate(NOISE, modulation, 9600, 48000))


def test_it_ends_once():
    stream = StreamDemodulator("fsk", 9600, 48000)
    assert stream.flush().size == stream.flush().size == 0
    stream.close()
    with pytest.raises(ValueError, match="after flush"):
        stream.push(NOISE)


@pytest.mark.parametrize(
    ("samples", "message"), [([1j], "real unless iq"), ([[1, 2]], r"\(1, 2\)"), (["a"], "numbers")]
)
def test_wrong_samples_are_refused(samples, message):
    with StreamDemodulator("fsk", 9600, 48000) as stream, pytest.raises(ValueError, match=message):
        stream.push(samples)


@pytest.mark.parametrize("end", [StreamDemodulator.close, StreamDemodulator.flush, None])
def test_no_buffer_is_left_even_without_the_garbage_collector(end):
    gc.collect()
    gc.disable()
    try:
        before = gr.buffer_ncurrently_allocated()
        stream = StreamDemodulator("afsk", 1200, 48000, True)
        stream.push(NOISE)
        assert gr.buffer_ncurrently_allocated() > before
        if end:
            end(stream)
        else:
            del stream
        assert gr.buffer_ncurrently_allocated() == before
    finally:
        gc.enable()


def test_ctrl_c_is_heard_inside_a_push(monkeypatch):
    process, calls = SymbolTiming.process, []

    def interrupting(stage, window):
        calls.append(stage.start)
        if len(calls) == 3:
            os.kill(os.getpid(), signal.SIGINT)
        return process(stage, window)

    # A shell's background job inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(SymbolTiming, "process", interrupting)
    samples = np.tile(NOISE, 100)
    with StreamDemodulator("fsk", 9600, 48000) as stream, pytest.raises(KeyboardInterrupt):
        stream.push(samples)
    assert calls[-1] < samples.size / 2


def test_a_failure_in_the_flowgraph_is_raised_and_does_not_hang(monkeypatch):
    def failing(stage, window):
        raise MemoryError

    monkeypatch.setattr(SymbolTiming, "process", failing)
    with StreamDemodulator("fsk", 9600, 48000) as stream, pytest.raises(RuntimeError):
        stream.push(NOISE)
