# SPDX-License-Identifier: GPL-3.0-or-later
"""Highway answers a lack of memory with null, which must become a MemoryError and not a crash."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

LIB = Path(__file__).resolve().parents[1] / "lib"
NO_MEMORY = """
#include <hwy/aligned_allocator.h>
void* hwy::AllocateAlignedBytes(size_t, hwy::AllocPtr, void*) { return nullptr; }
"""
DECODERS = """
from gnuradio import mldecode as ml

soft = [1, -0.3, 0.2] * 200
short, long = ml.conv_code("ccsds"), ml.conv_code(11, [0o2335, 0o3661])
for call in [
    lambda: ml.decode(short, soft, "full"),
    lambda: ml.decode(long, soft, "full"),
    lambda: ml.decode(short, soft, "full", "terminated"),
    lambda: ml.decode_soft(long, soft, "terminated"),
]:
    try:
        call()
    except MemoryError:
        print("MemoryError")
"""


@pytest.mark.measures_memory
def test_a_decoder_that_gets_no_aligned_memory_raises_memory_error(tmp_path):
    allocator = tmp_path / "no_memory.so"
    compiler = ["c++", "-shared", "-fPIC", "-o", allocator, "-x", "c++", "-"]
    subprocess.run(compiler, input=NO_MEMORY, text=True, check=True)
    environment = {**os.environ, "LD_PRELOAD": str(allocator)}
    done = subprocess.run(
        [sys.executable, "-c", DECODERS], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "MemoryError\n" * 4), done.stderr


def test_only_the_checking_helper_calls_an_allocator_that_can_return_null():
    unchecked = re.compile(r"AllocateAligned|MakeUniqueAligned|aligned_alloc\(|\b[mc]alloc\(")
    callers = [path.name for path in LIB.rglob("*.[ch]*") if unchecked.search(path.read_text())]
    assert callers == ["aligned_array.h"]
