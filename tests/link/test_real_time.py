# SPDX-License-Identifier: GPL-3.0-or-later
"""real_time leaves the search out only while input backs up. A file source always backs up."""

import json
import time

import numpy as np
import pytest
from gnuradio import blocks, gr, mldecode

from gr_mldecode.real_time import keeping_up
from support import ofdm
from support.command import run_command
from support.flowgraph import messages_in, run_to_end

# Each with an Es/N0 at which many frames need the search.
WEAK = {"ccsds": -1.9, "ax25-g3ruh": 6, "ax100-asm": 3.5, "fx25": 4}


def weak_then_clean(name):
    rng = np.random.default_rng(0)
    size = 223 if name == "ccsds" else 100
    sent = [rng.bytes(size) for _ in range(25)]
    soft = 2 * mldecode.frame(name, sent).astype(np.float32) - 1
    noise = rng.standard_normal(soft.size, np.float32) * (0.5 / 10 ** (WEAK[name] / 10)) ** 0.5
    return np.concatenate([soft + noise, soft + noise / 10], dtype=np.float32)


def run(block, items, times):
    source = blocks.vector_source_c if items.dtype.kind == "c" else blocks.vector_source_f
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.connect(source(items, True), blocks.head(items.itemsize, times * items.size), block)
    flowgraph.msg_connect(block, "frames", store, "store")
    run_to_end(flowgraph)
    return [data.tobytes() for _, data in messages_in(store)], block.stats()


@pytest.mark.parametrize("name", WEAK)
def test_a_short_input_is_searched_as_usual(name):
    soft = weak_then_clean(name)
    frames, stats = run(mldecode.deframer(name, real_time=True), soft, 1)
    assert frames == [frame.data for frame in mldecode.deframe(name, soft)]
    assert stats["rescued"] > stats["searches_cut"] == 0


@pytest.mark.parametrize("name", WEAK)
def test_a_backlog_cuts_searches_and_loses_no_clean_frame(name):
    soft = weak_then_clean(name)
    times = 4_000_000 // soft.size
    frames, stats = run(mldecode.deframer(name, real_time=True), soft, times)
    assert stats["searches_cut"] > 0
    assert stats["plain"] >= 25 * times
    assert len(set(frames)) == 25


def test_the_released_block_has_the_count_only_on_request():
    assert "searches_cut" not in mldecode.ccsds_deframer("ccsds").stats()
    assert mldecode.ccsds_deframer("ccsds", real_time=True).stats()["searches_cut"] == 0


def test_the_wifi_receiver_cuts_its_second_tries():
    rng = np.random.default_rng(0)
    ppdus = ofdm.in_a_row([ofdm.transmit(ofdm.random_mpdu(rng, 500), rate=54) for _ in range(30)])
    samples = ofdm.with_noise(rng, ppdus, 16.5).astype(np.complex64).ravel()
    _, idle = run(mldecode.wifi_receiver(20e6, real_time=True), samples, 1)
    assert idle["rescued"] > idle["searches_cut"] == 0
    times = 5_000_000 // samples.size
    _, busy = run(mldecode.wifi_receiver(20e6, real_time=True), samples, times)
    assert busy["searches_cut"] > 0
    assert busy["frames"] >= 0.9 * times * (idle["frames"] - idle["rescued"])


def test_a_command_searches_again_once_it_has_had_to_wait(monkeypatch):
    clock, states = {"wall": 0.0, "cpu": 0.0}, []
    monkeypatch.setattr(time, "monotonic", lambda: clock["wall"])
    monkeypatch.setattr(time, "thread_time", lambda: clock["cpu"])

    def pieces():
        for wait in (0.01, 0, 0, 0, 0.01, 0):
            clock["wall"] += wait
            yield None

    for _ in keeping_up(pieces(), states.append):
        clock["wall"] += 0.06
        clock["cpu"] += 0.06
    assert states == [True, True, False, False, True, True]


def test_the_command_takes_the_flag_and_gives_the_count():
    flags = ("--format", "f32", "--link", "ccsds", "--real-time", "--json", "-o", "-")
    _, said = run_command("deframe", "-", *flags, stdin=weak_then_clean("ccsds").tobytes())
    figures = json.loads(said)
    assert figures["plain"] >= 25
    assert figures["searches_cut"] <= figures["lost"]
