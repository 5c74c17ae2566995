# SPDX-License-Identifier: GPL-3.0-or-later
"""In a Companion whose private package has changed, every block still works, unchecked."""

import pytest
from gnuradio.grc.core.blocks import _templates
from gnuradio.grc.core.blocks import block as block_module
from gnuradio.mldecode._companion import checks, editor, word_ports

from support import grc


def move_the_package(patch):
    for module in (block_module, _templates):
        patch.setitem(vars(module), "__name__", "companion.elsewhere")


def hide_the_stack(patch):
    patch.setattr(editor.inspect, "currentframe", lambda: None)


def without(name):
    """The block is found, and lacks one attribute."""

    class Changed:
        def __getattr__(self, key):
            if key == name:
                raise AttributeError(key)
            return getattr(self.block, key)

        def __init__(self):
            self.block = editor.calling_block()

    def change(patch):
        for module in (checks, word_ports):
            patch.setattr(module, "calling_block", Changed)

    return change


BLIND = {"moved": move_the_package, "no stack": hide_the_stack}
NAMES = ("params", "templates", "parent_flowgraph", "evaluate", "sinks", "is_variable")
CHANGES = {**BLIND, **{f"no {name}": without(name) for name in NAMES}}


@pytest.fixture(autouse=True)
def new_session(monkeypatch):
    monkeypatch.setattr(word_ports, "_last_seen_on_streams", {})
    editor._warn_once.cache_clear()
    yield
    editor._warn_once.cache_clear()


def generated(block):
    return block.templates.render("var_make" if block.is_variable else "make")


def sizes(block):
    return [port.vlen for port in block.ports()]


def between_nulls(open_canvas, size_in, size_out, **typed):
    blocks = [
        grc.entry("source", "blocks_null_source", type="float", vlen=size_in),
        grc.entry("it", "mldecode_block_decoder", **typed),
        grc.entry("sink", "blocks_null_sink", type="byte", vlen=size_out),
    ]
    return open_canvas(blocks, [["source", "0", "it", "0"], ["it", "0", "sink", "0"]])


@pytest.mark.parametrize("change", CHANGES)
def test_every_block_is_valid_and_generates_the_same_code(place, monkeypatch, caplog, change):
    usual = {name: (generated(block := place(name)), sizes(block)) for name in grc.NAMES}
    assert "cannot look into" not in caplog.text
    CHANGES[change](monkeypatch)
    for name in grc.NAMES:
        block = place(name)
        assert grc.complaints(block) == []
        assert (generated(block), sizes(block)) == usual[name]
    assert caplog.text.count("cannot look into") == 1


@pytest.mark.parametrize("change", BLIND)
def test_a_bad_value_goes_unchecked(place, monkeypatch, change):
    assert grc.complaints(place("viterbi_decoder", traceback=3))
    CHANGES[change](monkeypatch)
    assert grc.complaints(place("viterbi_decoder", traceback=3)) == []


@pytest.mark.parametrize("change", BLIND)
@pytest.mark.parametrize(
    ("choice", "wired"), [("auto", (24, 12)), (False, (24, 12)), (True, (1, 1))]
)
def test_the_field_ports_chooses_streams_or_vectors(
    open_canvas, monkeypatch, change, choice, wired
):
    CHANGES[change](monkeypatch)
    canvas = between_nulls(open_canvas, *wired, stream=choice)
    assert canvas.get_error_messages() == []
    assert f"stream={choice is True}" in generated(canvas.get_block("it"))


def test_the_code_fits_the_ports_if_only_its_template_cannot_find_the_block(
    open_canvas, monkeypatch
):
    monkeypatch.setitem(vars(_templates), "__name__", "companion.elsewhere")
    block = between_nulls(open_canvas, 1, 1).get_block("it")
    assert block.sinks[0].vlen == 1
    assert "stream=True" in generated(block)
