# SPDX-License-Identifier: GPL-3.0-or-later
"""Feeds every stream block for ten minutes, and checks that nothing drifts or grows.

Each block runs in its own process, paced as by a live source. Its input repeats one lap of signal,
noise, silence and NaN. The first Viterbi block takes more than 2^32 soft bits in that time.
"""

import argparse
import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, mldecode, pdu
from numpy.typing import NDArray

Array = NDArray[Any]
RNG = np.random.default_rng(0)
SOURCES = {"u": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}
MOST_GROWTH_MB = 2
MOST_ERROR_RATE = 0.2


class Judge(gr.sync_block):
    """Takes right values off each lap's errors. A lap's first `judged` items hold the signal."""

    def __init__(self, expected: Array, judged: int) -> None:
        super().__init__("judge", [np.dtype((expected.dtype, expected.shape[1:]))], None)
        self.expected, self.judged = expected, judged
        self.values_per_lap = expected[:judged].size
        self.errors = np.zeros(0, np.int64)

    def work(self, inputs: list[Array], _: list[Array]) -> int:
        lap, first = divmod(self.nitems_read(0), len(self.expected))
        count = min(len(inputs[0]), len(self.expected) - first)
        right = self.expected[first : min(first + count, self.judged)]
        self.errors[lap] -= np.count_nonzero(inputs[0][: len(right)] == right)
        return count


class FrameJudge(gr.basic_block):
    """Takes received frames off each lap's errors."""

    def __init__(self, frames: int, lap_length: int) -> None:
        super().__init__("frame_judge", None, None)
        self.values_per_lap, self.lap_length = frames, lap_length
        self.errors = np.zeros(0, np.int64)
        self.message_port_register_in(pmt.intern("frames"))
        self.set_msg_handler(pmt.intern("frames"), self.count)

    def count(self, frame: Any) -> None:
        lap = pmt.to_python(pmt.car(frame))["sample"] // self.lap_length
        self.errors[lap] -= 1


@dataclass
class Link:
    chain: list[Any]
    lap: Array
    items_per_second: float
    judge: Judge | FrameJudge


def noise(*shape: int, dtype: type = np.float32) -> Array:
    parts = np.dtype(dtype).itemsize // 4
    samples = RNG.standard_normal(math.prod(shape) * parts, np.float32) / np.float32(parts**0.5)
    return samples.view(dtype).reshape(shape)


def with_gap(signal: Array) -> Array:
    """Twice as long: mostly noise follows, with a little silence and NaN."""
    gap = noise(*signal.shape, dtype=signal.dtype.type)
    tenth = len(gap) // 10
    gap[2 * tenth : 3 * tenth], gap[5 * tenth : 6 * tenth] = 0, np.nan
    return np.concatenate([signal, gap])


def decoding(chain: list[Any], signal: Array, sent: Array, rate: float) -> Link:
    return Link(chain, with_gap(signal), rate, Judge(np.concatenate([sent, sent]), len(sent)))


def random_bits(*shape: int) -> Array:
    return RNG.integers(0, 2, shape, np.uint8)


def soft_bits(code: Any, bits: Array, ebn0: float) -> Array:
    sent = 2 * mldecode.encode(code, bits).astype(np.float32) - 1
    return sent + noise(*sent.shape) / np.float32((2 * code.rate * 10 ** (ebn0 / 10)) ** 0.5)


def viterbi(name: str, ebn0: float, count: int, rate: float, **options: Any) -> Link:
    code, bits = mldecode.conv_code(name), random_bits(count)
    kind = mldecode.punctured_viterbi_decoder if code.puncture else mldecode.viterbi_decoder
    return decoding([kind(code, **options)], soft_bits(code, bits, ebn0), bits, rate)


def conv_encoder() -> Link:
    code, bits = mldecode.conv_code("dvb-s-3/4"), np.pad(random_bits(29_994), (0, 6))
    sent = mldecode.encode(code, bits)
    return Link([mldecode.conv_encoder(code)], bits, 2e5, Judge(sent, len(sent)))


def block_decoder(name: str, ebn0: float, rate: float, **options: Any) -> Link:
    code = mldecode.block_code(name)
    bits = random_bits(500, code.k)
    decoder = mldecode.block_decoder(code, tag_distance=True, **options)
    return decoding([decoder], soft_bits(code, bits, ebn0), bits, rate)


def block_encoder() -> Link:
    code, bits = mldecode.block_code("ebch-128-64"), random_bits(1000, 64)
    return Link([mldecode.block_encoder(code)], bits, 2e3, Judge(mldecode.encode(code, bits), 1000))


def cck_demodulator() -> Link:
    bits = random_bits(80_000)
    chips = mldecode.cck_modulate(bits) + 0.65 * noise(bits.size, dtype=np.complex64)
    return decoding([mldecode.cck_demodulator(reset_tag="lap")], chips, bits, 1e6)


def cck_modulator() -> Link:
    bits = random_bits(80_000)
    judge = Judge(mldecode.cck_modulate(bits), bits.size)
    return Link([mldecode.cck_modulator(reset_tag="lap")], bits, 2e5, judge)


def mimo_link() -> Link:
    symbols = RNG.integers(0, 16, (4000, 4), np.uint8)
    chain = [
        mldecode.mimo_pilot_inserter(4, 20, frame_tag="frame"),
        mldecode.mimo_fading_channel(4, 4, 0.04, coherence=28),
        mldecode.mimo_channel_estimator(4, 4, 20, frame_tag="frame"),
        mldecode.sphere_detector(4, 4, "16qam"),
    ]
    return decoding(chain, mldecode.constellation_points("16qam")[symbols], symbols, 2e4)


def wifi_receiver() -> Link:
    bursts = [
        np.pad(mldecode.ieee80211b_transmit(RNG.bytes(96), 20e6, rate, append_fcs=True), 500)
        for rate in (1, 2, 5.5, *[11] * 37)
    ]
    signal = np.concatenate(bursts)
    lap = with_gap(signal + 0.68 * noise(signal.size, dtype=np.complex64))
    return Link([mldecode.ieee80211b_receiver(20e6)], lap, 4e6, FrameJudge(len(bursts), len(lap)))


def wifi_transmitter() -> Link:

    psdu = RNG.integers(0, 256, 100, np.uint8)
    burst = mldecode.ieee80211b_transmit(psdu, 20e6)
    chain = [
        pdu.tagged_stream_to_pdu(gr.types.byte_t, "lap"),
        mldecode.ieee80211b_transmitter(20e6, gap=0),
    ]
    return Link(chain, psdu, 5e3, Judge(burst, len(burst)))


LINKS: dict[str, Callable[[], Link]] = {
    "viterbi ccsds, sync": partial(viterbi, "ccsds", 2.5, 500_000, 7.2e6, sync=True),
    "viterbi wspr": partial(viterbi, "wspr", 6, 4_000, 6e3, max_work=64),
    "punctured 3/4, sync": partial(viterbi, "dvb-s-3/4", 3.5, 150_000, 5e5, sync=True),
    "conv encoder": conv_encoder,
    "block golay-24-12": partial(block_decoder, "golay-24-12", 2, 5e3),
    "block ebch-128-64": partial(block_decoder, "ebch-128-64", 2, 300, max_work=200_000),
    "block encoder": block_encoder,
    "cck demodulator": cck_demodulator,
    "cck modulator": cck_modulator,
    "the four mimo blocks": mimo_link,
    "802.11b receiver": wifi_receiver,
    "802.11b transmitter": wifi_transmitter,
}


def connect(link: Link, laps: int) -> Any:
    flowgraph, size = gr.top_block(), link.lap[0].nbytes
    source = SOURCES[link.lap.dtype.kind](link.lap.ravel().tolist(), True, link.lap[0].size)
    throttle = blocks.throttle(size, link.items_per_second)
    throttle.set_max_noutput_items(math.ceil(link.items_per_second / 50))
    flowgraph.head = blocks.head(size, laps * len(link.lap))
    tagger = blocks.stream_to_tagged_stream(size, 1, len(link.lap), "lap")
    chain = [source, throttle, flowgraph.head, tagger, *link.chain, link.judge]
    for first, second in pairwise(chain):
        if first.output_signature().max_streams():
            flowgraph.connect(first, second)
        else:
            port = "frames" if second is link.judge else "pdus"
            flowgraph.msg_connect(first, port, second, "frames")
    return flowgraph


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def run_link(name: str, seconds: float) -> tuple[str, bool]:
    """A row of the table, and whether the link held."""
    link = LINKS[name]()
    laps = max(10, math.ceil(seconds * link.items_per_second / len(link.lap)))
    judge, fifth = link.judge, laps // 5
    judge.errors = np.full(laps, judge.values_per_lap)
    flowgraph, began = connect(link, laps), time.monotonic()
    flowgraph.start()
    # The peak in each fifth of the input, which a busy machine may take longer over.
    memory = [0.0] * 5
    while (share := flowgraph.head.nitems_written(0) / (laps * len(link.lap))) < 1:
        memory[int(5 * share)] = max(memory[int(5 * share)], resident_megabytes())
        time.sleep(seconds / 1000)
    flowgraph.wait()
    growth, took = max(memory) - memory[0], time.monotonic() - began

    # The flowgraph may end before the last lap's last frames are counted.
    rates = judge.errors[:-1] / judge.values_per_lap
    first, last = rates[:fifth].mean(), rates[-fifth:].mean()
    # Laps differ by where the decoder's windows fall, and by the fading.
    chance = 4 * rates[:fifth].std() * math.sqrt(2 / fifth) + 0.01 * first
    held = bool(abs(last - first) <= chance and first < MOST_ERROR_RATE and growth < MOST_GROWTH_MB)
    return (
        f"{name:22}{laps * len(link.lap):15,}{took:8.0f}{time.process_time() / took:7.1%}"
        f"{first:11.3e}{last:11.3e}{growth:+9.2f}  {'ok' if held else 'FAILED'}"
    ), held


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--minutes", type=float, default=10, help="under five may give false alarms"
    )
    seconds = 60 * parser.parse_args().minutes
    with multiprocessing.get_context("spawn").Pool(len(LINKS)) as pool:
        rows = pool.map(partial(run_link, seconds=seconds), LINKS, chunksize=1)
    print(
        "The error rate in the first and the last fifth, and the growth of memory after the first:"
    )
    print(f"{'':22}{'input items':>15}{'seconds':>8}{'CPU':>7}{'first':>11}{'last':>11}{'MB':>9}")
    print("\n".join(row for row, _ in rows))
    return 0 if all(held for _, held in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
