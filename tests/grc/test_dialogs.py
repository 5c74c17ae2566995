# SPDX-License-Identifier: GPL-3.0-or-later
"""What every block's dialog keeps to: its tabs, its words, its defaults and its help."""

import importlib.util
import itertools
import json
import re
from pathlib import Path

import pytest
import yaml
from gnuradio import mldecode

from support import grc
from support.grc import NAMES

each_block = pytest.mark.parametrize("name", NAMES)


def fields_of(name):
    return {field["id"]: field for field in grc.DEFINITIONS[f"mldecode_{name}"]["parameters"]}


def labels_of(field):
    return dict(zip(field.get("options", []), field.get("option_labels", []), strict=False))


def help_of(name):
    return grc.DEFINITIONS[f"mldecode_{name}"]["documentation"]


@each_block
def test_the_first_tab_has_at_most_six_fields_whatever_is_chosen(place, name):
    fields, block = fields_of(name), place(name)
    first_tab = [field for field in block.params.values() if field.category == "General"]
    conditions = " ".join(fields.get(field.key, {}).get("hide", "") for field in first_tab)
    menus = {
        key: field["options"]
        for key, field in fields.items()
        if "options" in field and re.search(rf"\b{key} (==|!=|in) ", conditions)
    }
    for choices in itertools.product(*menus.values()):
        for key, choice in zip(menus, choices, strict=True):
            block.params[key].set_value(choice)
        block.rewrite()
        shown = [field.name for field in first_tab if field.hide != "all"]
        assert 1 <= len(shown) <= 6, shown


@pytest.mark.parametrize("name", sorted(set(NAMES) - {"link"}))
def test_the_other_fields_share_one_tab(name):
    assert {field.get("category", "Options") for field in fields_of(name).values()} == {"Options"}


@each_block
def test_booleans_are_yes_and_no(name):
    for key, field in fields_of(name).items():
        if field["dtype"] == "bool":
            assert labels_of(field) == {"True": "Yes", "False": "No"}, key
        assert not {"True", "False"} & set(labels_of(field).values()), key


@each_block
def test_a_value_that_stands_for_a_choice_has_a_name(name):
    # Here 0 and None mean what they say.
    literal = {"start_state", "seed", "offset", "mcs", "code", "feedback", "channel"}
    automatic = {"max_work", "list_size", "traceback", "frame_size", "symbol_rate", "pilots"}
    for key, field in fields_of(name).items():
        default, labels = field.get("default"), labels_of(field)
        if default in ("0", "None") and key not in literal:
            assert labels[default] not in ("0", "None"), key
            assert key not in automatic or labels[default] == "Automatic"
        for value in {"auto", "'auto'"} & {default, *labels}:
            assert labels[value].startswith("Automatic"), key
        if key == "threads":
            assert labels["0"] == "All cores"


@pytest.mark.parametrize(
    ("encoder", "decoder"),
    [
        ("conv_encoder", "viterbi_decoder"),
        ("conv_encoder", "punctured_viterbi_decoder"),
        ("conv_encoder", "soft_viterbi_decoder"),
        ("conv_encoder", "fec_encoder"),
        ("conv_encoder", "fec_decoder"),
        ("conv_encoder", "packet_decoder"),
        ("block_encoder", "block_decoder"),
        ("framer", "deframer"),
        ("ccsds_framer", "ccsds_deframer"),
    ],
)
def test_an_encoder_and_its_decoder_start_with_the_same_code(encoder, decoder):
    sending, receiving = fields_of(encoder), fields_of(decoder)
    for key in {"source", "code_name", "link_name", "link"} & set(sending) & set(receiving):
        assert sending[key]["default"] == receiving[key]["default"], key


def test_the_fec_definitions_help_names_the_code_of_gnu_radios_own(platform):
    file = "variable_cc_encoder_def_list.block.yml"
    path = Path(platform.find_file_in_paths(file, platform.config.block_paths, "."))
    stock = {each["id"]: each for each in yaml.safe_load(path.read_text())["parameters"]}
    code = mldecode.conv_code(int(stock["k"]["default"]), json.loads(stock["polys"]["default"]))
    assert mldecode.conv_code("ccsds-uninverted") == code
    for name in ("fec_encoder", "fec_decoder"):
        assert "choose ccsds-uninverted" in grc.DEFINITIONS[f"mldecode_{name}"]["documentation"]


@pytest.mark.parametrize("release", ["86d107e", "e95ca2e"])
def test_what_a_released_flowgraph_leaves_out_keeps_its_default(release):
    folder = grc.ROOT / "tests/released" / release
    released = json.loads((folder / "names.json").read_text())["blocks"]
    graphs = [yaml.safe_load(path.read_text()) for path in folder.glob("examples/*.grc")]
    ours = [block for graph in graphs for block in graph["blocks"] if "mldecode" in block["id"]]
    assert ours
    for block in ours:
        today = fields_of(block["id"].removeprefix("mldecode_"))
        for key, default in released[f"{block['id']} defaults"].items():
            assert key in block["parameters"] or today[key].get("default", "") == default


def test_each_crc_field_suggests_the_same_names():
    blocks = ("packet_decoder", "block_decoder", "fec_decoder")
    [names] = {tuple(fields_of(name)["crc"]["options"]) for name in blocks}
    assert "crc-16-ccitt" in names


def test_a_preset_has_the_same_label_in_each_block():
    labels = labels_of(fields_of("link")["name"])
    for name in ("framer", "deframer", "ccsds_framer", "ccsds_deframer"):
        assert labels_of(fields_of(name)["link_name"]).items() <= labels.items()


@pytest.mark.parametrize(
    ("preset", "framing"),
    [
        ("ax25", "AX.25"),
        ("ax25-g3ruh", "AX.25 G3RUH"),
        ("ax100-asm", "AX100 ASM+Golay"),
        ("ax100-rs", "AX100 Reed Solomon"),
        ("u482c", "U482C"),
        ("usp", "USP"),
        ("ao40", "AO-40 FEC"),
        ("ao40-short", "AO-40 FEC short"),
        ("by70-1", "CCSDS Concatenated"),
        ("ks-1q", "CCSDS Concatenated"),
        ("trisat", "CCSDS Concatenated"),
    ],
)
def test_a_preset_names_satellites_that_gr_satellites_lists_with_its_framing(preset, framing):
    folder = Path(importlib.util.find_spec("satellites").origin).parent / "satyaml"
    texts = [path.read_text() for path in folder.glob("*.yml")]
    label = labels_of(fields_of("link")["name"])[preset]
    for satellite in re.fullmatch(r".+ \((.+)\)", label)[1].split(", "):
        [text] = (text for text in texts if f"name: {satellite}" in text.splitlines())
        assert framing in [
            each["framing"] for each in yaml.safe_load(text)["transmitters"].values()
        ]


@each_block
def test_the_help_opens_with_the_purpose_and_what_to_connect(name):
    opening = help_of(name).splitlines()[0]
    assert re.match(r"[A-Z][a-z]+s [^:]+?\. (Connect|Give its ID) ", opening)


@each_block
def test_the_help_does_not_repeat_the_docstring_that_companion_shows_below_it(name):
    def phrases(text):
        words = re.findall(r"\w+", text.lower())
        return {" ".join(words[start : start + 8]) for start in range(len(words) - 7)}

    assert not phrases(help_of(name)) & phrases(getattr(mldecode, name).__doc__)
