# SPDX-License-Identifier: GPL-3.0-or-later
"""A program that fails unless Python and GRC find a whole installation under the given folder."""

import inspect
import re
import sys
from pathlib import Path

from gnuradio import gr, mldecode
from gnuradio.grc.core.platform import Platform

folder = Path(sys.argv[1]).resolve()
package = Path(mldecode.__file__).parent
assert package.is_relative_to(folder), package
libraries = set(re.findall(r"/.*libgnuradio-mldecode.*", Path("/proc/self/maps").read_text()))
assert [Path(library).is_relative_to(folder) for library in libraries] == [True], libraries

assert (package / "py.typed").exists()
modules = {module.name.split(".")[0] for module in package.glob("_native/*.cpython-*.so")}
assert modules == {stub.stem for stub in package.glob("_native/*.pyi")} != set()

settings = {"version": gr.version(), "prefs": gr.prefs()}
# Conda-forge's Companion finds its blocks from the prefix.
if "install_prefix" in inspect.signature(Platform.Config).parameters:
    settings["install_prefix"] = gr.prefix()
platform = Platform(**settings)
platform.build_library()
listed = [block for name, block in platform.blocks.items() if name.startswith("mldecode_")]
assert "mldecode_viterbi_decoder" in platform.blocks
assert all(Path(block.loaded_from).is_relative_to(folder) for block in listed)
assert len(listed) == len(list(folder.rglob("mldecode_*.block.yml")))
print(f"{package} imports, and GRC lists {len(listed)} blocks")
