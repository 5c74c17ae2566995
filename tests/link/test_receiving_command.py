# SPDX-License-Identifier: GPL-3.0-or-later
"""`deframe` and `identify` on waveforms."""

import json
from datetime import datetime, timezone

import numpy as np
import pytest
from gnuradio import mldecode
from scipy.io import wavfile

from support.command import run_command, write_sigmf
from support.links import kiss_frames
from support.waveforms import transmit

soundfile = pytest.importorskip("soundfile")

SENT = [bytes(range(number, number + 50)) for number in range(3)]
BITS = mldecode.frame("ax25-g3ruh", SENT)
POSITIONS = np.array([each.position for each in mldecode.deframe("ax25-g3ruh", 2.0 * BITS - 1)])
AUDIO = transmit("fsk", BITS, 9600, 48000, esn0=20, quiet=0.1) / 2
IQ = transmit("fsk", BITS, 9600, 96000, True, carrier=4000, esn0=22, quiet=0.1) / 2
PAIRS = IQ.view(np.float32).reshape(-1, 2).clip(-1, 0.99)
RAW = {
    "cu8": np.uint8(128 + 127 * PAIRS),
    "cs8": np.int8(127 * PAIRS),
    "cs16": np.int16(32767 * PAIRS),
    "cf32": PAIRS,
}
FSK = ("--link", "ax25-g3ruh", "--demodulate", "fsk")
NOON = datetime(2024, 5, 6, 12, tzinfo=timezone.utc).timestamp()


def deframe(path, *flags, **options):
    written, said = run_command(
        "deframe", path, *flags, "-o", "-", "--output-format", "kiss", **options
    )
    found = kiss_frames(written)
    return [data for _, data in found], [time for time, _ in found], said


@pytest.mark.parametrize(
    ("name", "subtype"), [("a.wav", "PCM_16"), ("a.wav", "ULAW"), ("a.flac", None), ("a.ogg", None)]
)
def test_a_sound_file_tells_its_own_rate_also_in_a_pipe(tmp_path, name, subtype):
    soundfile.write(tmp_path / name, AUDIO, 48000, subtype)
    assert deframe(tmp_path / name, *FSK)[:2] == (SENT, [None] * 3)
    assert deframe("-", *FSK, stdin=(tmp_path / name).read_bytes())[0] == SENT


@pytest.mark.parametrize("name", RAW)
def test_raw_iq_comes_through_a_pipe(name):
    flags = "--format", name, "--sample-rate", "96k"
    assert deframe("-", *FSK, *flags, stdin=RAW[name].tobytes())[0] == SENT


def test_times_come_from_the_name_the_flag_or_each_sigmf_capture(tmp_path):
    seconds = 0.1 + POSITIONS / 9600
    satnogs = tmp_path / "satnogs_42_2024-05-06T12-00-00.ogg"
    soundfile.write(satnogs, AUDIO, 48000)
    assert np.array(deframe(satnogs, *FSK)[1]) - NOON == pytest.approx(seconds, abs=2e-3)
    later = deframe(satnogs, *FSK, "--start-time", "2024-05-06T14:00:10+02:00")[1]
    assert np.array(later) - NOON == pytest.approx(10 + seconds, abs=2e-3)

    meta = write_sigmf(tmp_path / "pass", 2 * IQ.tobytes(), "cf32_le", 96000)
    captures = [
        {"core:sample_start": start, "core:datetime": f"2024-05-06T12:0{minute}:00Z"}
        for minute, start in enumerate((0, IQ.size))
    ]
    meta.write_text(json.dumps({**json.loads(meta.read_text()), "captures": captures}))
    frames, times, _ = deframe(meta, *FSK)
    assert frames == 2 * SENT
    assert np.array(times) - NOON == pytest.approx(np.r_[seconds, 60 + seconds], abs=2e-3)


def test_a_satellite_is_heard_on_each_transmitter_and_the_lacking_one_is_named(tmp_path):
    (tmp_path / "a.yml").write_text("""
        transmitters:
          slow: {modulation: FSK, baudrate: 4800, framing: AX100 ASM+Golay}
          fast: {modulation: FSK, baudrate: 9600, framing: AX.25 G3RUH}
          odd: {modulation: FSK, baudrate: 1200, framing: Homebrew}
    """)
    slow = transmit("fsk", mldecode.frame("ax100-asm", b"between"), 4800, 48000, quiet=0.1) / 2
    wavfile.write(tmp_path / "a.wav", 48000, np.r_[AUDIO, slow, AUDIO])
    frames, _, said = deframe(tmp_path / "a.wav", "--satellite", tmp_path / "a.yml")
    assert frames == [*SENT, b"between", *SENT]
    assert "'odd' needs the framing 'Homebrew'" in said


@pytest.mark.parametrize(
    ("data", "flags", "message"),
    [
        (b"OggS" + bytes(99), (), "Ogg audio that cannot be read"),
        (PAIRS.tobytes(), ("--format", "cf32"), "--sample-rate"),
        (PAIRS.tobytes(), ("--format", "cf32", "--sample-rate", 8000), "baud must be at most 4000"),
        (None, (), "No such file"),
    ],
    ids=["unreadable", "no rate", "too fast", "missing"],
)
def test_an_error_names_its_cause_before_the_output_is_touched(tmp_path, data, flags, message):
    if data:
        (tmp_path / "in").write_bytes(data)
    (tmp_path / "out").write_bytes(b"kept")
    said = run_command("deframe", tmp_path / "in", *FSK, *flags, "-o", tmp_path / "out", status=1)[
        1
    ]
    assert message in said
    assert (tmp_path / "out").read_bytes() == b"kept"


def test_when_nothing_comes_the_flags_that_fit_are_given(tmp_path):
    wavfile.write(tmp_path / "a.wav", 48000, AUDIO)
    np.float32(2.0 * BITS - 1).tofile(tmp_path / "soft.f32")
    assert "--link ax25-g3ruh (3 frame(s))" in deframe(tmp_path / "soft.f32", "--link", "usp")[2]
    assert "--link ax25-g3ruh (3" in deframe(tmp_path / "a.wav", "--link", "usp", *FSK[2:])[2]
    assert "add --demodulate fsk --baud 9600" in deframe(tmp_path / "a.wav", *FSK[:2])[2]
    assert b"--link ax25-g3ruh " in run_command("identify", tmp_path / "soft.f32")[0]


@pytest.mark.parametrize("name", ["cu8", "cf32"])
def test_identify_finds_the_flags_that_receive_raw_iq(tmp_path, name):
    np.tile(RAW[name], (2, 1)).tofile(tmp_path / "pass")
    assert "looks like a waveform" in deframe(tmp_path / "pass", *FSK[:2])[2]
    printed = run_command("identify", tmp_path / "pass", "--sample-rate", 96000, "--json")[0]
    flags = json.loads(printed)["links"][0]["flags"].split()
    assert deframe(tmp_path / "pass", *flags)[0] == 2 * SENT


def test_a_damaged_ogg_file_repeats_no_frame_and_says_so(tmp_path):
    sent = [bytes([number]) * 200 for number in range(120)]
    audio = transmit("fsk", mldecode.frame("ax25-g3ruh", sent), 9600, 48000, esn0=20) / 2
    soundfile.write(tmp_path / "a.ogg", audio, 48000)
    data = bytearray((tmp_path / "a.ogg").read_bytes())
    data[len(data) // 3] ^= 1
    (tmp_path / "a.ogg").write_bytes(data)
    frames, _, said = deframe(tmp_path / "a.ogg", *FSK)
    assert frames == [each for each in sent if each in frames]
    assert 100 < len(frames) < 120
    assert "the input is damaged" in said


def test_stereo_audio_is_told_from_iq_by_what_decodes(tmp_path):
    audio = transmit("afsk", mldecode.frame("ax25", SENT[0]), 1200, 16000, esn0=20) / 2
    wavfile.write(tmp_path / "a.wav", 16000, np.c_[audio, 0.9 * audio])
    flags = "--link", "ax25", "--demodulate", "afsk"
    assert "add --select left" in deframe(tmp_path / "a.wav", *flags)[2]
    assert b"--baud 1200 --select left" in run_command("identify", tmp_path / "a.wav")[0]


def test_audio_that_hardly_shows_itself_is_identified(shared):
    printed = run_command("identify", shared / "recordings/packets/il01.wav")[0]
    assert printed.startswith(b"--link ax25-g3ruh --demodulate bpsk --baud 9600")
