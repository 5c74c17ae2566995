# SPDX-License-Identifier: GPL-3.0-or-later

import io
import json
import select
import signal

import numpy as np
import pytest
from scapy.layers.dot11 import RadioTap
from scapy.utils import rdpcap
from scipy.io import wavfile

from support import wifi
from support.command import run_command, start_command, write_sigmf

RNG = np.random.default_rng(0)
PSDUS = [wifi.random_psdu(50, RNG) for _ in range(3)]
CHIPS = [wifi.frame_chips(psdu, rate) for psdu, rate in zip(PSDUS, (1, 11, 11), strict=True)]
CHIPS.insert(1, wifi.frame_chips(bytes(20), 2))
SAMPLES = 0.15 * wifi.impair(wifi.shaped(np.concatenate(CHIPS)), 20e6, RNG, snr=20, carrier=9e4)
PARTS = SAMPLES.view(np.float32)
RAW = {
    "cf32": SAMPLES,
    "cs16": np.rint(PARTS * 32767).astype("<i2"),
    "cs8": np.rint(PARTS * 127).astype("i1"),
    "cu8": np.rint(PARTS * 127 + 127.5).astype("u1"),
}
WIFI = ("wifi", "--sample-rate", "20e6")


def psdus_in(pcap):
    return [packet.original[packet[RadioTap].len :] for packet in rdpcap(io.BytesIO(pcap))]


@pytest.mark.parametrize("name", RAW)
def test_each_format_passes_through_pipes(name):
    pcap, errors = run_command(*WIFI, "-", "--format", name, "-o", "-", stdin=RAW[name].tobytes())
    assert psdus_in(pcap) == PSDUS
    assert "3 frame(s)" in errors
    assert "warning" not in errors


def test_a_third_party_file_becomes_a_pcap(shared, tmp_path):
    path = shared / "vectors/wifi/sora_11M_short.cf32"
    run_command("wifi", path, "--sample-rate", "44e6", "-o", tmp_path / "out.pcap")
    facts = json.loads(path.with_suffix(".json").read_text())
    assert psdus_in((tmp_path / "out.pcap").read_bytes()) == [bytes.fromhex(facts["psdu_hex"])]


def test_options_reach_the_pcap_and_the_report(tmp_path):
    np.save(tmp_path / "air.npy", SAMPLES)
    options = ("--pass-bad-frames", "--frequency", "2.412G", "--json")
    report, _ = run_command(*WIFI, tmp_path / "air.npy", "-o", tmp_path / "out.pcap", *options)
    figures = json.loads(report)
    assert (figures["frames_by_rate"], figures["bad_frames"]) == ({"1": 1, "11": 2}, 1)
    packets = rdpcap(str(tmp_path / "out.pcap"))
    assert [packet.Flags.badFCS for packet in packets] == [False, True, False, False]
    assert packets[0].ChannelFrequency == 2412
    assert float(packets[1].time) == pytest.approx(CHIPS[0].size / 11e6, abs=1e-6)


@pytest.mark.parametrize(("name", "datatype"), [("cs16", "ci16_le"), ("cu8", "cu8")])
def test_sigmf_tells_its_format_rate_and_channel(name, datatype, tmp_path):
    meta = write_sigmf(tmp_path / "air", RAW[name].tobytes(), datatype, 20e6, 2.437e9)
    pcap, _ = run_command("wifi", meta, "-o", "-")
    assert psdus_in(pcap) == PSDUS
    assert rdpcap(io.BytesIO(pcap))[0].ChannelFrequency == 2437


def test_a_stereo_wav_tells_its_rate(tmp_path):
    wavfile.write(tmp_path / "air.wav", 20_000_000, RAW["cs16"].reshape(-1, 2))
    pcap, errors = run_command("wifi", tmp_path / "air.wav", "-o", "-")
    assert psdus_in(pcap) == PSDUS
    assert "warning" not in errors


def test_a_wrong_format_is_pointed_out():
    _, errors = run_command(*WIFI, "-", "-o", "-", stdin=RAW["cs8"].tobytes())
    assert "cs8" in errors


@pytest.mark.parametrize(
    ("options", "message"),
    [((), "give --sample-rate"), (("--sample-rate", "20"), "11e6 to 61.44e6")],
)
def test_a_failed_run_leaves_the_output_as_it_was(tmp_path, options, message):
    output = tmp_path / "out.pcap"
    output.write_bytes(b"precious")
    _, errors = run_command("wifi", "-", "-o", output, *options, status=1)
    assert message in errors
    assert output.read_bytes() == b"precious"


def test_frames_leave_an_open_pipe_at_once_and_ctrl_c_ends_it():
    with start_command(*WIFI, "-", "-o", "-") as process:
        process.stdin.write(np.pad(SAMPLES, (0, 200)).tobytes())
        pcap = b""
        while PSDUS[-1] not in pcap:
            assert select.select([process.stdout], [], [], 100)[0]
            more = process.stdout.read(4096)
            assert more
            pcap += more
        process.send_signal(signal.SIGINT)
        assert process.wait(100) == 130
    assert psdus_in(pcap) == PSDUS
