# SPDX-License-Identifier: GPL-3.0-or-later

import os
import platform
import subprocess
import sys

import pytest
from gnuradio import mldecode


def import_with(name):
    program = "from gnuradio import mldecode; print(mldecode.instruction_set())"
    environment = {**os.environ, "MLDECODE_ISA": name}
    return subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("name", mldecode.instruction_sets())
def test_the_environment_forces_an_instruction_set(name):
    assert import_with(name).stdout.strip() == name


def test_the_default_is_the_best_instruction_set():
    assert import_with("").stdout.strip() == mldecode.instruction_sets()[0]


def test_an_unknown_instruction_set_is_refused_by_name():
    failed = import_with("avx3")
    assert failed.returncode != 0
    assert "MLDECODE_ISA: this processor has no instruction set 'avx3'" in failed.stderr


EVERY_FAMILY = """
import numpy as np
from gnuradio import mldecode as ml

bits = np.arange(240) % 7 % 2
for code, sent in [(ml.conv_code("ccsds"), bits), (ml.block_code("golay-24-12"), bits[:12])]:
    soft = 2.0 * ml.encode(code, sent) - 1
    soft[5] *= -1
    assert (ml.decode(code, soft).bits == sent).all()
assert (ml.cck_demodulate(ml.cck_modulate(bits, 11), 11).bits == bits).all()
points = ml.constellation_points("qpsk")
assert ml.detect(np.eye(4), points, "qpsk").symbols.tolist() == [0, 1, 2, 3]
print(*ml.instruction_sets())
"""


@pytest.mark.installs
@pytest.mark.skipif(platform.machine() != "x86_64", reason="emulates an x86 processor")
def test_a_processor_without_aes_loads_the_library_and_decodes():
    emulated = ["qemu-x86_64", "-cpu", "Nehalem", sys.executable, "-c", EVERY_FAMILY]
    environment = {**os.environ, "MLDECODE_ISA": ""}
    done = subprocess.run(emulated, env=environment, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout) == (0, "scalar\n"), done.stderr


def test_the_scalar_kernels_are_always_there():
    assert mldecode.instruction_sets()[-1] == "scalar"
