# SPDX-License-Identifier: GPL-3.0-or-later

from pathlib import Path

import pytest
from gnuradio import mldecode
from gnuradio.mldecode._native import common
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Third-party recordings and vectors, which live beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the recordings and vectors of ../shared are not here")
    return folder


@pytest.fixture(params=mldecode.instruction_sets())
def instruction_set(request):
    """Runs the test once on each instruction set that this machine has."""
    before = mldecode.instruction_set()
    common.set_instruction_set(request.param)
    yield request.param
    common.set_instruction_set(before)
