# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files whose header is wrong about their length, and what may follow their samples."""

import struct
import threading
from contextlib import ExitStack

import numpy as np
import pytest
from gnuradio import mldecode

from gr_mldecode.inputs.byte_stream import ByteStream
from gr_mldecode.inputs.containers import wav as reader
from gr_mldecode.inputs.contents import Request
from support.command import run_command
from support.containers import wav, wav_24
from support.conv_reference import transmit

pytestmark = pytest.mark.filterwarnings("error")

VALUES = np.random.default_rng(0).integers(-100, 100, 3001).astype("i2")
KNOWN = {
    "info": b"LIST\x10\0\0\0INFOISFT\4\0\0\0rec\0",
    "id3": b"id3 \x0a\0\0\0ID3\3\0\0\0\0\0\0",
    "cues": b"cue \x1c\0\0\0\1\0\0\0" + bytes(24) + b"LIST\4\0\0\0adtl",
}
OTHER = {
    "private chunks": b"_PMX\3\0\0\0abc\0" + b"bext\0\1\0\0" + bytes(range(256)),
    "no last pad": b"auxi\3\0\0\0abc",
    "id3v1": b"TAG" + b"x" * 125,
    "id3v2": b"ID3\3\0\0\0\0\0\2ab",
    "padding": bytes(6),
}


def read(data, piece=1 << 20):
    pieces = [data[at : at + piece] for at in range(0, len(data), piece)]
    stream = ByteStream(pieces, threading.Event(), ExitStack())
    return np.concatenate([np.empty(0), *map(np.ravel, reader.read(stream, Request("-")).chunks)])


def telling(data, size):
    at = data.index(b"data")
    sizes = [struct.pack("<I", min(value, 0xFFFFFFFF)) for value in (at + size, size)]
    return data[:4] + sizes[0] + data[8 : at + 4] + sizes[1] + data[at + 8 :]


def rf64(data, size):
    sizes = b"ds64" + struct.pack("<IQQQI", 28, size + 72, size, size // 2, 0)
    return b"RF64\xff\xff\xff\xffWAVE" + sizes + telling(data, 0xFFFFFFFF)[12:]


@pytest.mark.parametrize("piece", [7, 1 << 20])
@pytest.mark.parametrize("size", [2, 1001, 4096, 5996])
@pytest.mark.parametrize("header", [telling, rf64])
@pytest.mark.parametrize("trailer", [b"", *KNOWN.values()], ids=["none", *KNOWN])
def test_samples_past_the_headers_length_are_read_with_a_warning(trailer, header, size, piece):
    with pytest.warns(UserWarning, match=f"more than the {size // 2} items"):
        assert np.array_equal(read(header(wav(VALUES), size) + trailer, piece), VALUES)


@pytest.mark.parametrize(
    "data", [wav_24(VALUES[:3000]), wav(VALUES[:3000].reshape(-1, 2))], ids=["24 bits", "pairs"]
)
def test_a_length_that_ends_inside_an_item_shifts_nothing(data):
    with pytest.warns(UserWarning, match="more than"):
        assert np.array_equal(read(telling(data, 1003)), VALUES[:3000])


@pytest.mark.parametrize("like", [b"LIST\x10\0\0\0", b"abcd\4\0\0\0", b"abcd\0\0\1\0", bytes(200)])
def test_samples_that_look_like_a_chunk_or_padding_are_read(like):
    values = np.concatenate([VALUES[:500], np.frombuffer(like, "<i2"), VALUES])
    with pytest.warns(UserWarning, match="more than the 500 items"):
        assert np.array_equal(read(telling(wav(values), 1000)), values)


@pytest.mark.parametrize("pad", [b"", b"\0"])
@pytest.mark.parametrize("name", [*KNOWN, *OTHER])
def test_what_follows_a_true_length_is_no_sample(name, pad):
    values = (VALUES + 128).astype("u1")
    data = wav(values)[: 44 + values.size] + pad + {**KNOWN, **OTHER}[name]
    assert np.array_equal(read(data, 5), values)


@pytest.mark.parametrize("piece", [1, 7, 1 << 20])
@pytest.mark.parametrize("size", [0, 0xFFFFFFFF])
@pytest.mark.parametrize("name", KNOWN)
def test_tags_end_a_stream_of_unknown_length(name, size, piece):
    assert np.array_equal(read(telling(wav(VALUES), size) + KNOWN[name], piece), VALUES)


def test_a_streams_last_samples_may_look_like_the_start_of_a_tag():
    values = np.append(VALUES, np.frombuffer(b"LIST", "<i2"))
    assert np.array_equal(read(telling(wav(values), 0)), values)


def test_files_that_were_joined_get_a_warning():
    with pytest.warns(UserWarning, match="several WAV files"):
        assert np.array_equal(read(2 * wav(VALUES)), VALUES)


def test_the_command_decodes_all_of_a_killed_recording():
    bits, soft = transmit(mldecode.conv_code("ccsds"), 5000, 8)
    data = telling(wav(soft), 4096)
    decoded, errors = run_command("decode", "-", "--code", "ccsds", "-o", "-", stdin=data)
    assert np.array_equal(np.frombuffer(decoded, np.uint8), bits)
    assert "warning: the WAV file holds more than the 1024 items" in errors
