# SPDX-License-Identifier: GPL-3.0-or-later
"""Every stream block, with a signal for it whose right output is known.

A signal has `count` units: bits, words, symbols, vectors or frames. Those for the decoders hold
errors, but few and weak enough to be corrected for certain.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np
from gnuradio import mldecode

from . import block_reference, cck, conv_reference, packet_radio, satellite, wifi

CHANNEL = np.array([[1, 0.3j], [-0.3, 1j], [0.2, 0.2]], np.complex64)
PILOTS = mldecode.mimo_pilots(2, 3)
DATA_LENGTH = 10
LINK = mldecode.ccsds_link(frame_size=14, basis="conventional")


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    kind: type
    arguments: tuple
    signal: Callable  # (count, rng) -> the array for each input, and the right output
    longest: int  # units in a test's signal
    options: dict = field(default_factory=dict)
    most_work: float = 0  # for each item; only decoders have any
    cuts_noise_short: bool = False
    delay: int = 0  # output items that may wait for more input
    reach: int = 1  # units that a break in the signal may cost on either side
    steering_tag: tuple = ()  # a key that the block obeys, and a function from an rng to a value
    setters: dict = field(default_factory=dict)  # the last value of each is the one it began with
    view: Callable = np.asarray  # what the signal predicts of the output

    def make(self):
        return self.kind(*self.arguments, **self.options)

    @cache  # noqa: B019
    def sizes(self, count):
        """The input and output items of the first `count` units."""
        inputs, output = self.signal(count, np.random.default_rng(0))
        return len(inputs[0]), len(output)


def soft_bits(code_bits, spacing, rng):
    soft = (2.0 * code_bits - 1) * rng.uniform(0.8, 1.2, code_bits.shape)
    soft.reshape(-1)[20:-20:spacing] *= -0.2
    return soft.astype(np.float32)


def conv_word(code, count, rng):
    bits = rng.integers(0, 2, count, np.uint8)
    return [bits], conv_reference.encode(code, bits[None])[0] if count else bits


def block_words(code, count, rng):
    bits = rng.integers(0, 2, (count, code.k), np.uint8)
    return [bits], block_reference.encoded(code, bits)


def reed_solomon_words(count, rng):
    data = rng.integers(0, 256, (count, 4), np.uint8)
    words = np.uint8([list(satellite.reed_solomon_word(bytes(row))) for row in data])
    return [np.unpackbits(data, axis=1)], np.unpackbits(words.reshape(count, 36), axis=1)


def received_reed_solomon(count, rng):
    """Most bytes have an error, so every word needs the search."""
    [bits], code_bits = reed_solomon_words(count, rng)
    return [soft_bits(code_bits, 11, rng)], bits


def received(encode, code, count, rng, spacing=41):
    [bits], code_bits = encode(code, count, rng)
    return [soft_bits(code_bits, spacing, rng)], bits


def cck_symbols(rate, count, rng):
    bits = rng.integers(0, 2, count * cck.SYMBOL_BITS[rate], np.uint8)
    return [bits], cck.modulate(bits, rate).astype(np.complex64)


def received_cck(rate, count, rng):
    [bits], chips = cck_symbols(rate, count, rng)
    chips[5::11] *= -0.2
    return [chips], bits


def psdus_and_bursts(count, rng):
    psdus = [wifi.random_psdu(14, rng) for _ in range(count)]
    bursts = [np.pad(wifi.frame_chips(psdu, 11, "short"), (8, 8 + 220)) for psdu in psdus]
    rows = np.frombuffer(b"".join(psdus), np.uint8).reshape(-1, 14)
    return [rows], np.ravel(bursts).astype(np.complex64)


def received_frames(count, rng):
    [psdus], samples = psdus_and_bursts(count, rng)
    return [samples + cck.complex_noise(samples.size, 0.01, rng)], psdus


def psdus_and_ofdm_bursts(count, rng):
    psdus = np.array([list(wifi.random_psdu(14, rng)) for _ in range(count)], np.uint8)
    bursts = [np.pad(mldecode.wifi_transmit(psdu, 20e6, mcs=2), (0, 400)) for psdu in psdus]
    return [psdus.reshape(-1, 14)], np.ravel(bursts).astype(np.complex64)


def received_on_two_antennas(count, rng):
    """A frame waits until no 802.11b preamble can have begun before it."""
    psdus = np.array([list(wifi.random_psdu(14, rng)) for _ in range(count)], np.uint8)
    bursts = [
        np.pad(mldecode.wifi_transmit(psdu, 20e6, mcs=9), [(40, 4000), (0, 0)]) for psdu in psdus
    ]
    rows = np.complex64(np.reshape(bursts, (-1, 2)).T)
    return [row + cck.complex_noise(row.size, 0.01, rng) for row in rows], psdus.reshape(-1, 14)


def framed(count, rng):
    frames = rng.integers(0, 256, (count, 14), np.uint8)
    return [frames], np.uint8(satellite.symbols_of(satellite.channel_bytes(map(bytes, frames))) > 0)


def received_bursts(count, rng):
    frames = rng.integers(0, 256, (count, 14), np.uint8)
    stream = b"".join(satellite.channel_bytes([bytes(each)]) + rng.bytes(40) for each in frames)
    return [soft_bits(satellite.symbols_of(stream) > 0, 41, rng)], frames


def _received_packets(symbols_of, count, rng):
    frames = rng.integers(0, 256, (count, 20), np.uint8)
    bursts = [np.resize(np.r_[symbols_of(bytes(each)), [1, -1] * 300], 800) for each in frames]
    return [soft_bits(np.ravel(bursts) > 0, 10**6, rng)], frames


received_ax25 = partial(_received_packets, lambda frame: packet_radio.ax25_symbols([frame]))
received_ax100 = partial(
    _received_packets, lambda frame: packet_radio.line_symbols(packet_radio.ax100_asm_text(frame))
)


def vectors(count, width, rng):
    return cck.complex_noise(count * width, 1, rng).reshape(count, width)


def received_vectors(fades, count, rng):
    symbols = rng.integers(0, 16, (count, 2), np.uint8)
    turns = np.exp(2j * np.pi * fades * rng.random((count, 1, 2)))
    channels = (CHANNEL * turns).astype(np.complex64)
    clean = np.einsum("nrt,nt->nr", channels, mldecode.constellation_points("16qam")[symbols])
    samples = clean + 0.03 * vectors(count, 3, rng)
    return [samples, channels.reshape(count, 6)] if fades else [samples], symbols


def received_soft_vectors(count, rng):
    inputs, symbols = received_vectors(False, count, rng)
    return inputs, np.unpackbits(symbols[..., None], axis=2)[..., 4:].reshape(count, 8)


def framed_vectors(count, rng):
    data = vectors(count, 2, rng)
    frames = [(PILOTS, data[at : at + DATA_LENGTH]) for at in range(0, count, DATA_LENGTH)]
    return [data], np.vstack([data[:0], *sum(frames, ())])


def received_pilot_frames(count, rng):
    [data], frames = framed_vectors(count, rng)
    return [frames], data


def vectors_on_and_off(count, rng):
    on = rng.random((count, 1)) < 0.5
    return [vectors(count, 2, rng) * on], on.repeat(3, axis=1)


def viterbi_case(kind, name, longest, most_work, cuts_noise_short=False, **options):
    code = mldecode.conv_code(name)
    # A lost search of a long code finds the path again only in a stretch without errors.
    signal = partial(received, conv_word, code, spacing=41 if code.k < 16 else 301)
    return Case(kind, (name,), signal, longest, options, most_work, cuts_noise_short, 1024, 16)


def block_case(name, most_work, cuts_noise_short=False, **options):
    code = mldecode.block_code(name)
    signal = partial(received, block_words, code)
    return Case(mldecode.block_decoder, (code,), signal, 150, options, most_work, cuts_noise_short)


def flat(signal, count, rng):
    [items], output = signal(count, rng)
    return [items.ravel()], output.ravel()


def on_streams(case):
    options = {**case.options, "stream": True}
    return replace(case, signal=partial(flat, case.signal), options=options)


DVB = mldecode.conv_code("dvb-s-3/4")
GOLAY = mldecode.block_code("golay-24-12")
RESET = ("packet_len", lambda _: 0)
CCK_SETTERS = {"set_algorithm": ["fht", "hybrid", "majority", "auto"], "set_threshold": [0, 2 / 3]}
SPHERE_SETTERS = {
    "set_channel": [0 * CHANNEL, np.nan * CHANNEL, CHANNEL],
    "set_noise_variance": [0, 1e30, 0.1],
    "set_clip": [np.inf, 9],
}

CASES = {
    "viterbi": viterbi_case(mldecode.viterbi_decoder, "ccsds", 5000, 100),
    "viterbi-lazy": viterbi_case(mldecode.viterbi_decoder, "gsm", 3000, 20, algorithm="lazy"),
    "viterbi-long": viterbi_case(mldecode.viterbi_decoder, "wspr", 3000, 32, True, max_work=32),
    "punctured": viterbi_case(mldecode.punctured_viterbi_decoder, "dvb-s-3/4", 5000, 100),
    "punctured-sync": viterbi_case(
        mldecode.punctured_viterbi_decoder, "dvb-s-2/3", 5000, 400, sync=True
    ),
    "soft-viterbi": replace(
        viterbi_case(mldecode.soft_viterbi_decoder, "dvb-s-3/4", 5000, 200),
        view=lambda values: values > 0,
    ),
    "conv-encoder": Case(mldecode.conv_encoder, (DVB,), partial(conv_word, DVB), 2000),
    "block": block_case("golay-24-12", 4096, tag_distance=True),
    "block-long": block_case("ebch-128-64", 300, True, max_work=300, threads=2),
    "block-encoder": Case(mldecode.block_encoder, (GOLAY,), partial(block_words, GOLAY), 150),
    "reed-solomon": Case(
        mldecode.block_decoder, ("rs-36-4",), received_reed_solomon, 20, {"max_work": 50}, 50, True
    ),
    "reed-solomon-encoder": Case(mldecode.block_encoder, ("rs-36-4",), reed_solomon_words, 20),
    **{
        f"cck-{rate}": Case(
            mldecode.cck_demodulator,
            (rate,),
            partial(received_cck, rate),
            300,
            most_work=257 / 8,
            steering_tag=RESET,
            setters=CCK_SETTERS,
        )
        for rate in (11, 5.5)
    },
    "cck-modulator": Case(
        mldecode.cck_modulator, (5.5,), partial(cck_symbols, 5.5), 300, steering_tag=RESET
    ),
    "wifi-receiver": Case(
        mldecode.ieee80211b_receiver,
        (11e6,),
        received_frames,
        12,
        most_work=4 * 257 / 8,
        setters={"set_pass_bad_frames": [True, False]},
    ),
    "wifi-transmitter": Case(
        mldecode.ieee80211b_transmitter,
        (11e6,),
        psdus_and_bursts,
        6,
        {"preamble": "short", "gap": 20e-6},
    ),
    "wifi-any-receiver": Case(
        mldecode.wifi_receiver,
        (20e6, 2),
        received_on_two_antennas,
        12,
        most_work=4 * 257 / 8,
        setters={"set_pass_bad_frames": [True, False]},
    ),
    "wifi-any-transmitter": Case(
        mldecode.wifi_transmitter, (20e6,), psdus_and_ofdm_bursts, 6, {"mcs": 2, "gap": 20e-6}
    ),
    "ccsds-deframer": Case(mldecode.ccsds_deframer, (LINK,), received_bursts, 12, most_work=4),
    "deframer": Case(mldecode.deframer, (LINK,), received_bursts, 12, most_work=4),
    "deframer-hdlc": Case(mldecode.deframer, ("ax25-g3ruh",), received_ax25, 12, most_work=4),
    "deframer-packets": Case(mldecode.deframer, ("ax100-asm",), received_ax100, 12, most_work=4),
    "framer": Case(mldecode.framer, (LINK,), framed, 6),
    "ccsds-framer": Case(mldecode.ccsds_framer, (LINK,), framed, 6),
    "sphere": Case(
        mldecode.sphere_detector,
        (2, 3, "16qam"),
        partial(received_vectors, True),
        300,
        {"max_work": 100},
        most_work=100,
        setters=SPHERE_SETTERS,
    ),
    "sphere-soft": Case(
        mldecode.sphere_detector,
        (2, 3, "16qam"),
        received_soft_vectors,
        300,
        {"soft": True, "noise_variance": 0.1, "clip": 9, "channel": CHANNEL, "max_work": 400},
        most_work=400,
        steering_tag=("channel", lambda rng: cck.complex_noise(6, 1, rng)),
        setters=SPHERE_SETTERS,
        view=lambda ratios: ratios > 0,
    ),
    "pilot-inserter": Case(
        mldecode.mimo_pilot_inserter,
        (2, DATA_LENGTH),
        framed_vectors,
        200,
        {"pilots": PILOTS, "frame_tag": "frame"},
    ),
    "channel-estimator": Case(
        mldecode.mimo_channel_estimator,
        (2, 2, DATA_LENGTH),
        received_pilot_frames,
        200,
        {"pilots": PILOTS},
    ),
    "fading-channel": Case(
        mldecode.mimo_fading_channel,
        (2, 3, 0),
        vectors_on_and_off,
        200,
        {"coherence": 7, "channel_tag": "channel"},
        setters={"set_noise_variance": [1, 0]},
        view=lambda samples: samples != 0,
    ),
}
CASES |= {f"{name}-stream": on_streams(CASES[name]) for name in ("block", "block-encoder")}
CASES["reed-solomon"] = on_streams(CASES["reed-solomon"])
