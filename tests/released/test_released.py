# SPDX-License-Identifier: GPL-3.0-or-later
"""What was written against a release, or stored with it, still works.

Each folder beside this file comes from the commit that it is named after, and no change to the
module may edit it. `describe.py` wrote `names.json` there.
"""

import dataclasses
import json
import os
import pickle
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import mldecode
from scipy.io import wavfile

from support import grc
from support.command import run_command

HERE = Path(__file__).resolve().parent
EXAMPLE_COUNTS = {"86d107e": 9, "e95ca2e": 11}
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
# Each object is pickled by itself, under a description.
PICKLES = pickle.loads((HERE / "e95ca2e/objects.pickle").read_bytes())


@pytest.fixture(scope="module", params=EXAMPLE_COUNTS)
def release(request):
    return HERE / request.param


@pytest.fixture(scope="module")
def released(release):
    return json.loads((release / "names.json").read_text())


@pytest.fixture(scope="module")
def today(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    grc.run_python(folder, HERE / "describe.py", "names.json", release / "names.json")
    return json.loads((folder / "names.json").read_text())


def broken_calls(old, new):
    """The arguments that make some call which fitted `old` fail, or mean something else."""
    by_name = {name: (kind, default) for name, kind, default in new}
    kinds = {kind for _, kind, _ in new}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            fits = kind in kinds
        elif kind == "POSITIONAL_ONLY":
            fits = place < len(new) and new[place][1] in POSITIONAL
        else:
            new_kind, new_default = by_name.get(name, ("POSITIONAL_ONLY", None))
            fits = new_kind != "POSITIONAL_ONLY" and default in (None, new_default)
            if kind in POSITIONAL:
                fits = fits and new_kind in POSITIONAL and list(by_name).index(name) == place
        if not fits:
            yield name
    unnamed = sum(kind == "POSITIONAL_ONLY" for _, kind, _ in old)
    for name, kind, default in new[unnamed:]:
        if (
            default is None
            and not kind.startswith("VAR_")
            and name not in [each[0] for each in old]
        ):
            yield name


def test_the_comparison_of_arguments_tells_a_break_from_an_addition():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    c = ["c", "POSITIONAL_OR_KEYWORD", "2"]
    assert not list(broken_calls([a, b], [a, b, c]))
    for changed in ([a], [a, c, b], [a, [*b[:2], "2"]], [a, ["b", "KEYWORD_ONLY", "1"]]):
        assert list(broken_calls([a, b], changed)) == ["b"]
    assert list(broken_calls([a], [a, ["c", "KEYWORD_ONLY", None]])) == ["c"]


def test_every_python_name_takes_its_released_arguments(released, today):
    assert not released["python"].keys() - today["python"].keys()
    for name, old in released["python"].items():
        new = today["python"][name]
        assert (old is None) == (new is None), name
        assert not list(broken_calls(old or [], new or [])), name


@pytest.mark.parametrize(
    ("name", "algorithm", "options"),
    [
        ("ccsds", "auto", {"sync": True, "traceback": 64, "threads": 2}),
        ("ccsds", "auto", {"sync": "qpsk", "clip": None}),
        ("ccsds", "auto", {"sync": "oqpsk", "clip": 3}),
        ("ccsds", "full", {"mode": "terminated", "start_state": 0}),
        ("ccsds", "lazy", {"mode": "tailbiting", "max_work": 1000}),
        ("wspr", "sequential", {"mode": "truncated"}),
        ("bch-15-7", "auto", {"exact": True, "max_work": 1000, "threads": 2}),
        ("bch-15-7", "auto", {"clip": "auto"}),
        ("bch-15-7", "a-star", {}),
        ("bch-15-7", "trellis", {}),
        ("bch-15-7", "dorsch", {}),
        ("bch-15-7", "osd", {"order": 1}),
        ("bch-15-7", "hartmann-rudolph", {"iterations": 1, "noise_variance": 0.5}),
        ("bch-15-7", "chase", {"patterns": "least-reliable", "positions": 2}),
        ("bch-15-7", "erasure-masks", {"masks": 4, "errors": 1}),
        ("bch-15-7", "partial-syndrome", {"redundancy": 2}),
        ("rm-16-5", "sphere", {"bounds": "dynamic"}),
    ],
)
def test_decode_takes_its_released_algorithms_and_options(name, algorithm, options):
    is_block = "-" in name
    code = mldecode.block_code(name) if is_block else mldecode.conv_code(name)
    bits = np.random.default_rng(0).integers(0, 2, code.k if is_block else 500)
    soft = 2.0 * mldecode.encode(code, bits, options.get("mode", "streaming")) - 1
    assert np.array_equal(mldecode.decode(code, soft, algorithm, **options).bits, bits)


def test_every_released_code_keeps_its_name(release):
    listed = {code["name"] for code in json.loads(run_command("codes", "--json")[0])}
    assert not set((release / "codes.txt").read_text().split()) - listed


def test_every_command_takes_its_released_flags(released, today):
    assert not released["flags"].keys() - today["flags"].keys()
    also_fits = {0: ["?", "*"], 1: ["?", "*", "+"], "?": ["*"], "+": ["*"]}
    commands = {flag.split()[0] for flag in released["flags"]}
    for flag, new in today["flags"].items():
        if old := released["flags"].get(flag):
            assert new["values"] in [old["values"], *also_fits.get(old["values"], [])], flag
            # A flag that took no value had none to lose.
            if new["choices"] and old["values"] != 0:
                assert old["choices"], flag
                assert set(old["choices"]) <= set(new["choices"]), flag
            assert old["required"] or not new["required"], flag
        elif flag.split()[0] in commands:
            assert not new["required"], flag


def test_every_block_keeps_its_id_parameters_and_ports(released, today):
    """A port with a question mark may be left open."""
    for name, old in released["blocks"].items():
        if name.endswith(" defaults"):
            assert old.keys() <= today["blocks"][name].keys(), name
        elif name.endswith(" choices"):
            kind = name.split()[0]
            for key, values in old.items():
                assert set(values) <= set(today["blocks"][name].get(key, values)), (kind, key)
                for value in values:
                    before, now = (
                        blocks.get(f"{kind} ports with {key}={value}", blocks[f"{kind} ports"])
                        for blocks in (released["blocks"], today["blocks"])
                    )
                    assert_ports_kept(before, now, f"{kind} with {key}={value}")
        elif name.endswith(" ports"):
            assert_ports_kept(old, today["blocks"][name], name)


def assert_ports_kept(old, new, where):
    assert all(port in new or f"{port}?" in new for port in old), (where, old, new)
    assert all(port in old or port.endswith("?") for port in new), (where, old, new)


def test_the_released_examples_compile_and_run(release, tmp_path):
    noise = np.random.default_rng(0).standard_normal(400_000, np.float32)
    noise.tofile(tmp_path / "radio.cf32")
    wavfile.write(tmp_path / "pass.wav", 48000, (1000 * noise).astype(np.int16))
    radio = grc.entry("radio", "blocks_file_source", file="'radio.cf32'", repeat=True)
    paths = []
    for path in sorted(release.glob("examples/*.grc")):
        graph = yaml.safe_load(path.read_text())
        graph["blocks"] = [radio if each["name"] == "radio" else each for each in graph["blocks"]]
        for block in graph["blocks"]:
            if block["name"] == "recording":
                block["parameters"]["value"] = "pass.wav" if "audio" in path.stem else "radio.cf32"
        paths.append(grc.save(graph, tmp_path))
    grc.grcc(tmp_path, *paths)
    printed = grc.run_python(tmp_path, HERE / "run_flowgraphs.py", *(path.stem for path in paths))
    assert printed.count(" ran ") == len(paths) == EXAMPLE_COUNTS[release.name]


def test_the_first_releases_pickles_load(tmp_path):
    path = HERE / "86d107e/objects.pickle"
    # Here, the pickle is the first to import the module.
    grc.run_python(tmp_path, "-c", f"import pickle; pickle.load(open({str(path)!r}, 'rb'))")
    frame, conv, block, decoded, word, cck, detected, curves = pickle.loads(path.read_bytes())
    assert type(frame) is mldecode.WifiFrame
    assert (frame.psdu[:-4], frame.rate, frame.fcs_ok) == (b"a MAC frame", 5.5, True)
    assert conv == mldecode.conv_code(7, [79, 109], "1101")
    assert mldecode.encode(block, [1, 0, 1, 1]).tolist() == word.codeword.tolist()
    assert decoded.bits.tolist() == word.bits.tolist() == cck.bits.tolist() == [1, 0, 1, 1]
    assert detected.symbols.tolist() == [3, 0]
    assert curves.points[0].words == 10
    # Each has all the fields of today's class.
    assert all(map(repr, (frame, conv, block, decoded, word, cck, detected, curves)))


def test_the_second_releases_pickles_load():
    loaded = {name: pickle.loads(data) for name, data in PICKLES.items()}
    for name, each in loaded.items():
        assert type(each) is getattr(mldecode, name.split()[0])
        # It has all the fields of today's class.
        assert repr(each)

    conv_code, link = mldecode.conv_code, mldecode.ccsds_link
    settings = {"code": "ccsds-3/4", "crc": "crc-16-ccitt", "marker": "0011223344"}
    equals = {
        "conv_code by name": conv_code("ccsds"),
        "conv_code punctured": conv_code(7, [79, 109], "1101"),
        "conv_code recursive": conv_code(4, [13, 15], octal=True, feedback=13),
        "crc_code": mldecode.crc_code("crc-32c", byte_order="big", scrambler="ccsds"),
        "ccsds_link by name": link("meteor-lrpt"),
        "ccsds_link by settings": link(frame_size=8, modulation="qpsk", **settings),
        "CcsdsFrame": mldecode.CcsdsFrame(b"a TM frame.", 100, 0, 3.1405671149639067, False),
        "Identified": mldecode.Identified(conv_code("ccsds"), ("ccsds", "galileo"), True, 1, 40),
    }
    assert {name: loaded[name] for name in equals} == equals
    bits = [1, 0, 1, 1]
    word = mldecode.encode(loaded["block_code by name"], bits)
    assert word.tolist() == loaded["BlockDecoded"].codeword.tolist()
    assert mldecode.encode(loaded["block_code by matrix"], [1, 1]).tolist() == [1, 1, 1, 0, 1]
    for name in ("Decoded of a frame", "Decoded with a CRC", "BlockDecoded", "CckDecoded"):
        assert loaded[name].bits[:4].tolist() == bits
    assert loaded["Decoded with a CRC"].crc_ok
    assert loaded["Decoded of a stream"].locked
    assert loaded["DecodedList"].metric.tolist() == [20, 0]
    assert loaded["WifiFrame"].psdu[:-4] == b"a MAC frame"
    assert loaded["Detected"].counts.search == loaded["DetectionCounts"].search == 45
    assert loaded["Curves"].points == (loaded["CurvePoint"],)


@pytest.mark.parametrize("name", ["ccsds_link by name", "CcsdsFrame"])
def test_a_pickle_whose_class_has_moved_loads_before_any_import(tmp_path, name):
    grc.run_python(tmp_path, "-c", f"import pickle; pickle.loads({PICKLES[name]!r})")


def test_a_released_state_file_gives_its_results(tmp_path):
    state = shutil.copy(HERE / "e95ca2e/state.json", tmp_path)
    # Nothing is left to simulate, so a scheduler that is no address is never tried.
    curves = mldecode.simulate("hamming-7-4", [2], max_words=200, state=state, scheduler=object())
    (point,) = map(dataclasses.asdict, curves.points)
    assert point == pytest.approx(dataclasses.asdict(pickle.loads(PICKLES["CurvePoint"])))


@pytest.mark.installs
def test_a_program_against_the_released_headers_builds_and_runs(release, tmp_path):
    library = Path(os.environ.get("MLDECODE_BUILT", grc.ROOT / "build")) / "lib"
    compile_only = ["-std=c++17", f"-I{grc.ROOT / 'include'}", "-c", release / "declarations.cc"]
    link = [f"-L{library}", f"-Wl,-rpath,{library}", "-Wl,--copy-dt-needed-entries"]
    for command in (
        ["c++", *compile_only],
        ["c++", "declarations.o", *link, "-lgnuradio-mldecode"],
        ["./a.out"],
    ):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
