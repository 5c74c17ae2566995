# SPDX-License-Identifier: GPL-3.0-or-later
"""Double precision input at gains that float32 cannot hold."""

import numpy as np
import pytest
from gnuradio import mldecode

from gr_mldecode.formats import SAMPLES
from support.command import run_command
from support.containers import mat, npy, read, text, wav

pytestmark = pytest.mark.filterwarnings("error")
each_gain = pytest.mark.parametrize("gain", [1e-300, 1e-50, 1e-42, 1e36, 1e50, 1e300])

BITS = np.random.default_rng(0).integers(0, 2, 2400, np.uint8)
PSDU = bytes(range(100))


def noisy(sent, deviation):
    parts = np.random.default_rng(1).standard_normal((2, *sent.shape))
    return sent + deviation * (parts[0] + 1j * parts[1] if sent.dtype.kind == "c" else parts[0])


def soft_bits(code, bits, deviation=0.55, **options):
    return noisy(2.0 * mldecode.encode(code, bits, **options) - 1, deviation)


# So noisy that hard decisions, which an overflow to infinity leaves, give errors.
STREAM = soft_bits("ccsds", BITS, 0.62)
FRAME = soft_bits("ccsds", BITS, 0.62, mode="terminated")
AIR = noisy(np.pad(mldecode.ieee80211b_transmit(PSDU, 22e6), 500).astype(complex), 0.03)


def test_hard_decisions_would_not_do():
    assert (mldecode.decode("ccsds", np.sign(STREAM)).bits != BITS).any()


@each_gain
def test_convolutional_codes(gain):
    for values in (STREAM, STREAM.view(complex), STREAM.reshape(-1, 2), np.longdouble(STREAM)):
        assert np.array_equal(mldecode.decode("ccsds", gain * values).bits, BITS)
    assert np.array_equal(mldecode.decode("ccsds", gain * FRAME, mode="terminated").bits, BITS)
    assert mldecode.identify(gain * STREAM)[0].code == mldecode.conv_code("ccsds")


@each_gain
@pytest.mark.parametrize("piece", [1, 777])
def test_a_stream_in_pieces_after_silence(gain, piece):
    soft = gain * np.append(np.zeros(200), STREAM)
    decoder = mldecode.StreamDecoder("ccsds")
    bits = [decoder.push(part) for part in np.split(soft, range(piece, soft.size, piece))]
    assert np.array_equal(np.concatenate([*bits, decoder.flush()])[100:], BITS)


@each_gain
def test_soft_output_and_metrics_keep_the_inputs_gain(gain):
    for soft, mode in ((FRAME, "terminated"), (STREAM.reshape(-1, 2), "streaming")):
        scaled_back = mldecode.decode_soft("ccsds", gain * soft, mode) / gain
        assert scaled_back == pytest.approx(mldecode.decode_soft("ccsds", soft, mode), abs=0.7)
    words = mldecode.decode_list("ccsds", gain * FRAME, 3)
    correlations = (2.0 * mldecode.encode("ccsds", words.bits, "terminated") - 1) @ FRAME
    assert words.metric / gain == pytest.approx(correlations, rel=1e-5)


def test_each_word_of_a_batch_has_its_own_gain():
    rng = np.random.default_rng(0)
    soft = soft_bits("golay-24-12", BITS.reshape(-1, 12), 0.8)
    soft[::3, 12] = 0
    messages = np.arange(4096)[:, None] >> np.arange(12) & 1
    best = messages[np.argmax(soft @ (2.0 * mldecode.encode("golay-24-12", messages) - 1).T, 1)]
    gains = 10.0 ** rng.choice([-300, -50, 0, 50, 300], (len(soft), 1))
    assert np.array_equal(mldecode.decode("golay-24-12", gains * soft).bits, best)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_ordinary_values_keep_their_weight_beside_many_extreme_ones(size):
    opening = size * (2.0 * mldecode.encode("ccsds", np.zeros(8000, int)) - 1)
    soft = np.append(opening, STREAM)
    assert np.array_equal(mldecode.decode("ccsds", soft).bits[8100:], BITS[100:])
    decoder = mldecode.StreamDecoder("ccsds")
    bits = np.concatenate([decoder.push(opening), decoder.push(STREAM), decoder.flush()])
    assert np.array_equal(bits[8100:], BITS[100:])


@each_gain
def test_frames_and_chips(gain):
    frame = bytes(range(223)) * 4
    soft = noisy(2.0 * mldecode.ccsds_frame("goes-hrit", [frame] * 2) - 1, 0.7)
    assert [each.data for each in mldecode.ccsds_deframe("goes-hrit", gain * soft)] == [frame] * 2
    chips = noisy(mldecode.cck_modulate(BITS).astype(complex), 0.2)
    assert np.array_equal(mldecode.cck_demodulate(gain * chips).bits, BITS)
    [found] = mldecode.ieee80211b_receive(gain * AIR, 22e6, pass_bad_frames=True)
    assert found.psdu.startswith(PSDU)


@pytest.mark.parametrize("gain", [1e-150, 1e-50, 1e50, 1e150, 10.0 ** np.arange(-100, 100, 10)])
@pytest.mark.parametrize("stack", [(), (1,), (20,)])
def test_mimo_ratios_are_those_of_exhaustive_search(gain, stack):
    rng = np.random.default_rng(0)
    channel = rng.standard_normal((*stack, 2, 4)).view(complex)
    received = rng.standard_normal((20, 4)).view(complex)
    sent = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    distances = (abs(received[..., None] - channel @ sent.T) ** 2).sum(1)
    ratios = [distances[:, bit < 0].min(1) - distances[:, bit > 0].min(1) for bit in sent.T]
    gain = np.asarray(gain)
    link = gain[..., None, None] * channel, gain[..., None] * received, "bpsk"
    assert np.array_equal(mldecode.detect(*link).symbols, sent[distances.argmin(1)] > 0)
    found = mldecode.detect_soft(*link, 0.5 * gain**2)
    assert found == pytest.approx(np.transpose(ratios) / 0.5, rel=1e-3, abs=1e-3)


def test_what_cannot_be_scaled_is_refused():
    with pytest.raises(ValueError, match="constellation must fit complex64"):
        mldecode.detect(np.eye(2), [1e-50, -1e-50], [-1e-50, 1e-50])
    with pytest.raises(ValueError, match="channel must fit complex64"):
        mldecode.sphere_detector(2, 2, "bpsk", channel=1e-50 * np.eye(2))


FILES = {
    "f64": lambda soft: soft.tobytes(),
    "npy": npy,
    "complex npy": lambda soft: npy(soft.view(complex)),
    "mat": lambda soft: mat({"soft": soft}),
    "text": text,
    "wav": wav,
    "stereo wav": lambda soft: wav(soft.reshape(-1, 2)),
}


@each_gain
@pytest.mark.parametrize("kind", FILES)
def test_files_of_soft_bits(kind, gain, tmp_path):
    (path := tmp_path / "pass").write_bytes(FILES[kind](gain * np.tile(STREAM, 2)))
    soft = read(path, *["--format", "f64"] * (kind == "f64"))[0][: STREAM.size]
    assert soft / soft[0] == pytest.approx(STREAM / STREAM[0], rel=1e-6)


@each_gain
def test_files_of_samples(gain, tmp_path):
    for values in (AIR, AIR.view(float).reshape(-1, 2)):
        (path := tmp_path / "air").write_bytes(npy(gain * values))
        samples = read(path, formats=SAMPLES)[0]
        assert samples / samples[0] == pytest.approx(AIR / AIR[0], rel=1e-5)


def test_the_command(tmp_path):
    (1e-50 * STREAM).tofile(path := tmp_path / "pass.f64")
    bits, errors = run_command("decode", path, "--format", "f64", "--code", "ccsds", "-o", "-")
    assert bits == BITS.tobytes()
    assert "warning" not in errors
