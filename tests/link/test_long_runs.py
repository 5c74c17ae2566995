# SPDX-License-Identifier: GPL-3.0-or-later
"""The deframer on a stream as long as a pass, in a process of its own."""

import subprocess
import sys

import pytest

MEMORY_PROBE = """
import resource, sys
import numpy as np
from gnuradio import blocks, gr, mldecode
kind, rng = sys.argv[1], np.random.default_rng(0)
frames = 2.0 * mldecode.ccsds_frame("ccsds", [rng.bytes(223) for _ in range(8)]) - 1
# Frames, a fade that the grid outlasts, and a gap.
period = np.concatenate([frames, np.zeros(30_001)])
period = np.concatenate([20 * period + rng.normal(0, 10, period.size), np.zeros(9000)])
def run(periods):
    flowgraph, deframer = gr.top_block(), mldecode.ccsds_deframer("ccsds", input_type=kind)
    if kind == "float":
        source, size = blocks.vector_source_f(period, True), 4
    else:
        source, size = blocks.vector_source_b(np.int8(period).view(np.uint8), True), 1
    flowgraph.connect(source, blocks.head(size, periods * period.size), deframer)
    flowgraph.run()
    return deframer.stats()["frames"], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(*run(30), *run(500))
"""


@pytest.mark.measures_memory
@pytest.mark.parametrize("input_type", ["float", "int8"])
def test_the_deframer_loses_no_frame_and_does_not_grow(input_type):
    printed = subprocess.check_output([sys.executable, "-c", MEMORY_PROBE, input_type])
    few, short, many, long = map(float, printed.split())
    assert (few, many) == (8 * 30, 8 * 500)
    assert long - short < 5


PACKET_PROBE = """
import resource, sys
import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import StreamDeframer
name, rng = sys.argv[1], np.random.default_rng(0)
frames = 2.0 * mldecode.frame(name, [rng.bytes(40) for _ in range(8)]) - 1
# Frames, noise, a tone that never ends in a flag, and silence.
period = np.concatenate([frames, np.zeros(30_000), np.resize([1, -1], 120_001)])
period = np.float32(np.concatenate([period + rng.normal(0, 0.2, period.size), np.zeros(9000)]))
deframer = StreamDeframer(name)
def run(periods):
    count = sum(len(deframer.push(period)) for _ in range(periods))
    return count, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(*run(10), *run(60))
"""


@pytest.mark.measures_memory
@pytest.mark.parametrize("name", ["fx25", "ax100-rs"])
def test_the_packet_deframers_do_not_grow(name):
    printed = subprocess.check_output([sys.executable, "-c", PACKET_PROBE, name])
    few, short, many, long = map(float, printed.split())
    assert (few, many) == (8 * 10, 8 * 60)
    assert long - short < 5


IDLE_PROBE = """
import resource
import numpy as np
from gnuradio.mldecode._cli import StreamDeframer
for idle in ([0], [1], [1, -1]):
    deframer, line = StreamDeframer("ax25"), np.float32(np.resize(idle, 1 << 18))
    # Noise leaves a frame that has failed, and no flag ever follows it.
    deframer.push(np.random.default_rng(0).standard_normal(5000, np.float32))
    for _ in range(40):
        deframer.push(line)
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


@pytest.mark.measures_memory
def test_hdlc_does_not_grow_on_a_line_that_stays_silent_or_idle():
    peaks = subprocess.check_output([sys.executable, "-c", IDLE_PROBE]).split()
    assert float(peaks[-1]) - float(peaks[3]) < 10
