# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds our GRC files, and compiles flowgraphs as a new user's grcc does."""

import atexit
import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from shutil import rmtree, which

import yaml
from gnuradio.grc.core import Constants

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = {path.stem: path for path in sorted(ROOT.glob("examples/*.grc"))}
DEFINITIONS = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted(ROOT.glob("grc/*.block.yml"))
}
NAMES = [key.removeprefix("mldecode_") for key in DEFINITIONS]
# The fixtures save this as matrix.txt.
GENERATOR = [[1, 0, 1, 1, 0], [0, 1, 0, 1, 1]]


def keep_cache_in(folder, patch):
    """Keeps GRC from the user's own cache, which each release finds in a way of its own."""
    patch.setenv("GR_CACHE_PATH", str(folder))
    for name in {"CACHE_FILE", "FALLBACK_CACHE_FILE"} & set(vars(Constants)):
        patch.setattr(Constants, name, str(folder / "cache.json"))


def entry(name, kind, /, **parameters):
    """A block, as a .grc file holds it."""
    values = {key: str(value) for key, value in parameters.items()}
    return {"name": name, "id": kind, "parameters": values, "states": {"state": "enabled"}}


def flowgraph(name, blocks, connections=()):
    options = {"id": name, "generate_options": "no_gui", "run_options": "run"}
    return {
        "options": {"parameters": options, "states": {"state": "enabled"}},
        "blocks": list(blocks),
        "connections": list(connections),
        "metadata": {"file_format": 1},
    }


def update(canvas):
    """What the editor does after each action. Drawing evaluates the rest of each definition."""
    canvas.rewrite()
    canvas.validate()
    for block in canvas.blocks:
        assert all(field.hide and field.name for field in block.params.values())
        assert all(port.vlen for port in block.ports())


def complaints(element):
    return [text for _, text in element.iter_error_messages() if text != "Port is not connected."]


def save(graph, folder):
    path = folder / f"{graph['options']['parameters']['id']}.grc"
    # GRC tells the format by the first line.
    path.write_text(yaml.safe_dump(graph, sort_keys=False))
    return path


@functools.cache
def common_cache():
    """With an empty cache, GRC takes five seconds to read the stock blocks."""
    folder = tempfile.mkdtemp()
    atexit.register(rmtree, folder)
    return folder


def run_python(folder, *arguments):
    """Runs a program in `folder`, with a home directory of its own but for the cache."""
    home = folder / "home"
    if not home.exists():
        home.mkdir()
        (home / ".cache").symlink_to(common_cache())
    environment = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env={**environment, "HOME": str(home), "GRC_BLOCKS_PATH": str(ROOT / "grc")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout
    assert "Traceback" not in done.stdout, done.stdout
    return done.stdout


def grcc(folder, *paths):
    return run_python(folder, which("grcc"), "-o", folder, *paths)
