# SPDX-License-Identifier: GPL-3.0-or-later
"""The site's build on a small project of its own. `./run docs` builds the real one."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PYTHON = Path(os.environ.get("MLDECODE_BUILT", ROOT / "build")) / "sphinx/bin/python"

pytestmark = [
    pytest.mark.installs,
    pytest.mark.skipif(not PYTHON.exists(), reason="./run has not installed Sphinx here"),
]

PROJECT = {
    "README.md": "# Home\n\n[A heading](docs/page.md#a-heading) and [a file](grc/a.block.yml).\n",
    "docs/page.md": "# Page\n\n## A heading\n",
    "docs/navigation.yml": "All: [page, reference/blocks, reference/python]\n",
    "grc/a.block.yml": """
id: mldecode_slicer
label: Slicer
category: '[ML Decode]/Tools'
parameters:
- {id: mode, label: Mode, default: h, options: [s, h], option_labels: [Soft, Hard]}
inputs:
- {domain: stream, dtype: "${ 'float' if mode == 's' else 'byte' }"}
documentation: Gives a*b*c <bits>.
""",
    "radio.py": '''
from dataclasses import dataclass

__all__ = ["Result", "slicer"]


def slicer(level=0.5):
    """Slices."""


@dataclass
class Result:
    """An answer."""

    bits: int
    """The decisions."""

    def count(self):
        """Counts them."""
''',
}


def build(folder, files):
    for name, text in files.items():
        (folder / "project" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "project" / name).write_text(text)
    return subprocess.run(
        [PYTHON, "-m", "scripts.manual", folder / "project", folder / "site", "radio"],
        cwd=ROOT,
        env=os.environ | {"PYTHONPATH": str(folder / "project")},
        capture_output=True,
        text=True,
        timeout=300,
    )


def test_the_reference_describes_the_blocks_and_the_names(tmp_path):
    done = build(tmp_path, PROJECT)
    assert done.returncode == 0, done.stderr
    assert 'href="docs/page.html#a-heading"' in (tmp_path / "site/index.html").read_text()
    blocks = (tmp_path / "site/docs/reference/blocks.html").read_text()
    for text in ("a*b*c &lt;bits&gt;.", "float or byte", "<p>Hard</p>", "html#radio.slicer"):
        assert text in blocks
    names = (tmp_path / "site/docs/reference/python.html").read_text()
    for text in ("level", "0.5", "Slices.", "An answer.", "The decisions.", "Counts them."):
        assert text in names


def test_broken_links_stray_pages_and_undocumented_names_fail_the_build(tmp_path):
    links = "\n[1](gone.md) [2](../README.md#no-heading) [3](#nor-here) ![4](gone.png)\n"
    bare = "\n".join(line for line in PROJECT["radio.py"].splitlines() if '"""' not in line)
    faults = {
        "docs/page.md": PROJECT["docs/page.md"] + links,
        "docs/stray.md": "# Stray\n",
        "radio.py": bare.replace("):", "): pass"),
    }
    done = build(tmp_path, PROJECT | faults)
    assert done.returncode == 1
    for culprit in ("gone.md", "no-heading", "nor-here", "gone.png", "stray.md"):
        assert culprit in done.stderr
    for name in ("slicer", "Result", "Result.bits", "Result.count"):
        assert f" {name} is undocumented" in done.stderr


def test_a_block_without_help_fails_the_build(tmp_path):
    block = PROJECT["grc/a.block.yml"].split("documentation")[0]
    done = build(tmp_path, PROJECT | {"grc/a.block.yml": block})
    assert done.returncode == 1
    assert "mldecode_slicer is undocumented" in done.stderr
