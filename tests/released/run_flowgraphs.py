# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the compiled flowgraphs that it is given, until our decoders in them have input."""

import importlib
import os
import sys
import time

from PyQt5 import Qt

sys.path.insert(0, os.getcwd())
application = Qt.QApplication(["", "-platform", "offscreen"])
# Function probes poll their flowgraph for ever, so none may be destroyed.
flowgraphs = {name: getattr(importlib.import_module(name), name)() for name in sys.argv[1:]}
for name, flowgraph in flowgraphs.items():
    ours = [
        each
        for each in vars(flowgraph).values()
        if "mldecode" in type(each).__module__
        and hasattr(each, "stats")
        and hasattr(each, "to_basic_block")
    ]
    flowgraph.start()
    deadline = time.monotonic() + 60
    while not all(block.stats()["items"] for block in ours):
        assert time.monotonic() < deadline, f"nothing was decoded in {name}"
        time.sleep(0.01)
    flowgraph.stop()
    flowgraph.wait()
    print(name, "ran", len(ours), flush=True)
os._exit(0)
