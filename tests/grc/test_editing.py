# SPDX-License-Identifier: GPL-3.0-or-later
"""Each block under the mouse: dragged in, with a field emptied, and with a bad value typed."""

import logging
import re

import pytest

from support import grc
from support.grc import NAMES, complaints

each_block = pytest.mark.parametrize("name", NAMES)
# How GRC and Python word a fault in a definition's own code, which the user did not write.
SOURCE = re.compile(
    r"Assertion|Failed to eval|Can not cast|allowed values|mldecode\._"
    r"|invalid syntax|has no attribute"
)


@pytest.fixture(autouse=True)
def no_traceback_in_the_terminal(caplog):
    yield
    records = caplog.get_records("call")
    assert not [each for each in records if each.levelno >= logging.ERROR]
    # No text of a user's may pass for a Companion that has changed.
    assert not [each for each in records if each.name == "gnuradio.mldecode"]


@pytest.fixture
def drag_in(open_canvas):
    def drag_in(name):
        canvas = open_canvas()
        block = canvas.new_block(f"mldecode_{name}")
        block.params["id"].set_value("it")
        grc.update(canvas)
        return block

    return drag_in


def typed_fields(name):
    """Each field that takes text, with a choice in a drop-down that makes it appear, if any."""
    fields = grc.DEFINITIONS[f"mldecode_{name}"]["parameters"]
    menus = [field for field in fields if field["dtype"] == "enum"]
    for field in fields:
        if field not in menus:
            yield field["id"], {}
            for menu in menus:
                for choice in menu["options"]:
                    if f"{menu['id']} == '{choice}'" in field.get("hide", ""):
                        yield field["id"], {menu["id"]: choice}


def type_into(block, texts):
    for key, text in texts.items():
        block.params[key].set_value(text)
    grc.update(block.parent_flowgraph)


@each_block
def test_a_new_block_has_no_error(drag_in, name):
    assert complaints(drag_in(name)) == []


@each_block
@pytest.mark.parametrize("text", ["", "-1", "None", "no_such_name", "[1.5]"])
def test_any_text_in_any_field_gives_a_plain_error_or_sound_code(drag_in, name, text):
    for key, choices in typed_fields(name):
        block = drag_in(name)
        type_into(block, {**choices, key: text})
        errors = complaints(block)
        assert not any(map(SOURCE.search, errors)), (key, errors)
        if not errors:
            compile(
                block.templates.render("var_make" if block.is_variable else "make"), key, "exec"
            )
        type_into(block, {each: block.params[each].default for each in (*choices, key)})
        assert complaints(block) == []


@each_block
def test_the_library_is_asked_and_no_assert_can_show_its_source(name):
    [only] = grc.DEFINITIONS[f"mldecode_{name}"]["asserts"]
    assert only.startswith("${ mldecode._companion.check(")


POLYS = {"source": "polys"}
REFUSALS = [
    ("viterbi_decoder", {**POLYS, "k": 33}, "33"),
    ("viterbi_decoder", {**POLYS, "polys": [79]}, "polynomials"),
    ("viterbi_decoder", {**POLYS, "polys": [79, 109], "octal": True}, "octal"),
    ("viterbi_decoder", {**POLYS, "polys": [171, 133]}, "If you meant octal 171"),
    ("viterbi_decoder", {"source": "object"}, "None"),
    ("viterbi_decoder", {"source": "object", "code": "'dvb-s-3/4'"}, "punctured_viterbi_decoder"),
    ("viterbi_decoder", {"code_name": "wspr", "algorithm": "full"}, "16"),
    ("viterbi_decoder", {"traceback": 3}, "traceback"),
    ("viterbi_decoder", {"max_work": -1}, "max_work must be at least 1, not -1"),
    ("viterbi_decoder", {"start_state": 64}, "64"),
    ("viterbi_decoder", {"start_state": ""}, "Start State is empty. Its default is None"),
    ("punctured_viterbi_decoder", {**POLYS, "puncture": "1100"}, "keeps nothing"),
    ("punctured_viterbi_decoder", {"traceback": 5000}, "5000"),
    ("conv_encoder", {**POLYS, "puncture": "12"}, "12"),
    ("conv_encoder", {**POLYS, "polys": [0, 1]}, "taps nothing"),
    ("conv_encoder", {"start_state": -1}, "start_state must be at least 0"),
    ("block_decoder", {"code_name": "gollay-24-12"}, "gollay"),
    ("block_decoder", {"algorithm": "sphere"}, "polar"),
    ("block_decoder", {"options": {"exakt": True}}, "no option 'exakt'"),
    ("block_decoder", {"options": [1]}, "options must be a dictionary, not [1]"),
    ("block_decoder", {"threads": -1}, "threads must be at least 0"),
    ("block_encoder", {"source": "file", "path": "absent"}, "absent"),
    ("block_encoder", {"source": "object", "code": "mldecode.conv_code('gsm')"}, "block_code"),
    ("fec_encoder", {"frame_size": -1}, "frame_size must be at least 1"),
    ("fec_encoder", {"code_name": "cssds"}, "did you mean 'ccsds'"),
    ("fec_encoder", {"parallelism": 0}, "parallelism must be at least 1"),
    ("fec_decoder", {"start_state": -1}, "start_state must be at least 0"),
    ("fec_decoder", {"code_name": "golay-24-12", "padding": True}, "convolutional codes only"),
    ("cck_demodulator", {"threshold": -1}, "threshold"),
    ("ieee80211b_receiver", {"sample_rate": 10e6}, "sample"),
    ("ieee80211b_transmitter", {"rate": 1, "preamble": "short"}, "preamble"),
    ("ieee80211b_pcap_sink", {"frequency": 2412}, "frequency is in Hz"),
    ("ieee80211b_pcap_sink", {"path": ""}, "File is empty"),
    ("sphere_detector", {"transmit": 17}, "antennas must be at most 16"),
    ("sphere_detector", {"soft": True, "algorithm": "dijkstra"}, "dijkstra"),
    ("sphere_detector", {"channel": [1, 2, 3]}, "does not fit"),
    ("mimo_channel_estimator", {"receive": 65}, "antennas must be at most 64"),
    ("mimo_fading_channel", {"noise_variance": -1}, "variance"),
    ("mimo_pilot_inserter", {"data_length": 0}, "data_length must be at least 1"),
    ("mimo_pilot_inserter", {"pilots": 1}, "pilot"),
    ("stats_to_stream", {"figures": ""}, "at least one"),
    ("stats_number_sink", {"maximum": -1}, "maximum must be"),
]


@pytest.mark.parametrize(("name", "typed", "cause"), REFUSALS, ids=str)
def test_a_bad_value_gives_one_error_with_its_cause(place, name, typed, cause):
    [error] = complaints(place(name, **typed))
    assert cause in error
    assert not SOURCE.search(error)


def test_the_field_that_the_cause_names_is_marked(place):
    fields = place("block_decoder", threads=-1).params
    assert [key for key, field in fields.items() if not field.is_valid()] == ["threads"]


def test_editing_leaves_the_file_of_a_sink_alone(place, tmp_path):
    (tmp_path / "old.pcap").write_text("frames")
    assert not complaints(place("ieee80211b_pcap_sink", path="old.pcap"))
    assert (tmp_path / "old.pcap").read_text() == "frames"


@pytest.mark.parametrize(
    ("kind", "value", "refused"),
    [
        ("variable", 4, False),
        ("variable", 0, True),
        ("parameter", 1, True),
        ("parameter", 0, False),
    ],
)
def test_variables_are_checked_but_not_a_parameter_that_is_unset(open_canvas, kind, value, refused):
    inserter = grc.entry("it", "mldecode_mimo_pilot_inserter", pilots="count")
    canvas = open_canvas([grc.entry("count", kind, value=value), inserter])
    assert bool(complaints(canvas)) == refused


def test_a_variable_can_use_a_definition(open_canvas):
    size = grc.entry("size", "variable", value="it.get_output_size()")
    canvas = open_canvas([size, grc.entry("it", "mldecode_fec_encoder", frame_size=80)])
    assert canvas.evaluate("size") == 160
