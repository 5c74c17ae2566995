# SPDX-License-Identifier: GPL-3.0-or-later

import gzip
import json
import os
import select
import signal

import numpy as np
import pytest
from gnuradio import mldecode

from support.channel import bpsk
from support.command import run_command, start_command, wait_until, write_sigmf

CODE = mldecode.conv_code("ccsds")
BITS = np.random.default_rng(1).integers(0, 2, 20000, np.uint8)
CODE_BITS = mldecode.encode(CODE, BITS)
SOFT = bpsk(CODE_BITS, 7, 0.5, np.random.default_rng(2))
DECODE = ("decode", "-", "--code", "ccsds", "-o", "-")


def as_bytes(soft, zero=0):
    return (np.clip(np.rint(40 * soft), -127, 127).astype(int) + zero).astype(np.uint8).tobytes()


RAW = {
    "f32": SOFT.tobytes(),
    "s8": as_bytes(SOFT),
    "u8": as_bytes(SOFT, 128),
    "bits": CODE_BITS.tobytes(),
    "packed": np.packbits(CODE_BITS).tobytes(),
}


@pytest.mark.parametrize("name", RAW)
def test_each_raw_format_decodes_without_a_warning(name):
    output, errors = run_command(*DECODE, "--format", name, stdin=RAW[name])
    assert output == BITS.tobytes()
    assert "warning" not in errors


@pytest.mark.parametrize("array", [SOFT.astype(">f8").reshape(-1, 2), CODE_BITS])
def test_npy_is_recognised(array, tmp_path):
    np.save(tmp_path / "in.npy", array)
    output, _ = run_command("decode", tmp_path / "in.npy", *DECODE[2:], "--packed")
    assert output == np.packbits(BITS).tobytes()


@pytest.mark.parametrize("name", ["u8", "bits"])
def test_sigmf_is_recognised(name, tmp_path):
    meta = write_sigmf(tmp_path / "in", RAW[name], "ru8")
    assert run_command("decode", meta, *DECODE[2:])[0] == BITS.tobytes()


def test_input_in_another_format_gets_a_warning_that_names_it():
    assert "try --format s8" in run_command(*DECODE, stdin=RAW["s8"])[1]


def test_sync_finds_the_offset_and_json_reports(tmp_path):
    shifted = np.append(np.float32(0.3), SOFT).tobytes()
    output, _ = run_command(*DECODE[:-1], tmp_path / "out", "--sync", "--json", stdin=shifted)
    report = json.loads(output)
    assert (tmp_path / "out").read_bytes() == BITS.tobytes()
    assert report["bits"] == BITS.size
    assert report["channel_error_rate"] == pytest.approx(np.mean((SOFT > 0) != CODE_BITS), abs=0.01)


@pytest.mark.parametrize(
    "code",
    [
        "--code dvb-s-3/4",
        "--code golay-24-12",
        "--code lte --mode tailbiting --frame-size 40",
        "--polys=-133,171 -k 7 --octal --puncture 1110",
    ],
)
def test_decode_inverts_encode(code):
    message = bytes(range(240))
    pipe = ("-", "-o", "-", *code.split())
    soft, _ = run_command("encode", *pipe, "--format", "packed", "--soft", stdin=message)
    assert run_command("decode", *pipe, "--packed", stdin=soft)[0] == message


@pytest.mark.parametrize(
    ("size", "bits", "words"),
    [(0, 0, "is empty"), (804, 100, "ends inside a symbol"), (802, 100, "ends inside an item")],
)
def test_a_short_file_decodes_as_far_as_it_goes_and_says_so(size, bits, words):
    output, errors = run_command(*DECODE, stdin=RAW["f32"][:size])
    assert output == BITS[:bits].tobytes()
    assert words in errors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("in --code ccds", "did you mean 'ccsds'"),
        ("missing --code ccsds", "No such file"),
        ("in --code ccsds --option order=2", "no option 'order'"),
        ("in --code ccsds --format bits", "one is"),
        ("in --code ccsds --format npy", "not a readable .npy"),
        ("out --code ccsds", "also an input"),
        ("- --code ccsds", "no input"),
    ],
)
def test_a_failed_run_names_the_cause_and_keeps_the_old_output(
    arguments, cause, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").write_bytes(RAW["f32"])
    (tmp_path / "out").write_bytes(b"precious")
    _, errors = run_command("decode", *arguments.split(), "-o", "out", status=1)
    assert cause in errors.splitlines()[-1]
    assert (tmp_path / "out").read_bytes() == b"precious"
    assert sorted(os.listdir(tmp_path)) == ["in", "out"]


def test_a_full_disk_is_an_error():
    _, errors = run_command(*DECODE[:-1], "/dev/full", stdin=RAW["f32"], status=1)
    assert "No space left" in errors


def test_an_open_pipe_gets_its_bits_promptly():
    with start_command(*DECODE) as process:
        process.stdin.write(SOFT[:6000].tobytes())
        received = b""
        while len(received) < 3000 - 1024:
            assert select.select([process.stdout], [], [], 120)[0]
            received += process.stdout.read(4096)
        process.stdin.close()
        assert received + process.stdout.read() == BITS[:3000].tobytes()


def test_ctrl_c_keeps_what_was_decoded(tmp_path):
    out = tmp_path / "out"
    with start_command(*DECODE[:-1], out) as process:
        process.stdin.write(SOFT[:6000].tobytes())
        wait_until(lambda: out.exists() and out.stat().st_size, process)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
    assert out.read_bytes() == BITS[:3000].tobytes()


def test_ctrl_c_stops_a_slow_decoder_inside_its_chunk_and_twice_does_no_harm(tmp_path):
    np.random.default_rng(0).standard_normal(1 << 18, np.float32).tofile(tmp_path / "noise")
    out = tmp_path / "out"
    out.write_bytes(b"old")
    with start_command(
        "decode", tmp_path / "noise", "--code", "wspr", "-o", out, "--json"
    ) as process:
        wait_until(lambda: any(new.stat().st_size for new in tmp_path.glob(".out*")), process)
        process.send_signal(signal.SIGINT)
        process.send_signal(signal.SIGTERM)
        report, _ = process.communicate(timeout=200)
    assert process.returncode == 130
    assert 3 < json.loads(report)["bits"] == out.stat().st_size < 1 << 17


def test_a_reader_that_leaves_early_ends_the_run_quietly(tmp_path):
    (tmp_path / "in").write_bytes(RAW["f32"] * 50)
    with start_command("decode", tmp_path / "in", *DECODE[2:]) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.wait(120) == 141
        assert process.stderr.read() == b""


def test_the_next_run_removes_what_a_killed_one_left_but_not_a_live_ones(tmp_path):
    out = tmp_path / "out"
    for path in (out, tmp_path / ".out.original"):
        path.write_bytes(b"old")
    with start_command(*DECODE[:-1], out) as process:
        process.stdin.write(SOFT[:6000].tobytes())
        wait_until(lambda: len(os.listdir(tmp_path)) == 3, process)
        run_command(*DECODE[:-1], out, stdin=RAW["f32"])
        process.kill()
    assert len(os.listdir(tmp_path)) == 3
    run_command(*DECODE[:-1], out, stdin=RAW["f32"])
    assert sorted(os.listdir(tmp_path)) == [".out.original", "out"]


def test_a_gzipped_string_of_bits_goes_through_pipes_to_encode_and_back():
    code = ("-", "--code", "golay-24-12", "-o", "-")
    sent, _ = run_command("encode", *code, stdin=gzip.compress(b"0101 1100 0011\r\n"))
    text = " ".join(str(bit ^ (at < 3)) for at, bit in enumerate(sent))
    output, errors = run_command("decode", *code, stdin=text.encode("utf-16"))
    assert list(output) == [0, 1, 0, 1, 1, 1, 0, 0, 0, 0, 1, 1]
    assert "warning" not in errors
