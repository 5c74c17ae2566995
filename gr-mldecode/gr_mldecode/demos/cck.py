# SPDX-License-Identifier: GPL-3.0-or-later

import time

import numpy as np
import pmt
from gnuradio import analog, blocks, gr, mldecode

from ..wifi_traffic import CHIP_RATE

ORDER = 3
SAMPLE_RATE = 20e6
FRAMES = 20
TITLE = "802.11b receiver: 500-byte frames at 20 MS/s, with an echo and 80 kHz of offset"
COLUMNS = {
    "rate": ("rate", "{:g} Mb/s"),
    "snr": ("SNR per chip", "{:g} dB"),
    "frames_right": ("frames right", f"{{}} of {FRAMES}"),
    "times_real_time": ("faster than real time", "{:.1f}x"),
}


def _link(rate: float, snr: float) -> list[float]:
    """Sends frames through a flowgraph, and returns a row of the table."""
    rng = np.random.default_rng(0)
    bodies = [rng.bytes(496) for _ in range(FRAMES)]
    transmitter = mldecode.ieee80211b_transmitter(SAMPLE_RATE, rate, append_fcs=True)
    for body in bodies:
        pdu = pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(body), list(body)))
        transmitter._post(pmt.intern("frames"), pdu)
    transmitter._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    flowgraph = gr.top_block()
    offset = blocks.rotator_cc(2 * np.pi * 80e3 / SAMPLE_RATE)
    direct, echo = blocks.multiply_const_cc(0.92), blocks.multiply_const_cc(0.4j)
    late = blocks.delay(gr.sizeof_gr_complex, 3)
    level = np.sqrt(SAMPLE_RATE / CHIP_RATE / 10 ** (snr / 10))
    noise = analog.noise_source_c(analog.GR_GAUSSIAN, level, 1)
    air, capture = blocks.add_cc(), blocks.vector_sink_c()
    receiver, frames = mldecode.ieee80211b_receiver(SAMPLE_RATE), blocks.message_debug()
    flowgraph.connect(transmitter, offset, direct, (air, 0))
    flowgraph.connect(offset, late, echo, (air, 1))
    flowgraph.connect(noise, (air, 2))
    flowgraph.connect(air, receiver)
    flowgraph.connect(air, capture)
    flowgraph.msg_connect(receiver, "frames", frames, "store")
    flowgraph.run()

    pdus = [pmt.to_python(frames.get_message(i)) for i in range(frames.num_messages())]
    right = sum(bytes(psdu[:-4]) in bodies for _, psdu in pdus)
    # Timed apart, since the flowgraph's CPU time is mostly the making of noise.
    samples = np.array(capture.data(), np.complex64)
    start = time.process_time()
    mldecode.ieee80211b_receive(samples, SAMPLE_RATE)
    speed = samples.size / SAMPLE_RATE / (time.process_time() - start)
    return [rate, snr, right, speed]


def run() -> list[list[float]]:
    return [_link(rate, snr) for rate, snr in ((5.5, 8), (11, 11))]
