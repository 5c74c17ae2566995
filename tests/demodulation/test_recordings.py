# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals off the air, and Dire Wolf's test signals, all with default settings."""

import gzip
import json
import shutil
import subprocess
import zlib

import numpy as np
import pytest
from gnuradio import mldecode
from scipy.io import wavfile


def read(path):
    rate, samples = wavfile.read(path)
    samples = samples.astype(float)
    return rate, samples[:, 0] + 1j * samples[:, 1] if samples.ndim == 2 else samples


def frames_in(link, soft):
    return {frame.data for frame in mldecode.deframe(link, soft)}


def test_every_listed_packet_is_received(shared, demodulate):
    folder = shared / "recordings/packets"
    for entry in json.loads((folder / "index.json").read_text()):
        listed = set(map(bytes.fromhex, entry["frames"]))
        if entry["name"] == "athenoxat_1":
            # Its one burst holds two frames, back to back. The third is noise without a check.
            listed = {frame for frame in listed if len(frame) == 169}
        rate, samples = read(folder / f"{entry['name']}.wav")
        tones = entry.get("tones", (1200, 2200))
        soft = demodulate(samples, entry["modulation"], entry["baud"], rate, tones=tones)
        assert listed
        assert frames_in(entry["link"], soft) >= listed, entry["name"]


@pytest.mark.parametrize(
    ("link", "modulation", "peer_db", "margin"),
    # On average, gr-satellites 4.4 loses half the frames at `noise_db` + `peer_db`. The margins
    # are those that the deframer has on that receiver's soft bits.
    [("ax25-g3ruh", "fsk", -3.1, 7.5), ("ax25-g3ruh", "bpsk", -2, 2), ("ax100", "fsk", -1.4, 2.1)],
)
def test_half_the_frames_survive_at_the_deframers_own_noise_margin(
    shared, demodulate, link, modulation, peer_db, margin
):
    folder, shares = shared / "recordings/packets", []
    for entry in json.loads((folder / "index.json").read_text()):
        if entry["link"].startswith(link) and entry["modulation"] == modulation:
            rate, samples = read(folder / f"{entry['name']}.wav")
            decibels = entry["noise_db"] + peer_db + margin
            level = np.sqrt(rate / entry["baud"]) * 10 ** (decibels / 20)
            samples += np.random.default_rng(0).normal(0, level * samples.std(), samples.size)
            frames = frames_in(entry["link"], demodulate(samples, modulation, entry["baud"], rate))
            shares.append(np.mean([bytes.fromhex(each) in frames for each in entry["frames"]]))
    assert np.mean(shares) >= 0.5


@pytest.mark.parametrize("error", [-5000, 0, 5000])
def test_by70_gives_its_27_frames_at_any_carrier_error(shared, demodulate, error):
    rate, samples = read(shared / "recordings/by701.wav")
    # As a mistuned SSB receiver would, but the noise that leaves the band folds back into it.
    spectrum = np.fft.fft(samples) * (np.fft.fftfreq(samples.size) > 0)
    shifted = np.fft.ifft(spectrum) * np.exp(2j * np.pi * error / rate * np.arange(samples.size))
    assert len(frames_in("by70-1", demodulate(shifted.real, "bpsk", 9600, rate))) == 27


def test_meteor_gives_its_14_frames_from_an_rtl_sdr(shared, demodulate):
    folder = shared / "recordings/meteor"
    raw = np.frombuffer(gzip.decompress((folder / "n2-a-iq.cu8.gz").read_bytes()), np.uint8)
    # The bytes' offset of 127.5 stays in, as a DC spike far above the signal.
    soft = demodulate(raw.astype(np.float32).view(np.complex64), "qpsk", 72000, 300000)
    listed = {frame["crc32"] for frame in json.loads((folder / "n2-a.json").read_text())["frames"]}
    assert len(listed) == 14
    assert {f"{zlib.crc32(frame):08x}" for frame in frames_in("meteor-lrpt", soft)} >= listed


@pytest.mark.skipif(not shutil.which("gen_packets"), reason="Dire Wolf is not installed")
@pytest.mark.parametrize(
    ("modulation", "baud", "link", "least"),
    [("afsk", 1200, "ax25", 80), ("fsk", 9600, "ax25-g3ruh", 70)],
)
def test_dire_wolfs_hundred_ever_noisier_frames(
    tmp_path, demodulate, modulation, baud, link, least
):
    path = tmp_path / "noisy.wav"
    command = ["gen_packets", "-r", "48000", "-B", str(baud), "-n", "100", "-o", path]
    subprocess.run(command, check=True, capture_output=True)
    rate, samples = read(path)
    frames = frames_in(link, demodulate(samples, modulation, baud, rate))
    assert sum(b"The quick brown fox jumps over the lazy dog!" in each for each in frames) >= least
