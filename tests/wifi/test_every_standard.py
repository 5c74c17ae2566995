# SPDX-License-Identifier: GPL-3.0-or-later
"""One receiver for 802.11a, b, g and n: sample rates, tuning, order, blocks and pcap files."""

import json
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import blocks, gr, mldecode
from gnuradio.mldecode import wifi_receive, wifi_transmit
from gnuradio.mldecode._cli import StreamReceiver
from hypothesis import given, settings
from hypothesis import strategies as st
from scapy.layers.dot11 import RadioTap
from scapy.utils import rdpcap
from scipy.io import savemat, wavfile
from scipy.signal import resample_poly

from support import wifi
from support.command import run_command, write_sigmf
from support.flowgraph import run_block
from support.ofdm import gaussian, random_mpdu
from support.rig import pdu, post, post_end

MIXING = np.array([[1, 0.4j], [-0.5, 0.8]], np.complex64)
KINDS = [{"rate": 54}, {"rate": 11}, {"mcs": 12}, {"rate": 1}, {"mcs": 3, "short_guard": True}]


def traffic(rate=20e6, kinds=KINDS, snr=30):
    """The frames, where each begins, and two antennas' samples."""
    rng = np.random.default_rng(0)
    sent = [random_mpdu(rng, 60) for _ in kinds]
    bursts = [
        np.c_[wifi_transmit(psdu, rate, **kind)] for psdu, kind in zip(sent, kinds, strict=True)
    ]
    parts = [np.pad(burst @ MIXING[: burst.shape[1]], [(400, 0), (0, 0)]) for burst in bursts]
    samples = np.concatenate(parts)
    starts = 400 + np.cumsum([0, *map(len, parts[:-1])])
    return sent, starts, np.complex64(samples + gaussian(rng, *samples.shape) * 10 ** (-snr / 20))


def psdus(*arguments, **options):
    return [frame.psdu for frame in wifi_receive(*arguments, **options)]


def mistuned(samples, rate, offset):
    """By SciPy's resampler from 20 MS/s, and with a DC spike as strong as the signal."""
    ratio = Fraction(round(rate), 20_000_000)
    samples = resample_poly(np.c_[samples], *ratio.as_integer_ratio(), window=("kaiser", 5))
    turned = samples * np.exp(2j * np.pi * offset / rate * np.arange(len(samples)))[:, None]
    return turned + (offset != 0) * samples.std()


@pytest.mark.parametrize("rate", [18e6, 20e6, 25e6, 44e6, 61.44e6])
def test_frames_of_each_standard_come_once_and_in_order(rate):
    sent, starts, samples = traffic(rate)
    found = wifi_receive(samples, rate)
    assert [frame.psdu for frame in found] == sent
    assert [(frame.rate, frame.mcs, frame.preamble) for frame in found] == [
        (54, None, "ofdm"),
        (11, None, "long"),
        (78, 12, "ht"),
        (1, None, "long"),
        (pytest.approx(28.9, abs=0.05), 3, "ht"),
    ]
    assert [frame.time for frame in found] == pytest.approx(starts / rate, abs=1e-6)
    assert all(frame.sample == round(frame.time * rate) for frame in found)


@pytest.mark.parametrize(("rate", "offset"), [(20e6, 1e6), (30e6, -5e6), (61.44e6, 20e6)])
def test_a_channel_off_centre_is_received_beside_a_dc_spike(rate, offset):
    sent, _, samples = traffic()
    assert psdus(mistuned(samples, rate, offset), rate, offset=offset) == sent


def test_a_stronger_neighbour_in_a_wide_capture_is_filtered_out():
    sent, _, samples = traffic()
    neighbour = 3 * np.resize(wifi_transmit(bytes(range(256)) * 9, 20e6), len(samples))
    wide = mistuned(samples, 60e6, -10e6) + mistuned(neighbour, 60e6, 15e6)
    assert psdus(wide, 60e6, offset=-10e6) == sent


@pytest.mark.parametrize(("rate", "offset"), [(20e6, 0), (25e6, 0), (61.44e6, -9e6)])
def test_every_listed_frame_of_the_captures_and_the_vectors(shared, rate, offset):
    for name, listed in json.loads((shared / "recordings/wifi/frames.json").read_text()).items():
        pairs = np.fromfile(shared / f"recordings/wifi/{name}.cs16", "<i2").reshape(-1, 2)
        found = wifi_receive(mistuned(pairs @ [1, 1j], rate, offset), rate, offset=offset)
        for each in listed:
            near = [f for f in found if abs(f.time - each["sample"] / 20e6) < 5e-6]
            assert each["fcs"] in [f.psdu[-4:].hex() for f in near], name
    for name, listed in json.loads((shared / "vectors/wifi-ht/frames.json").read_text()).items():
        samples = mistuned(np.load(shared / f"vectors/wifi-ht/{name}.npy"), rate, offset)
        assert [psdu.hex() for psdu in psdus(samples, rate, offset=offset)] == listed


@settings(max_examples=10)
@given(cuts=st.lists(st.integers(0, 60_000), max_size=8), rate=st.sampled_from([20e6, 50e6]))
def test_the_frames_do_not_depend_on_the_cuts_and_a_second_stream_is_as_the_first(cuts, rate):
    samples = np.complex64(mistuned(traffic()[2], rate, 1e6))
    whole, receiver = (
        wifi_receive(samples, rate, offset=1e6),
        StreamReceiver(rate, 2, "auto", 1e6, 64, False, 1),
    )
    for _ in range(2):
        found = [
            frame for piece in np.split(samples, sorted(cuts)) for frame in receiver.push(piece)
        ]
        assert found + receiver.flush() == whole != []


def test_802_11b_comes_from_whichever_antenna_has_it():
    rng = np.random.default_rng(1)
    sent = [random_mpdu(rng, 40) for _ in range(3)]
    bursts = [np.pad(wifi.shaped(wifi.frame_chips(psdu, 11)), 500) for psdu in sent]
    samples = np.concatenate(
        [np.outer(b, g) for b, g in zip(bursts, [[1, 0], [0, 1], [1, 1]], strict=True)]
    )
    assert psdus(samples + 0.1 * gaussian(rng, *samples.shape), 44e6) == sent


def test_what_cannot_be_received_is_named_and_the_other_frames_come():
    sent, _, samples = traffic()
    with pytest.warns(UserWarning, match="more spatial streams than there are antennas"):
        assert psdus(samples[:, 0], 20e6) == sent[:2] + sent[3:]
    with pytest.warns(UserWarning, match="only 802.11b is received"):
        assert psdus(mistuned(samples, 15e6, 0), 15e6) == sent[1::2]
    with pytest.warns(UserWarning, match="cannot hold all of the channel"):
        assert set(psdus(mistuned(samples, 20e6, 5e6), 20e6, offset=5e6)) >= set(sent[1::2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wifi_receive(np.zeros(9, complex), 70e6), "11e6 to 61.44e6"),
        (lambda: wifi_receive(np.zeros((2, 99), complex), 20e6), r"1 to 4 antennas, not \(2, 99\)"),
        (lambda: wifi_receive(np.zeros(9, complex), 20e6, offset=11e6), "offset must be within"),
        (lambda: wifi_receive(np.zeros(9, complex), 20e6, offset=np.nan), "offset must be within"),
        (lambda: wifi_receive(np.zeros(9, complex), 20e6, "best"), "algorithm"),
        (lambda: mldecode.wifi_receiver(20e6, 5), "antennas must be at most 4"),
        (lambda: wifi_transmit(bytes(14), 20e6, 7), "rate must be 1, 2, 5.5"),
        (lambda: wifi_transmit(bytes(14), 20e6, 6, mcs=0), "not both"),
        (lambda: wifi_transmit(bytes(14), 11e6), "at least 18e6"),
        (lambda: wifi_transmit([bytes(14)] * 2, 20e6), "need an mcs"),
        (lambda: mldecode.wifi_transmitter(20e6, mcs=32), "mcs must be at most 31"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_blocks_obey_each_pdu_and_the_pcap_has_its_format(tmp_path):
    sent = traffic()[0]
    transmitter, receiver = mldecode.wifi_transmitter(25e6, mcs=15), mldecode.wifi_receiver(25e6, 2)
    sink, flowgraph = (
        mldecode.ieee80211b_pcap_sink(tmp_path / "a.pcap", frequency=5.18e9),
        gr.top_block(),
    )
    for port in (0, 1):
        flowgraph.connect((transmitter, port), blocks.multiply_const_cc(1j**port), (receiver, port))
    flowgraph.msg_connect(receiver, "frames", sink, "frames")
    for psdu, kind in [*zip(sent, KINDS, strict=True), (sent[0], {"mcs": 16}), (sent[0], None)]:
        post(transmitter, "frames", pdu(np.frombuffer(psdu, np.uint8), kind))
    post_end(transmitter)
    flowgraph.run()
    assert transmitter.stats()["dropped_pdus"] == 1
    packets = rdpcap(str(tmp_path / "a.pcap"))
    assert [each.original[each[RadioTap].len :] for each in packets] == [*sent, sent[0]]
    # Scapy misplaces the MCS field, which is the last: what is known, the flags and the index.
    fields = [tuple(each.original[: each.len][-3:]) for each in packets if each.present.MCS]
    assert fields == [(0x3F, 0, 12), (0x3F, 4, 3), (0x3F, 0, 15)]
    assert [each.Rate for each in packets] == [54, 11, None, 1, None, None]
    assert (packets[2].ChannelFrequency, str(packets[2].ChannelFlags)) == (5180, "OFDM+5GHz")


def test_the_block_ends_with_its_shortest_input():
    sent, starts, samples = traffic()
    inputs = samples[:, 0].copy(), samples[: starts[3], 1].copy()
    pdus = run_block(
        mldecode.wifi_receiver(20e6, 2), *inputs, dtype=None, ports=["frames"]
    ).messages["frames"]
    assert [bytes(data) for _, data in pdus] == sent[:3]
    assert [facts.get("mcs") for facts, _ in pdus] == [None, None, 12]


def in_pcap(folder, *arguments):
    said = run_command("wifi", *arguments, "-o", folder / "out.pcap")[1]
    return [each.original[each[RadioTap].len :] for each in rdpcap(str(folder / "out.pcap"))], said


def test_the_command_takes_a_file_for_each_antenna_of_any_lengths(tmp_path):
    sent, starts, samples = traffic()
    samples = np.complex64(mistuned(samples, 40e6, -5e6))
    samples[:, 0].tofile(tmp_path / "a")
    samples[: 2 * starts[3], 1].tofile(tmp_path / "b")
    found, said = in_pcap(
        tmp_path, tmp_path / "a", tmp_path / "b", "--sample-rate", "40M", "--offset", "-5M"
    )
    assert found == sent
    assert f"{tmp_path / 'b'} ends after {2 * starts[3]} samples" in said
    said = run_command(
        "wifi",
        tmp_path / "a",
        tmp_path / "b",
        "--sample-rate",
        "40M",
        "-o",
        tmp_path / "b",
        status=1,
    )[1]
    assert "input" in said


@pytest.mark.parametrize("name", ["a.npy", "a.mat", "a.wav", "a.sigmf-meta", "a.cf32"])
def test_the_command_takes_one_file_with_several_channels(tmp_path, name):
    sent, _, samples = traffic()
    np.save(tmp_path / "a.npy", samples)
    savemat(tmp_path / "a.mat", {"received": samples.T})
    wavfile.write(tmp_path / "a.wav", 20_000_000, samples.view(np.float32))
    samples.tofile(tmp_path / "a.cf32")
    meta = write_sigmf(tmp_path / "a", samples.tobytes(), "cf32_le", 20e6)
    meta.write_text(
        meta.read_text().replace('"core:version"', '"core:num_channels": 2, "core:version"')
    )
    flags = ["--sample-rate", "20M", *["--antennas", 2] * name.endswith("cf32")]
    assert in_pcap(tmp_path, tmp_path / name, *flags)[0] == sent
