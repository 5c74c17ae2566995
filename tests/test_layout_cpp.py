# SPDX-License-Identifier: GPL-3.0-or-later
"""The C++ folders include each other in one direction, and each through its way in."""

import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
LIB = ROOT / "lib"

# A family may include only those of an earlier layer.
LAYERS = [
    {"common"},
    {"soft"},
    {"conv", "block", "cck", "mimo", "reed_solomon"},
    {"wifi", "link"},
    {"gr"},
]
# Types and helpers that a family's algorithms share. Any of their headers may be included.
VOCABULARY = {
    *(
        "common",
        "soft",
        "conv/code",
        "conv/trellis",
        "conv/symbols",
        "conv/plan",
        "block/code",
        "block/basis",
    ),
    *("mimo/model", "mimo/qr", "wifi/dsss/signal", "wifi/ofdm/signal", "link/signal", "gr"),
}
# What another family may include, beside the installed headers.
FRONT_DOORS = {
    "conv/bare_decoder.h",
    "conv/code/encoder.h",
    "conv/code/feedback.h",
    "cck/demodulators.h",
    "reed_solomon/reed_solomon.h",
    "reed_solomon/soft_search.h",
    "mimo/model/basics.h",
    "mimo/pilot_estimator.h",
    "mimo/subcarrier_detector.h",
}


def includes_under(root):
    """Pairs of a file and a header of ours that it includes, both relative to `root`."""
    for path in sorted([*root.rglob("*.cc"), *root.rglob("*.h")]):
        for header in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE):
            yield path.relative_to(root), Path(header)


def layer_of(path):
    return next(index for index, layer in enumerate(LAYERS) if path.parts[0] in layer)


def faults_in(includes):
    ways_in, folders = {}, graphlib.TopologicalSorter()
    for file, header in includes:
        if file.parent == header.parent:
            continue
        folders.add(file.parent, header.parent)
        if file.parts[0] != header.parts[0] and header.parts[0] not in ("common", "soft"):
            if layer_of(header) >= layer_of(file):
                yield f"{file} includes {header}, which is not below it"
            elif header.as_posix() not in FRONT_DOORS:
                yield f"{file} includes {header}, which is no front door"
        elif header.parent.as_posix() not in VOCABULARY:
            way_in = ways_in.setdefault(header.parent, header)
            if way_in != header:
                yield f"{header.parent} has two ways in: {way_in.name} and {header.name}"
    try:
        folders.prepare()
    except graphlib.CycleError as cycle:
        yield "these folders include each other: " + ", ".join(map(str, cycle.args[1]))


def test_includes_point_one_way_and_through_each_folders_way_in():
    includes = list(includes_under(LIB))
    assert len(includes) > 100
    assert list(faults_in(includes)) == []


@pytest.mark.parametrize(
    ("file", "header", "fault"),
    [
        ("conv/node_sync/node_synchroniser.cc", "conv/viterbi/short_code_viterbi.h", "two ways in"),
        ("conv/viterbi/viterbi.h", "conv/syndrome/syndrome.h", "include each other"),
        ("block/exact/a_star.cc", "conv/code/encoder.h", "not below it"),
        ("cck/cck.cc", "wifi/dsss/signal/plcp.h", "not below it"),
        ("gr/viterbi_decoder.cc", "conv/node_sync/node_synchroniser.h", "no front door"),
    ],
)
def test_a_wrong_include_is_noticed(file, header, fault):
    faults = faults_in([*includes_under(LIB), (Path(file), Path(header))])
    assert any(fault in found for found in faults)


def test_only_the_blocks_know_gnu_radio():
    for path in [*LIB.rglob("*.cc"), *LIB.rglob("*.h")]:
        if path.relative_to(LIB).parts[0] != "gr":
            assert not re.search(r"#include <(pmt|gnuradio/(?!mldecode))", path.read_text()), path


def test_the_architecture_page_names_files_that_exist():
    page = (ROOT / "docs/architecture.md").read_text()
    named = re.findall(r"`((?:conv|block|cck|mimo|wifi|link|soft|gr)/[\w/]+\.(?:cc|h))`", page)
    assert len(named) > 15
    assert [name for name in named if not (LIB / name).exists()] == []
