# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio.mldecode._demodulation.stream import StreamDemodulator


@pytest.fixture(scope="session")
def demodulate():
    def run(samples, modulation, baud, rate, **options):
        with StreamDemodulator(modulation, baud, rate, np.iscomplexobj(samples), **options) as each:
            return np.concatenate([each.push(samples), each.flush()])

    return run
