# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a container by its first bytes."""

import re
from collections.abc import Callable
from typing import NamedTuple

from .byte_stream import ByteStream
from .containers import file_meta, matlab, npy, sigmf, sound, text, wav, zip_archive
from .contents import Contents, Request

Reader = Callable[[ByteStream, Request], Contents]


class Container(NamedTuple):
    name: str
    read: Reader


def _refused(name: str, cure: str) -> Container:
    def refuse(_stream: ByteStream, _request: Request) -> Contents:
        raise ValueError(
            f"the input is {name}, which cannot be read; {cure}, or force a raw --format"
        )

    return Container(name, refuse)


def _sound(name: str) -> Container:
    return Container(name, lambda stream, request: sound.read(stream, request, name))


_UNPACK = "unpack it first"
_EXPORT = "save its numbers as .npy or text"
_WRONG = "name another file"

# Those that --format can name.
NAMED = {
    "npy": Container("a .npy file", npy.read),
    "sigmf": Container("a SigMF recording", sigmf.read),
    "text": Container("text", text.read),
}
_MATLAB = Container("a MATLAB file", matlab.read)
_SIGNATURES = {
    rb"\x93NUMPY": NAMED["npy"],
    rb"MATLAB 7\.3": _refused("a MATLAB 7.3 file (HDF5)", "save it with -v7"),
    rb"MATLAB 5\.0|.{124}(\x00\x01IM|\x01\x00MI)": _MATLAB,
    rb"(RIFF|RIFX|RF64|BW64)....WAVE": Container("a WAV file", wav.read),
    rb"PK(\x03\x04|\x05\x06)": Container("a zip or .npz archive", zip_archive.read),
    rb".{257}ustar[\x00 ]": Container("a tar or SigMF archive", sigmf.read_tar),
    file_meta.SIGNATURE: Container("the output of a File Meta Sink", file_meta.read),
    rb"\x89HDF\r\n": _refused("an HDF5 file", _EXPORT),
    rb"Octave-1-[LB]": _refused("in Octave's binary format", "save it with -v7"),
    rb"\xfd7zXZ\x00": _refused("compressed with xz", _UNPACK),
    rb"BZh[1-9]1AY&SY": _refused("compressed with bzip2", _UNPACK),
    rb"\x28\xb5\x2f\xfd": _refused("compressed with zstd", _UNPACK),
    rb"\x04\x22\x4d\x18": _refused("compressed with lz4", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c": _refused("a 7z archive", _UNPACK),
    rb"Rar!\x1a\x07": _refused("a RAR archive", _UNPACK),
    rb"fLaC[\x00\x80]": _sound("FLAC audio"),
    rb"OggS\x00": _sound("Ogg audio"),
    rb"ID3[\x02-\x04]\x00": _sound("MP3 audio"),
    rb"FORM....AIF[FC]": _sound("AIFF audio"),
    rb"\.snd\x00": _sound("Sun audio"),
    rb"riff\x2e\x91\xcf\x11": _sound("a Wave64 file"),
    rb"BLUE(EEEI|IEEE)": _refused("a MIDAS BLUE file", "convert it to SigMF"),
    rb"TDSm.\x00\x00\x00": _refused("a TDMS file", _EXPORT),
    rb"SIMPLE  =": _refused("a FITS file", _EXPORT),
    rb"PAR1\x15": _refused("a Parquet file", _EXPORT),
    rb"\x80[\x04\x05]\x95.{4}\x00{4}|\x80[\x02\x03]cnumpy": _refused("a Python pickle", _EXPORT),
    rb"\xd0\xcf\x11\xe0\xa1\xb1": _refused("an Excel or Office file", "save it as CSV"),
    rb"(\xd4\xc3|\x4d\x3c)\xb2\xa1\x02\x00": _refused("a pcap file", _WRONG),
    rb"\n\r\r\n....\x4d\x3c\x2b\x1a": _refused("a pcapng file", _WRONG),
    rb"\x89PNG\r\n": _refused("a PNG image", _WRONG),
    rb"\xff\xd8\xff...(JFIF|Exif)": _refused("a JPEG image", _WRONG),
    rb"%PDF-\d": _refused("a PDF file", _WRONG),
}
# Raw values seldom begin so, and a slow pipe of them is not kept waiting for more.
_WORTH_WAITING = re.compile(rb"[\t\n\r -~]{4}|[\t\n\r -~]{1,3}$|[\x93\x89\xef\xfd-\xff]|PK|\t\x07")
_BY_SUFFIX = {
    ".npy": NAMED["npy"],
    ".mat": _MATLAB,  # Version 4 has no signature.
    **dict.fromkeys((".txt", ".csv", ".tsv"), NAMED["text"]),
}


def signed_container(opening: bytes) -> Container | None:
    signatures = _SIGNATURES.items()
    return next((each for mark, each in signatures if re.match(mark, opening, re.DOTALL)), None)


def recognise(stream: ByteStream, path: str) -> Container | None:
    """None for raw values."""
    opening = stream.peek(4)
    if _WORTH_WAITING.match(opening):
        opening = stream.peek(512)
    if container := signed_container(opening):
        return container
    if text.is_text(opening):
        return NAMED["text"]
    by_suffix = _BY_SUFFIX.get(path.lower().removesuffix(".gz")[-4:])
    # A File Sink writes raw values under any name.
    is_raw = by_suffix is NAMED["text"] and not text.could_be_text(opening)
    return None if is_raw else by_suffix
