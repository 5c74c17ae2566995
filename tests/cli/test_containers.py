# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import bz2
import gzip
import io
import lzma
import os
import struct
import threading
import tracemalloc
import zipfile

import numpy as np
import pmt
import pytest
from gnuradio import gr, mldecode
from hypothesis import given, settings
from hypothesis import strategies as st

from gr_mldecode.formats import BITS, SAMPLES, SOFT_BITS
from gr_mldecode.inputs import open_input
from gr_mldecode.quantities import hertz
from support import containers as saving
from support.containers import mat, npy, npz, read, sigmf_parts, tar, text, wav

pytestmark = pytest.mark.filterwarnings("error")


def one_pass(count=2400, seed=0):
    """Bits, and whole soft bits that every type holds exactly."""
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, count, np.uint8)
    soft = 2.0 * mldecode.encode("ccsds", bits) - 1 + 0.3 * rng.standard_normal(2 * count)
    return bits, np.clip(np.rint(40 * soft), -127, 127) + 0.0


SOFT = one_pass()[1]
# A name that begins with a raw format needs that --format.
WRITERS = {
    "f32": lambda soft: soft.astype("<f4").tobytes(),
    "f16": lambda soft: soft.astype("<f2").tobytes(),
    "f64": lambda soft: soft.astype("<f8").tobytes(),
    "s16": lambda soft: soft.astype("<i2").tobytes(),
    "s8": lambda soft: soft.astype("i1").tobytes(),
    "cf32": lambda soft: soft.astype("<c8").tobytes(),
    "mat row": lambda soft: mat({"soft": soft, "fs": 9600, "note": "a pass"}),
    "mat column": lambda soft: mat({"soft": np.float32(soft)}, oned_as="column"),
    "mat compressed": lambda soft: mat({"soft": soft}, do_compression=True),
    "mat complex": lambda soft: mat({"soft": soft.view(complex)}),
    "mat two rows": lambda soft: mat({"soft": soft.reshape(-1, 2).T}),
    "npz": lambda soft: npz(soft=soft, baud=9600),
    "npy float16": lambda soft: npy(soft.astype("f2")),
    "npy fortran": lambda soft: npy(np.asfortranarray(soft.reshape(4, -1))),
    "npy fortran pairs": lambda soft: npy(np.asfortranarray(soft.reshape(-1, 2))),
    "npy bpsk": lambda soft: npy(soft + 12j * np.random.default_rng(0).normal(size=soft.size)),
    "npy qpsk": lambda soft: npy(soft.view(complex).astype(">c8")),
    "wav 8": lambda soft: wav((soft + 128).astype("u1")),
    "wav 16": lambda soft: wav(soft.astype("i2")),
    "wav 24": saving.wav_24,
    "wav float": lambda soft: wav(soft.astype("f4")),
    "wav stereo": lambda soft: wav(soft.astype("i2").reshape(-1, 2)),
    "wav doubled": lambda soft: wav(soft.astype("i2").repeat(2).reshape(-1, 2)),
    "wav extensible": saving.wav_between_chunks,
    "wav unfinished": lambda soft: saving.wav_between_chunks(soft, 0),
    "wav piped": lambda soft: saving.wav_between_chunks(soft, 0xFFFFFFFF),
    "text column": text,
    "text row": lambda soft: text([soft], delimiter=","),
    "text windows": lambda soft: text(soft, "utf-8-sig", header="llr", comments="", newline="\r\n"),
    "text utf-16": lambda soft: text(soft, "utf-16", commas=True, fmt="%.2f"),
    "text semicolons": lambda soft: text([soft], commas=True, delimiter=";"),
    "text pairs": lambda soft: text(soft.reshape(-1, 2), fmt="%d", delimiter=",", header="I,Q"),
    "text complex": lambda soft: text(soft.view(complex)),
    "text list": lambda soft: f"soft = {soft.tolist()}".encode(),
    "text numbered": lambda soft: b",0\n" + text([*enumerate(soft)], fmt="%d,%.1f"),
    "sigmf archive": lambda soft: tar(sigmf_parts(soft, "pass/pass")),
}


def through_a_pipe(data, size, flags):
    reading, writing = os.pipe()

    def feed():
        with open(writing, "wb", 0) as pipe:
            for at in range(0, len(data), size):
                pipe.write(data[at : at + size])

    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    with open(reading, "rb") as pipe:
        items, _ = read(f"/dev/fd/{reading}", *flags)
        pipe.read()
    return items


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=8)
@given(
    pairs=st.integers(100, 2000),
    seed=st.integers(0, 1000),
    zipped=st.booleans(),
    piece=st.sampled_from([None, 61, 4096]),
)
def test_each_container_gives_the_same_bits(name, pairs, seed, zipped, piece, tmp_path):
    bits, soft = one_pass(2 * pairs, seed)
    data = WRITERS[name](soft)
    data = gzip.compress(data[:99], 1) + gzip.compress(data[99:], 1) if zipped else data
    flags = ["--format", name] if name in SOFT_BITS and name != "f32" else []
    (tmp_path / "pass").write_bytes(data)
    items = through_a_pipe(data, piece, flags) if piece else read(tmp_path / "pass", *flags)[0]
    assert np.array_equal(items, soft)
    assert np.array_equal(mldecode.decode("ccsds", items).bits, bits)


@pytest.fixture
def file(tmp_path):
    def write(data, name="pass"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write


@pytest.mark.parametrize("detached", [False, True])
def test_a_file_meta_sink_tells_its_type_rate_and_frequency(detached, tmp_path):
    tag = gr.python_to_tag((0, pmt.intern("rx_freq"), pmt.from_double(2.412e9), pmt.PMT_F))
    saving.write_file_meta(tmp_path / "soft", SOFT, detached)
    saving.write_file_meta(tmp_path / "air", SOFT.view(complex), detached, [tag])
    assert np.array_equal(read(tmp_path / "soft")[0], SOFT)
    samples, source = read(tmp_path / "air", formats=SAMPLES)
    assert np.array_equal(samples, SOFT.view(complex))
    assert (source.sample_rate, source.frequency) == (20e6, 2.412e9)


def test_a_killed_file_meta_sink_keeps_its_last_segment(tmp_path, file):
    saving.write_file_meta(tmp_path / "soft", SOFT[:250])
    data = (tmp_path / "soft").read_bytes().replace(struct.pack(">Q", 1000), bytes(8))
    assert np.array_equal(read(file(data))[0], SOFT[:250])


@pytest.mark.parametrize("name", ["pass.sigmf-meta", "pass.sigmf-data"])
def test_sigmf_headers_and_trailers_are_no_samples(name, file, tmp_path):
    for part, data in sigmf_parts(SOFT).items():
        file(data, part)
    assert np.array_equal(read(tmp_path / name)[0], SOFT)
    assert np.array_equal(read(tmp_path / "pass", "--format", "sigmf")[0], SOFT)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("suffix", ["", ".gz", ".xz", ".zip"])
def test_the_sigmf_packages_archives_are_read(suffix, tmp_path):
    sigmf = pytest.importorskip("sigmf")
    samples = SOFT.view(complex).astype("<c8")
    recording = sigmf.SigMFFile(global_info={"core:datatype": "cf32_le", "core:sample_rate": 2e7})
    recording.set_data_file(data_buffer=io.BytesIO(samples.tobytes()))
    recording.add_capture(0)
    recording.tofile(path := tmp_path / f"air.sigmf{suffix}")
    found, source = read(path, "--format", "sigmf", formats=SAMPLES)
    assert np.array_equal(found, samples)
    assert source.sample_rate == 2e7


@pytest.mark.parametrize(
    "data",
    [
        mat({"rx": SOFT, "tx": -SOFT}),
        npz(rx=SOFT, tx=-SOFT),
        tar(sigmf_parts(SOFT, "a/rx") | sigmf_parts(-SOFT, "b/tx")),
        text(np.c_[SOFT, -SOFT], delimiter=",", header="rx,tx", comments=""),
    ],
    ids=["mat", "npz", "sigmf", "text"],
)
def test_several_signals_are_named_and_one_is_selected(data, file):
    with pytest.raises(ValueError, match="'rx', 'tx'; choose with --select"):
        read(file(data))
    with pytest.raises(ValueError, match="--select takes 'rx', 'tx'"):
        read(file(data), "--select", "other")
    assert np.array_equal(read(file(data), "--select", "tx")[0], -SOFT)


def test_words_may_be_a_matlab_matrixs_rows_or_columns(file):
    words = SOFT.reshape(-1, 24)
    for matrix in (words, words.T):
        assert np.array_equal(read(file(mat({"x": matrix})), word_length=24)[0], SOFT)
    with pytest.warns(UserWarning, match=r"row by row.*x\(:\)"):
        read(file(mat({"x": words})))
    assert np.array_equal(read(file(mat({"x": SOFT}, format="4"), "old.mat"))[0], SOFT)


@pytest.mark.parametrize(
    "write",
    [
        lambda bits: "".join(map(str, bits)).encode(),
        lambda bits: text(bits.reshape(-1, 8), "utf-16", fmt="%d", delimiter=""),
        text,
        lambda bits: text(bits.reshape(-1, 2), fmt="%d", delimiter=","),
        lambda bits: mat({"bits": bits.astype(float)}),
        lambda bits: mat({"bits": bits.astype(bool)}),
        lambda bits: npy(bits.astype(int)),
    ],
)
@pytest.mark.parametrize("count", [24, 20000])
def test_bits_are_bits_to_encode_and_hard_bits_to_decode(write, count, file):
    bits = one_pass(count)[0]
    bits[: count // 2] = 0
    assert np.array_equal(read(file(write(bits)), formats=BITS)[0], bits)
    assert np.array_equal(read(file(write(bits)))[0], 2.0 * bits - 1)


def zipped(name):
    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(name, "1")

    return saving.saved(write)


def huge_fortran_header():
    header = {"descr": "<f4", "fortran_order": True, "shape": (1 << 20, 1 << 10)}
    return saving.saved(lambda file: np.lib.format.write_array_header_1_0(file, header))


REFUSALS = {
    "xz": lzma.compress(b"1"),
    "bzip2": bz2.compress(b"1"),
    "MATLAB 7.3": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM",
    "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(99),
    "FLAC": b"fLaC\0\0\0\x22" + bytes(99),
    "spreadsheet": zipped("xl/workbook.xml"),
    "zip archive, but no": zipped("pass.f32"),
    "not a readable zip": npz(soft=SOFT)[:-30],
    "without a SigMF recording": tar({"pass.f32": b"1234"}),
    "not a readable MATLAB": mat({"soft": SOFT})[:-30],
    "struct": mat({"rx": {"soft": SOFT}}),
    "Sink's header is damaged": b"\t\7\2\0\4strt\x0c\x7f\xff\xff\xff" + bytes(200),
    "Ogg": b"OggS" + bytes(99),
    "3 channels": wav(np.zeros((9, 3), "i2")),
    "inside its header": wav(SOFT)[:30],
    "gzip file is damaged": gzip.compress(b"1 2 3")[:-8] + bytes(8),
    "gzip file is cut short": gzip.compress(SOFT.tobytes())[:-99],
    "not plain numbers": npy(np.array(["0101"])),
    "one after another": 2 * npy(SOFT),
    r"at most 2\^27 values": huge_fortran_header(),
    r"MATLAB file may have at most 2\^27": mat({"x": SOFT}).replace(
        struct.pack("<ii", 1, SOFT.size), struct.pack("<ii", 1 << 20, SOFT.size)
    ),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_what_cannot_be_read_is_refused_by_name(cause, file):
    with pytest.raises(ValueError, match=cause):
        read(file(REFUSALS[cause]))


def test_a_format_forces_raw(file):
    data = wav(SOFT.astype("i2"))
    with pytest.warns(UserWarning, match="a WAV file, not s16"):
        assert read(file(data), "--format", "s16")[0].size == len(data) // 2
    data = b"\x1f\x8b\x08" + SOFT.astype("i1").tobytes()
    assert read(file(data), "--format", "s8")[0].size == len(data)
    data = gzip.compress(data)
    assert np.packbits(read(file(data), "--format", "packed", formats=BITS)[0]).tobytes() == data


def test_raw_floats_that_are_all_printable_are_not_text(file):
    for level in np.arange(0.01, 13, 0.11, dtype="f4"):
        for soft in (level * np.sign(np.float32(SOFT[:400])), np.full(400, level)):
            assert np.array_equal(read(file(soft.tobytes()))[0], soft)


def test_audio_that_is_not_demodulated_gets_a_warning_and_an_idle_signal_none(file):
    with pytest.warns(UserWarning, match="needs a demodulator"):
        read(file(wav(SOFT.repeat(5).astype("i2"))))
    read(file(wav(np.append(np.tile([40, -40], 9000), SOFT).astype("i2"))))


def test_real_values_are_no_samples(file):
    with pytest.raises(ValueError, match="needs complex samples"):
        read(file(wav(SOFT)), formats=SAMPLES)


@pytest.mark.measures_memory
@pytest.mark.parametrize("name", ["f32", "wav", "text"])
def test_memory_does_not_grow_with_the_input(name, file):
    unit = {"text": b"-1.250000000000000000000000000000000000000000000000000000000000001,"}.get(
        name, SOFT.astype("f4").tobytes()
    )
    head = saving.wav_between_chunks(SOFT, 0) if name == "wav" else b""
    path = file(gzip.compress(head) + 14 * gzip.compress(unit * ((1 << 20) // len(unit)), 1))
    arguments = argparse.Namespace(input=str(path), format=None, select=None)
    tracemalloc.start()
    with open_input(arguments, SOFT_BITS) as source:
        assert sum(chunk.size for chunk in source) > 200_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 << 20


@pytest.mark.parametrize(
    ("typed", "value"),
    [("20M", 2e7), ("2.412G", 2.412e9), ("2437 MHz", 2.437e9), ("22Msps", 22e6), ("2e7", 2e7)],
)
def test_rates_take_prefixes(typed, value):
    assert hertz(typed) == value
