# SPDX-License-Identifier: GPL-3.0-or-later
"""Saves values in each container, with the programs that users have, and reads them back."""

import argparse
import io
import json
import struct
import tarfile
import wave

import numpy as np
import pmt
from gnuradio import blocks, gr
from scipy.io import savemat, wavfile

from gr_mldecode.formats import SOFT_BITS
from gr_mldecode.inputs import add_input_arguments, open_input


def read(path, *flags, formats=SOFT_BITS, word_length=None):
    """The items, and the input that gave them."""
    parser = argparse.ArgumentParser()
    add_input_arguments(parser, formats)
    with open_input(parser.parse_args([str(path), *flags]), formats, word_length) as source:
        return np.concatenate([np.empty(0, np.uint8), *source]), source


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def npy(array):
    return saved(lambda file: np.save(file, array))


def npz(**arrays):
    return saved(lambda file: np.savez_compressed(file, **arrays))


def mat(variables, **options):
    return saved(lambda file: savemat(file, variables, **options))


def wav(array, rate=48000):
    return saved(lambda file: wavfile.write(file, rate, array))


def wav_24(values):
    def write(file):
        with wave.open(file, "wb") as sound:
            sound.setparams((1, 3, 8000, 0, "NONE", ""))
            sound.writeframes(values.astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes())

    return saved(write)


def wav_between_chunks(values, size=None):
    """In the extensible layout, after a chunk of odd length. `size` is one that is not true."""
    data = values.astype("<f4").tobytes()
    layout = struct.pack("<HHIIHHHHII12x", 0xFFFE, 1, 8000, 32000, 4, 32, 22, 32, 4, 3)
    tail = b"LIST\4\0\0\0INFO" if size is None else b""
    head = b"RIFF\0\0\0\0WAVEJUNK\3\0\0\0abc\0fmt (\0\0\0" + layout + b"data"
    return head + struct.pack("<I", len(data) if size is None else size) + data + tail


def text(array, encoding="utf-8", commas=False, **options):
    file = io.StringIO()
    np.savetxt(file, array, **options)
    return (file.getvalue().replace(".", ",") if commas else file.getvalue()).encode(encoding)


def sigmf_parts(values, stem="pass"):
    """With a byte-order mark, headers before two captures, and a trailer."""
    half = values.size // 2
    captures = [
        {"core:sample_start": 0, "core:header_bytes": 5},
        {"core:sample_start": half, "core:header_bytes": 3},
    ]
    fields = {"core:datatype": "ri16_be", "core:trailing_bytes": 7}
    first, second = (part.astype(">i2").tobytes() for part in np.split(values, [half]))
    metadata = json.dumps({"global": fields, "captures": captures})
    return {
        f"{stem}.sigmf-meta": metadata.encode("utf-8-sig"),
        f"{stem}.sigmf-data": b"first" + first + b"2nd" + second + b"trailer",
    }


def tar(files):
    def write(file):
        with tarfile.open(fileobj=file, mode="w") as archive:
            for name, data in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))

    return saved(write)


def write_file_meta(path, values, detached=False, tags=()):
    is_complex = values.dtype.kind == "c"
    source = (blocks.vector_source_c if is_complex else blocks.vector_source_f)(values, tags=tags)
    layout = (blocks.GR_FILE_FLOAT, is_complex, 300, pmt.make_dict(), detached)
    sink = blocks.file_meta_sink(8 if is_complex else 4, str(path), 20e6, 1, *layout)
    flowgraph = gr.top_block()
    flowgraph.connect(source, sink)
    flowgraph.run()
    sink.close()
