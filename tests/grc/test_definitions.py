# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks' GRC definitions against the Python classes that they stand for.

A parameter's id is the name of the argument that it sets, so a new block is covered as it comes.
A new parameter needs an entry in SAMPLES, unless it is a drop-down or a flag, and a block with
callbacks needs one in EFFECTS.
"""

import ast
import contextlib
import inspect
import re
import zlib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pmt
import pytest
from gnuradio import blocks as gr_blocks
from gnuradio import gr, mldecode
from gnuradio.grc.core import Constants
from gnuradio.mldecode._conv.presets import PRESETS
from gnuradio.mldecode._link.presets import link_names

from support import grc
from support.flowgraph import messages_in, run_block, run_to_end
from support.grc import GENERATOR, NAMES, complaints
from support.links import spelled

# What a user might type, other than the default.
SAMPLES = {
    "antennas": 3,
    "baud": 4800,
    "carrier": 11000,
    "channel": [[1, 2j], [3, 4]],
    "channel_tag": "my_channel",
    "clip": 7.5,
    "coherence": 9,
    "data_length": 11,
    "end_tag": "my_end",
    "figures": "items, frames",
    "frame_size": 80,
    "frame_tag": "my_frame",
    "frequency": 2.412e9,
    "gap": 1e-3,
    "length_tag": "my_length",
    "list_size": 8,
    "max_work": 777,
    "mcs": 9,
    "noise_tag": "my_noise",
    "noise_variance": 0.375,
    "offset": 1e6,
    "order": 1,
    "path": "my.pcap",
    "pilots": 6,
    "receive": 5,
    "reset_tag": "my_packet",
    "sample_rate": 25e6,
    "seed": 13,
    "start_state": 21,
    "start_time": 1.7e9,
    "symbol_rate": 4800,
    "threads": 2,
    "threshold": 0.25,
    "tones": (1300, 2100),
    "traceback": 99,
    "transmit": 3,
}
# These come together in one argument: (what is typed, the argument, its value).
CONV_CODES = [
    ({"code_name": "is-95"}, "code", mldecode.conv_code("is-95")),
    ({"source": "polys", "k": 3, "polys": [7, -5]}, "code", mldecode.conv_code(3, [7, -5])),
    ({"source": "polys", "polys": [171, -133], "octal": True}, "code", mldecode.conv_code("ccsds")),
    (
        {"source": "polys", "polys": [79, -109], "feedback": 79},
        "code",
        mldecode.conv_code(7, [79, -109], feedback=79),
    ),
    ({"source": "object", "code": "mldecode.conv_code('gsm')"}, "code", mldecode.conv_code("gsm")),
]
UNPUNCTURED = [({**typed, "puncture": "11"}, *rest) for typed, *rest in CONV_CODES]
PUNCTURED = (
    {"source": "polys", "polys": [79, 109], "puncture": "1101"},
    "code",
    mldecode.conv_code("dvb-s-2/3"),
)
BLOCK_CODES = [
    ({"code_name": "bch-15-7"}, "code", "bch-15-7"),
    ({"code_name": "rs-40-32:basis=dual"}, "code", "rs-40-32:basis=dual"),
    (
        {"source": "object", "code": "mldecode.reed_solomon_code(204, 188, field=0x11D)"},
        "code",
        mldecode.reed_solomon_code(204, 188, field=0x11D),
    ),
    (
        {"source": "file", "path": "matrix.txt", "kind": "generator"},
        "code",
        mldecode.block_code(generator=GENERATOR),
    ),
    ({"source": "file", "path": "matrix.txt"}, "code", mldecode.block_code(parity_check=GENERATOR)),
    (
        {"source": "object", "code": "mldecode.block_code('rm-8-4')"},
        "code",
        mldecode.block_code("rm-8-4"),
    ),
]
FEC_CODES = [({"code_name": "bch-15-7"}, "code", "bch-15-7"), *CONV_CODES[1:], BLOCK_CODES[-1]]
BY_NAME = ({"source": "object", "code": "'bch-15-7'"}, "code", "bch-15-7")
LINKS = [
    ({"link_name": "goes-hrit"}, "link", "goes-hrit"),
    (
        {"source": "object", "link": "mldecode.ccsds_link(interleave=2)"},
        "link",
        mldecode.ccsds_link(interleave=2),
    ),
]
COMBINED = {
    "framer": LINKS,
    "deframer": LINKS,
    "ccsds_framer": LINKS,
    "ccsds_deframer": LINKS,
    "fec_encoder": FEC_CODES,
    "fec_decoder": [
        *FEC_CODES,
        ({"mode": "truncated", "crc": "crc-32", "list_size": 8}, "list_size", 8),
        ({"mode": "truncated", "crc": "crc-32"}, "crc", "crc-32"),
        ({"options": {"max_work": 500}}, "max_work", 500),
    ],
    "packet_decoder": [*FEC_CODES, ({"options": {"max_work": 500}}, "max_work", 500)],
    "viterbi_decoder": CONV_CODES,
    "punctured_viterbi_decoder": [*UNPUNCTURED, PUNCTURED],
    "soft_viterbi_decoder": [*CONV_CODES, PUNCTURED],
    "conv_encoder": [*CONV_CODES, PUNCTURED],
    "block_encoder": [*BLOCK_CODES, BY_NAME],
    "block_decoder": [
        *BLOCK_CODES,
        BY_NAME,
        ({"options": {"exact": True}}, "exact", True),
        ({"crc": "crc-8"}, "crc", "crc-8"),
        ({"crc": "crc-8", "list_size": 4}, "list_size", 4),
    ],
    "sphere_detector": [
        (
            {"constellation": "custom", "points": [1, 2, 3, 4], "soft": True},
            "constellation",
            [1, 2, 3, 4],
        ),
    ],
}
# Settings with which every choice in the block's drop-downs is valid.
ACCOMMODATING = {"block_decoder": {"code_name": "rm-32-16"}}

# Those with a window need Qt, and are run in test_examples.py.
HEADLESS = [name for name in NAMES if "gui_hint" not in str(grc.DEFINITIONS[f"mldecode_{name}"])]
each_block = pytest.mark.parametrize("name", HEADLESS)


def parameters_of(name):
    return {entry["id"]: entry for entry in grc.DEFINITIONS[f"mldecode_{name}"]["parameters"]}


def build(block):
    """Runs the code that GRC generates. Returns the object and the arguments that it was given."""
    name = block.key.removeprefix("mldecode_")
    real, built = getattr(mldecode, name), []

    def spy(*positional, **named):
        arguments = inspect.signature(real).bind(*positional, **named).arguments
        built.append((real(*positional, **named), {**arguments.pop("options", {}), **arguments}))

    scope = {}
    exec(block.templates.render("imports"), scope)
    scope.update(mldecode=SimpleNamespace(**{**vars(mldecode), name: spy}), self=SimpleNamespace())
    exec(block.templates.render("var_make" if block.is_variable else "make"), scope)
    return built[0]


def assert_ports_match(block, real):
    for ports, signature, messages in (
        (block.active_sinks, real.input_signature(), real.message_ports_in()),
        (block.active_sources, real.output_signature(), real.message_ports_out()),
    ):
        sizes = [
            Constants.TYPE_TO_SIZEOF[port.dtype] * port.vlen
            for port in ports
            if port.domain == "stream"
        ]
        assert sizes == [signature.sizeof_stream_item(i) for i in range(signature.max_streams())]
        offered = {port.key for port in ports if port.domain == "message"}
        assert offered == set(pmt.to_python(messages) or []) - {"system"}


def assert_arrives(block, argument, expected):
    assert not complaints(block)
    real, arguments = build(block)
    if isinstance(expected, mldecode.block_code):
        assert np.array_equal(arguments[argument].generator, expected.generator)
    else:
        assert arguments[argument] == expected, argument
    if not block.is_variable:
        assert_ports_match(block, real)


class Quoted(str):
    """Text that is typed as an expression."""

    def __str__(self):
        return repr(self)


def literal(choice):
    if choice.startswith("'"):
        return Quoted(choice.strip("'"))
    with contextlib.suppress(ValueError, SyntaxError):
        return ast.literal_eval(choice)
    return choice


def samples_for(parameter):
    if parameter["dtype"] == "bool":
        return [False, True]
    # Beside a number's named values, such as Automatic, any other may be typed.
    if "options" in parameter and parameter["id"] not in SAMPLES:
        resolved = {"custom", "auto"} if parameter["id"] == "stream" else {"custom", ""}
        return [literal(choice) for choice in parameter["options"] if choice not in resolved]
    assert SAMPLES[parameter["id"]] != literal(parameter["default"])
    return [SAMPLES[parameter["id"]]]


def place_showing(place, name, key, value):
    """Some parameters appear, and some values fit, only after a choice in another drop-down."""
    choices = [
        {other: choice}
        for other, entry in parameters_of(name).items()
        if other not in (key, "source")
        for choice in entry.get("options", [])
    ]
    for choice in [{}, *choices]:
        block = place(name, **{**ACCOMMODATING.get(name, {}), **choice, key: value})
        if block.params[key].hide != "all" and not complaints(block):
            return block
    raise AssertionError(f"{key} = {value} is hidden or refused with every other choice")


def test_each_block_of_the_package_has_a_definition():
    classes = {name: getattr(mldecode, name) for name in mldecode.__all__}
    blocks = {name for name, value in classes.items() if hasattr(value, "to_basic_block")}
    assert "viterbi_decoder" in blocks
    assert blocks <= set(NAMES)


def test_each_block_compiles_and_is_constructed_with_its_defaults(place, tmp_path):
    blocks, connections = [], []
    for name in HEADLESS:
        blocks.append(grc.entry(f"my_{name}", f"mldecode_{name}"))
        for port in place(name).active_ports():
            other = f"{name}_{'from' if port.is_sink else 'to'}_{port.key}"
            if port.domain == "stream":
                kind = "blocks_null_source" if port.is_sink else "blocks_null_sink"
                blocks.append(grc.entry(other, kind, type=port.dtype, vlen=port.vlen))
                far_end = [other, "0"]
            else:
                kind = "blocks_message_strobe" if port.is_sink else "blocks_message_debug"
                blocks.append(grc.entry(other, kind))
                far_end = [other, "strobe" if port.is_sink else "store"]
            near_end = [f"my_{name}", port.key]
            connections.append(far_end + near_end if port.is_sink else near_end + far_end)
    printed = grc.grcc(tmp_path, grc.save(grc.flowgraph("every", blocks, connections), tmp_path))
    assert ".block.yml" not in printed  # as in the warnings of GRC's schema check
    grc.run_python(tmp_path, "-c", "import every; every.every()")


@pytest.mark.parametrize("preset", link_names())
def test_each_preset_can_be_typed_into_the_link_description(place, preset):
    expected = mldecode.link(preset)
    typed = {key: spelled(value) for key, value in expected._settings().items()}
    block = place("link", **{key: repr(text) for key, text in typed.items()})
    assert not complaints(block)
    assert build(block)[0] == expected == build(place("link", name=preset))[0]
    assert preset == "custom" or preset in parameters_of("deframer")["link_name"]["options"]


@pytest.mark.parametrize("name", sorted(set(HEADLESS) - {"link"}))
def test_each_parameter_reaches_the_block(place, name):
    combined = COMBINED.get(name, [])
    for typed, argument, expected in combined:
        assert_arrives(place(name, **typed), argument, expected)
    covered = {key for typed, _, _ in combined for key in typed} - {"constellation", "soft", "mode"}
    covered.add("parallelism")  # is no argument, and has its own test
    for key, parameter in parameters_of(name).items():
        for value in [] if key in covered else samples_for(parameter):
            assert_arrives(place_showing(place, name, key, value), key, value)


@pytest.mark.parametrize("name", ["fec_encoder", "fec_decoder"])
def test_parallelism_gives_so_many_separate_definitions(place, name):
    scope = {"mldecode": mldecode, "self": SimpleNamespace()}
    exec(place(name, parallelism=3).templates.render("var_make"), scope)
    assert [type(definition).__name__ for definition in set(scope["it"])] == [name] * 3


@pytest.mark.parametrize("name", NAMES)
def test_each_argument_has_a_parameter_and_the_block_has_help(name):
    arguments = set(inspect.signature(getattr(mldecode, name)).parameters)
    assert arguments - {"settings"} <= set(parameters_of(name))
    assert grc.DEFINITIONS[f"mldecode_{name}"]["documentation"]


def noise(*shape):
    return np.random.default_rng(0).standard_normal((*shape, 2), np.float32).view("c8")[..., 0]


def frames_of(receiver, sink=None):
    """The PSDUs from a frame whose FCS is right, and one whose FCS is wrong."""
    bursts = [
        np.pad(mldecode.ieee80211b_transmit(psdu, 22e6), 2000)
        for psdu in (bytes(20) + zlib.crc32(bytes(20)).to_bytes(4, "little"), bytes(24))
    ]
    flowgraph, store = gr.top_block(), gr_blocks.message_debug()
    flowgraph.connect(gr_blocks.vector_source_c(np.concatenate(bursts)), receiver)
    flowgraph.msg_connect(receiver, "frames", *((sink, "frames") if sink else (store, "store")))
    run_to_end(flowgraph)
    return [psdu.tobytes() for _, psdu in messages_in(store)]


def pcap_of(sink):
    frames_of(mldecode.ieee80211b_receiver(22e6), sink)
    # Without the file's header and the record's time.
    return Path("my.pcap").read_bytes()[32:]


def output_of(block, samples, dtype):
    return run_block(block, samples, dtype=dtype).items.tolist()


# For each block with callbacks: settings with which they all matter, and what it then does.
EFFECTS = {
    "cck_demodulator": ({"algorithm": "hybrid"}, lambda it: output_of(it, noise(8000), np.uint8)),
    "ieee80211b_pcap_sink": ({"path": "my.pcap"}, pcap_of),
    "ieee80211b_receiver": ({"sample_rate": 22e6}, frames_of),
    "wifi_receiver": ({"sample_rate": 22e6}, frames_of),
    "mimo_fading_channel": (
        {"transmit": 2, "receive": 2},
        lambda it: output_of(it, noise(50, 2), np.complex64),
    ),
    "sphere_detector": (
        {"transmit": 2, "receive": 2, "soft": True, "channel": [[1, 0], [0, 1]], "clip": 20},
        lambda it: output_of(it, 3 * noise(50, 2), np.float32),
    ),
}


@pytest.mark.parametrize(
    ("name", "template"),
    [
        (name, template)
        for name in HEADLESS
        for template in grc.DEFINITIONS[f"mldecode_{name}"]["templates"].get("callbacks", [])
    ],
)
def test_each_callback_does_what_its_parameter_does(place, name, template):
    key = re.fullmatch(r"set_(\w+)\(\$\{\1\}\)", template)[1]
    value = samples_for(parameters_of(name)[key])[-1]
    settings, effect_of = EFFECTS[name]
    untouched = effect_of(build(place(name, **settings))[0])
    built_so = effect_of(build(place(name, **{**settings, key: value}))[0])
    real, _ = build(place(name, **settings))
    getattr(real, f"set_{key}")(value)
    assert effect_of(real) == built_so != untouched


@each_block
def test_drop_downs_offer_what_the_library_takes(place, name):
    for key, parameter in parameters_of(name).items():
        offered = parameter.get("options", [])
        assert len(parameter.get("option_labels", offered)) == len(offered)
        if parameter["dtype"] not in ("enum", "bool"):
            # These are suggestions, beside which anything may be typed.
            for choice in offered:
                build(place_showing(place, name, key, choice))
        elif key in ("algorithm", "bounds", "constellation", "mode", "ordering", "preamble"):
            _, arguments = build(place_showing(place, name, key, offered[0]))
            with pytest.raises(ValueError, match="choose from") as refusal:
                getattr(mldecode, name)(**{**arguments, key: "?"})
            taken = re.findall(r"'([\w-]+)'", str(refusal.value).partition("choose from")[2])
            assert set(offered) - {"custom"} == set(taken) - {"4qam"}  # another name for "qpsk"
        elif key == "code_name":
            assert offered == [
                preset
                for preset in PRESETS
                if name != "viterbi_decoder" or not PRESETS[preset].puncture
                if name != "soft_viterbi_decoder" or PRESETS[preset].k <= 16
            ]
