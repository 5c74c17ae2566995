# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples compile and run. Those for a radio run with a file in its place."""

import json
import multiprocessing
import re

import numpy as np
import pytest
import yaml
from gnuradio import mldecode
from PyQt5 import Qt
from scapy.layers.dot11 import RadioTap
from scapy.utils import rdpcap
from scipy.io import wavfile
from scipy.signal import resample_poly
from scipy.stats import norm

from support import grc, qt_examples, satellite, wifi
from support.links import kiss_frames
from support.waveforms import transmit

WINDOWS = [name for name, path in grc.EXAMPLES.items() if "qt_gui" in path.read_text()]
TUTORIAL = (grc.ROOT / "docs/tutorial.md").read_text()


def without_radio(name, kind, source):
    graph = yaml.safe_load(grc.EXAMPLES[name].read_text())
    graph["options"]["parameters"]["id"] = f"{name}_{kind}"
    graph["blocks"] = [source if block["name"] == "radio" else block for block in graph["blocks"]]
    assert "soapy" not in str(graph)
    return graph


def with_file_for_radio(name):
    source = grc.entry("radio", "blocks_file_source", file=f"'{name}.cf32'", repeat=False)
    if name != "wifi_mimo_live":
        return without_radio(name, "replay", source)
    graph = without_radio(name, "replay", grc.entry("radio", "blocks_deinterleave", num_streams=2))
    graph["blocks"].append({**source, "name": "both_antennas"})
    graph["connections"].append(["both_antennas", "0", "radio", "0"])
    return graph


def fast_tutorial(kind, **deframer):
    graph = yaml.safe_load(grc.EXAMPLES["tutorial"].read_text())
    graph["options"]["parameters"]["id"] = f"tutorial_{kind}"
    fields = {block["name"]: block["parameters"] for block in graph["blocks"]}
    fields["throttle"]["samples_per_second"] = "1e9"
    fields["deframer"].update(deframer)
    return graph


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    replays = [
        grc.save(with_file_for_radio(name), folder) for name in grc.EXAMPLES if "live" in name
    ]
    address = "'ipc://' + frames + '.socket'"
    source = grc.entry("radio", "zeromq_pull_source", address=address, pass_tags=True)
    loopback = grc.save(without_radio("satellite_live", "loopback", source), folder)
    tutorials = [
        grc.save(fast_tutorial("as_written"), folder),
        grc.save(fast_tutorial("no_search", max_work="0"), folder),
    ]
    grc.grcc(folder, *grc.EXAMPLES.values(), *replays, loopback, *tutorials)
    grc.run_python(folder, "-c", re.search(r"(?s)```python\n(.*?)```", TUTORIAL)[1])
    return folder


@pytest.fixture(scope="module")
def in_qt(folder):
    with multiprocessing.get_context("spawn").Pool(1, qt_examples.begin, [folder]) as pool:
        yield lambda function, *arguments: pool.apply_async(function, arguments).get(120)


def frames_in(path, size=114):
    data = path.read_bytes()
    return [data[start : start + size] for start in range(0, len(data), size)]


def psdus_in(path):
    return [packet.original[packet[RadioTap].len :] for packet in rdpcap(str(path))]


def test_each_example_compiles_and_is_in_the_manual(folder):
    manual = (grc.ROOT / "docs/examples.md").read_text()
    for name in grc.EXAMPLES:
        compile((folder / f"{name}.py").read_text(), name, "exec")
        assert f"{name}.grc" in manual


@pytest.mark.parametrize("name", WINDOWS)
def test_a_window_shows_all_that_it_holds_and_closes_quietly(folder, name):
    """The program runs as Companion starts it, and nothing may touch its window once it is gone."""
    if "live" in name:
        np.zeros(1000, np.complex64).tofile(folder / f"{name}.cf32")
        name += "_replay"
    printed = grc.run_python(folder, qt_examples.__file__, name)
    assert "pixels hidden: 0 by 0" in printed
    assert "threads left: 0" in printed
    assert "crc_check" not in printed


def test_the_tutorial_gives_the_frames_that_its_page_shows(folder, in_qt):
    texts = {}
    for kind in ("as_written", "no_search"):
        in_qt(qt_examples.run_to_end, f"tutorial_{kind}", {})
        frames = kiss_frames((folder / "frames.kiss").read_bytes())
        texts[kind] = [data[16:].decode() for _, data in frames]
    assert texts["as_written"] == [f"Hello from orbit, frame {count}" for count in range(1, 21)]
    shown = re.findall(r"(?m)^Hello.*", TUTORIAL)
    assert shown == texts["as_written"][:2] + texts["as_written"][-1:]
    assert set(texts["no_search"]) < set(texts["as_written"])


def test_no_example_has_a_parameter_that_our_blocks_lack():
    """GRC would drop it, or a choice that is not in the list, without a word."""
    for path in grc.EXAMPLES.values():
        for block in yaml.safe_load(path.read_text())["blocks"]:
            if "mldecode" in block["id"]:
                known = {entry["id"]: entry for entry in grc.DEFINITIONS[block["id"]]["parameters"]}
                for key, value in block["parameters"].items():
                    is_choice = key != "comment" and known[key]["dtype"] in ("enum", "bool")
                    assert not is_choice or value in known[key]["options"]


@pytest.mark.parametrize(
    ("name", "slider", "noisy", "clean", "decoded", "plotted", "bits_per_point", "scale"),
    [
        ("conv_link", "ebn0", 1, 8, "decoder", "bit_sum", 4000, 100 / 4000),
        ("fec_drop_in", "ebn0", 1, 8, "our_decoder", "our_sum", 4000, 100 / 4000),
        ("block_code_ebch", "ebn0", 1, 7, "decoder", "bit_sum", 1000, 100 / 1000),
        ("mimo_coded_link", "snr", 10, 28, "sphere_decoder", "sphere_count", 8192, 1),
        ("mimo_coded_link", "snr", 10, 28, "mmse_decoder", "mmse_count", 8192, 1),
    ],
)
def test_a_link_follows_its_slider_and_plots_its_true_errors(
    in_qt, name, slider, noisy, clean, decoded, plotted, bits_per_point, scale
):
    counts = {"throttle": 4 * bits_per_point, decoded: 4 * bits_per_point, plotted: 4}
    rates = []
    for level in (noisy, clean):
        sent, received, plot = in_qt(qt_examples.streams, name, {slider: level}, counts)
        wrong = (sent != received).reshape(4, bits_per_point)
        assert 0.4 < sent.mean() < 0.6
        assert plot == pytest.approx(scale * wrong.sum(axis=1), rel=1e-3)
        rates.append(wrong.mean())
    assert 0.002 < rates[0] < 0.2
    assert rates[1] == 0


def settled_work_shown(ebn0):
    """The first report has the decoder's work at the start of the stream, over few bits."""
    example = qt_examples._open("conv_link", {"ebn0": ebn0})
    qt_examples._run(example, lambda: example.decoder.stats()["items"] > 100_000)
    panel = example._work_bar_win
    panel.timerEvent(None)
    *_, caption, number = (label.text() for label in panel.findChildren(Qt.QLabel))
    assert caption == "Work per item"
    return float(number)


def test_the_convolutional_link_shows_the_channel_of_theory_and_shrinking_work(in_qt):
    work = {}
    for ebn0 in (2, 12):
        [percent] = in_qt(qt_examples.streams, "conv_link", {"ebn0": ebn0}, {"channel_sum": 10})
        work[ebn0] = in_qt(settled_work_shown, ebn0)
        assert percent.mean() == pytest.approx(100 * norm.sf(10 ** (ebn0 / 20)), abs=0.5)
    assert 0 < 4 * work[12] < work[2]


def test_only_our_fec_definition_decodes_a_quiet_signal(in_qt):
    counts = {"our_sum": 4, "stock_sum": 4}
    loud, quiet = (
        in_qt(qt_examples.streams, "fec_drop_in", {"ebn0": 8, "level": level}, counts)
        for level in (0, -40)
    )
    assert not np.any([*loud, quiet[0]])
    assert quiet[1].mean() > 10


def test_the_packet_link_gets_packets_that_gnu_radio_loses(in_qt):
    ports = [("stock_check", "ok"), ("our_decoder", "ok"), ("add_crc", "out")]
    stock, ours, sent = in_qt(qt_examples.pdus, "packet_link", {"ebn0": 2}, ports, 150)
    assert set(stock[:140] + ours[:140]) <= set(sent)
    assert len(set(ours) & set(sent[:150])) > len(set(stock) & set(sent[:150])) + 10
    assert in_qt(qt_examples.number_shown, "packet_link", {"ebn0": 0}, "Our percent lost") > 10


def test_the_wifi_link_follows_its_slider(in_qt):
    ports = [("receiver", "frames"), ("bodies", "pdus")]
    received, sent = in_qt(qt_examples.pdus, "wifi_link", {"snr": 20}, ports, 10)
    assert [frame[:-4] for frame in received[:10]] == sent[:10]
    _, received = in_qt(qt_examples.pdus, "wifi_link", {"snr": 0}, ports[::-1], 10)
    assert not received
    assert in_qt(qt_examples.number_shown, "wifi_link", {"snr": 20}, "Frames") >= 1


def test_wifi_samples_become_a_pcap(folder, in_qt):
    rng = np.random.default_rng(0)
    psdu = wifi.random_psdu(100, rng)
    clean = wifi.shaped(wifi.frame_chips(psdu, 5.5))

    wifi.impair(clean, 25e6, rng, snr=15).tofile(folder / "in")
    options = ("--recording", "in", "--sample-rate", "25e6", "--pcap", "out")
    grc.run_python(folder, "wifi_from_file.py", *options)
    assert psdus_in(folder / "out") == [psdu]

    wifi.impair(clean, 20e6, rng, snr=15).tofile(folder / "wifi_live.cf32")
    in_qt(qt_examples.run_to_end, "wifi_live_replay", {"channel": 11})
    assert psdus_in(folder / "wifi.pcap") == [psdu]


def test_the_sphere_detector_gets_802_11n_frames_that_mmse_loses(in_qt):
    ports = [("sphere", "frames"), ("mmse", "frames"), ("bodies", "pdus")]
    sphere, mmse, sent = in_qt(qt_examples.pdus, "wifi_mimo_link", {"snr": 18}, ports, 100)
    assert {frame[:-4] for frame in sphere + mmse} <= set(sent)
    assert len(mmse) < len(sphere) - 5


def test_two_antennas_samples_become_a_pcap(folder, in_qt):
    psdu = wifi.random_psdu(100, np.random.default_rng(0))
    samples = np.complex64(mldecode.wifi_transmit(psdu, 20e6, mcs=12) @ [[1, 0.5], [0.3j, 1]])
    for antenna in (0, 1):
        samples[:, antenna].tofile(folder / f"antenna{antenna}.cf32")
    grc.run_python(folder, "wifi_mimo_from_files.py", "--pcap", "two")
    assert psdus_in(folder / "two") == [psdu]
    samples.tofile(folder / "wifi_mimo_live.cf32")
    in_qt(qt_examples.run_to_end, "wifi_mimo_live_replay", {"channel": 11})
    assert psdus_in(folder / "wifi.pcap") == [psdu]


def test_a_real_pass_gives_its_frames_and_no_others(folder, shared):
    facts = json.loads((shared / "recordings/by701.json").read_text())
    sent = [satellite.scramble(bytes.fromhex(frame["hex"])[4:])[:114] for frame in facts["frames"]]
    recording = shared / "recordings/by701.wav"
    grc.run_python(folder, "satellite_from_audio.py", "--recording", recording, "--frames", "real")
    assert frames_in(folder / "real") == sent


def test_audio_of_any_link_is_read_at_its_own_rate_and_silence_is_reported(folder):
    sent = [bytes(range(40)), bytes(range(30))]
    audio = transmit("afsk", mldecode.frame("ax25", sent), 1200, 22050, esn0=20)
    for samples, frames, report in ((audio, sent, "2 frame(s)"), (0 * audio, [], "no frames")):
        wavfile.write(folder / "afsk.wav", 22050, samples / 4)
        options = ("--recording", "afsk.wav", "--link", "ax25", "--frames", "afsk.kiss")
        assert report in grc.run_python(folder, "satellite_from_audio.py", *options)
        assert [data for _, data in kiss_frames((folder / "afsk.kiss").read_bytes())] == frames


def test_quiet_audio_gives_the_frames_that_reed_solomon_can_correct(folder):
    rng = np.random.default_rng(1)
    sent = [rng.bytes(223) for _ in range(4)]
    words = [bytearray(satellite.reed_solomon_word(data)) for data in sent]
    for word, damaged in zip(words, (0, 16, 17, 0), strict=True):
        word[:damaged] = bytes(byte ^ 0x5A for byte in word[:damaged])
    audio = satellite.downlink(words, 96000, 20500, rng).real
    wavfile.write(folder / "pass.wav", 96000, (100 * audio).astype(np.int16))
    options = ("--sample-rate", "96e3", "--carrier", "20e3", "--data-bytes", 223, "--frames", "own")
    printed = grc.run_python(folder, "satellite_from_audio.py", *options)
    assert frames_in(folder / "own", 223) == [sent[0], sent[1], sent[3]]
    assert "(corrected . 16)" in printed


def test_the_live_satellite_receiver_follows_its_doppler_slider(folder, in_qt):
    rng = np.random.default_rng(2)
    sent = [rng.bytes(114) for _ in range(2)]
    samples = satellite.downlink(map(satellite.reed_solomon_word, sent), 960e3, 109.3e3, rng)
    (0.01 * samples).astype(np.complex64).tofile(folder / "satellite_live.cf32")
    in_qt(qt_examples.run_to_end, "satellite_live_replay", {"doppler": 9e3})
    assert frames_in(folder / "frames.bin") == sent


@pytest.mark.parametrize("is_tagged", [True, False], ids=["rx_time", "system clock"])
def test_a_live_pass_loses_only_the_frames_in_a_gap_and_keeps_its_times(folder, in_qt, is_tagged):
    rng, rate = np.random.default_rng(4), 960_000
    sent = [rng.bytes(114) for _ in range(14)]
    bits = np.r_[
        rng.integers(2, size=1000), mldecode.frame("by70-1", sent), rng.integers(2, size=500)
    ]
    samples = transmit("bpsk", bits, 9600, rate, True, carrier=107e3, drift=-150, esn0=5)
    begins = (1000 + 2400 * np.arange(len(sent))) / 9600
    gap = round((begins[6] + 0.1) * rate), round((begins[8] + 0.1) * rate)
    (0.01 * samples).tofile(folder / "loopback.cf32")
    parameters = {"frames": f"live-{is_tagged}.kiss"}
    began, delay = in_qt(
        qt_examples.run_live, "satellite_live_loopback", parameters, gap, is_tagged
    )
    times, found = zip(*kiss_frames((folder / parameters["frames"]).read_bytes()), strict=True)
    assert list(found) == sent[:6] + sent[9:]
    errors = np.array(times) - began - np.delete(begins, [6, 7, 8])
    # Without tags, the times are those of the arrivals, which a busy machine delays.
    assert errors.min() > -0.01
    assert errors.max() < 0.01 + (0 if is_tagged else delay)


@pytest.mark.parametrize(
    ("link", "stagger", "name"),
    [("meteor-lrpt", 0, "pass.cu8"), ("meteor-lrpt", 0, "iq.wav"), ("meteor-lrpt-oqpsk", 2, None)],
)
def test_meteor_samples_become_cadus(folder, link, stagger, name):
    rng = np.random.default_rng(3)
    sent = [rng.bytes(892) for _ in range(8)]
    i, q = resample_poly(2.0 * mldecode.ccsds_frame(link, sent).reshape(-1, 2) - 1, 4, 1).T
    samples = np.pad(i + 1j * np.roll(q, stagger), 400)
    samples *= np.exp(1j + 2j * np.pi * 3400 / 288e3 * np.arange(samples.size))
    samples += 2 + rng.normal(0, 0.7, (samples.size, 2)) @ [1, 1j]
    pairs = (0.1 * samples).astype(np.complex64).view(np.float32).reshape(-1, 2)
    pairs.tofile(folder / "pass.cf32")
    np.uint8(128 + 127 * pairs).tofile(folder / "pass.cu8")
    wavfile.write(folder / "iq.wav", 216_000, resample_poly(pairs, 3, 4))
    grc.run_python(folder, "meteor_from_iq.py", "--link", link, *["--recording", name] * bool(name))
    found = [cadu[:896] for cadu in frames_in(folder / "pass.cadu", 1024)]
    assert found == [satellite.MARKER + frame for frame in sent]
