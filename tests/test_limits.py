# SPDX-License-Identifier: GPL-3.0-or-later
"""Input past each stated limit gets a clear error, in a process that cannot take 1 GB."""

import os
import subprocess
import sys

import pytest

CAPPED = """
import io, itertools, pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
import numpy as np
from gnuradio.mldecode import *

def ones(*shape):
    return np.broadcast_to(np.uint8(1), shape)

def read(content):
    pathlib.Path("code").write_bytes(content)
    return read_code("code", "parity-check")

def npy_header(*shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, dict(descr="u1", fortran_order=False, shape=shape))
    return file.getvalue()

for call in sys.argv[1:]:
    try:
        print("accepted", type(eval(call)))
    except (ValueError, MemoryError) as error:
        print(repr(error))
"""

REFUSALS = {
    "conv_code(33, [1, 3])": "at most 32",
    "conv_code(10**9, [1, 3])": "at most 32",
    "viterbi_decoder(conv_code(17, [0x10003, 0x10027]), 'full')": "up to 16",
    "conv_code(7, [79] * 9)": "2 to 8 polynomials",
    "conv_code(7, itertools.count(1))": "polys has over 1024 entries",
    "conv_code(7, ['1' * 10**7, '1'], octal=True)": "not an octal number",
    "conv_code(7, [79, 109], '10' * 10**7)": "over 524288 entries",
    "conv_code(7, [79, 109], ones(2, 10**9))": "over 524288 entries",
    "conv_code('x' * 10**7)": "unknown convolutional code",
    "block_code('rm-2048-12')": "has the lengths",
    "block_code(generator=ones(1, 1025))": "1 to 1024",
    "block_code(generator=ones(10**7, 1024))": "1 to n rows",
    "block_code(generator=['1' * 10**7])": "1 to 1024",
    "block_code(parity_check=ones(3, 10**9))": "1 to 1024",
    "block_code('polar-8-4', frozen=itertools.repeat(0))": "over 1024 entries",
    "detect(ones(17, 17), ones(17), 'qpsk')": "at most 16",
    "detect(ones(65, 2), ones(65), 'qpsk')": "at most 64",
    "detect(ones(10**5, 10**5), ones(10**5), 'qpsk')": "at most 64",
    "detect(ones(2, 2), ones(2), np.arange(257))": "2 to 256 points",
    "detect(ones(2, 2), ones(2), ones(10**9))": "2 to 256 points",
    "sphere_detector(10**9, 2, 'qpsk')": "at most 16",
    "mimo_fading_channel(2, 10**9, 1)": "at most 64",
    r"read(b'1000000000 3\n1 1\n')": "1 to 1024",
    r"read(b'7 1000000000\n1 1\n')": "rows are claimed",
    r"read(b'1 0\n' * (5 << 20))": "at most 16 MB",
    r"read((b'1 0 ' * 500 + b'\n') * 8193)": "line 8193: a code file may have at most 8192 rows",
    r"read(b'1 0; ' * 8193)": "at most 8192 rows",
    r"read(b'[]\n' * (5 << 20))": "too many",
    r"read((b'1' * 4000 + b'\n') * 4000)": "4000 columns",
    "read(b'1 ' * (7 << 20))": "too long",
    "read(npy_header(3, 7 * 10**9))": "too short",
}


@pytest.mark.measures_memory
def test_input_past_a_limit_is_refused_briefly_and_in_little_memory(tmp_path):
    printed = subprocess.check_output(
        [sys.executable, "-c", CAPPED, *REFUSALS],
        cwd=tmp_path,
        # Each of OpenBLAS's threads reserves memory, and a large machine has many.
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        text=True,
    )
    for (call, cause), outcome in zip(REFUSALS.items(), printed.splitlines(), strict=True):
        assert outcome.startswith("ValueError"), call
        assert cause in outcome, call
        assert len(outcome) < 500, call
