# SPDX-License-Identifier: GPL-3.0-or-later

import inspect

import numpy as np
import pytest
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from support import grc

STOCK = ("options", "parameter", "variable", "blocks_null_source", "blocks_null_sink")


@pytest.fixture(scope="session")
def platform(tmp_path_factory):
    version = (gr.major_version(), gr.api_version(), gr.minor_version())
    # Conda-forge's Companion finds its blocks from the prefix, and others take no such argument.
    takes_prefix = "install_prefix" in inspect.signature(Platform.Config).parameters
    prefix = {"install_prefix": gr.prefix()} if takes_prefix else {}
    platform = Platform(version=gr.version(), version_parts=version, prefs=gr.prefs(), **prefix)
    basics = [
        platform.find_file_in_paths(file, platform.config.block_paths, ".")
        for file in (
            *(f"{kind}.block.yml" for kind in STOCK),
            "stream.domain.yml",
            "message.domain.yml",
        )
    ]
    with pytest.MonkeyPatch.context() as patch:
        grc.keep_cache_in(tmp_path_factory.mktemp("grc"), patch)
        platform.build_library([*basics, str(grc.ROOT / "grc")])
    return platform


@pytest.fixture
def open_canvas(platform, tmp_path, monkeypatch):
    """Opens a saved flowgraph, as the editor does."""
    monkeypatch.chdir(tmp_path)
    np.savetxt("matrix.txt", grc.GENERATOR)
    canvases = []  # A block does not keep its own alive.

    def open_canvas(blocks=(), connections=()):
        graph = grc.flowgraph("canvas", blocks, connections)
        graph["options"]["parameters"]["generate_options"] = "qt_gui"
        canvases.append(platform.make_flow_graph())
        canvases[-1].import_data(graph)
        grc.update(canvases[-1])
        return canvases[-1]

    return open_canvas


@pytest.fixture
def place(open_canvas):
    """Puts one block on a canvas, and types into its dialog."""

    def place(name, /, **typed):
        block = open_canvas([grc.entry("it", f"mldecode_{name}", **typed)]).get_block("it")
        assert {key: block.params[key].get_value() for key in typed} == {
            key: str(value) for key, value in typed.items()
        }
        return block

    return place
