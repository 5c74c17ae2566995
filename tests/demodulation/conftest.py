import importlib.util
from pathlib import Path

import numpy as np
import pytest
from gnuradio.mldecode._demodulation.stream import StreamDemodulator


@pytest.fixture(scope="session")
def transmit():
    path = Path(__file__).with_name("transmitter.py")
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.transmit


@pytest.fixture(scope="session")
def demodulate():
    def run(samples, modulation, baud, rate, **options):
        with StreamDemodulator(modulation, baud, rate, np.iscomplexobj(samples), **options) as each:
            return np.concatenate([each.push(samples), each.flush()])

    return run
