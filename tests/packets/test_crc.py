# SPDX-License-Identifier: GPL-3.0-or-later

import binascii
import pickle
import zlib

import numpy as np
import pytest
from gnuradio import digital, mldecode
from gnuradio.mldecode import crc_code
from gnuradio.mldecode._native.crc import crc_names
from hypothesis import given
from hypothesis import strategies as st

# The CRC of "123456789" in Cook's "Catalogue of parametrised CRC algorithms".
CHECK_VALUES = {
    0xEA: "crc-8-lte",
    0x26: "crc-8-bluetooth",
    0xBC: "crc-8-dvb-s2",
    0xF4: "crc-8-smbus crc-8",
    0x29B1: "crc-16-ccitt crc-16-ccsds crc-16-ibm-3740 crc-16-ccitt-false crc-16-autosar",
    0x2189: "crc-16-kermit crc-16-ccitt-true crc-16-bluetooth",
    0x906E: "crc-16-x25 crc-16-ibm-sdlc crc-16-iso-hdlc",
    0x31C3: "crc-16-lte crc-16-xmodem crc-16-nr",
    0xD64E: "crc-16-genibus crc-16-darc crc-16-epc",
    0xCE3C: "crc-16-gsm",
    0x6F91: "crc-16-mcrf4xx",
    0xE5CC: "crc-16-spi-fujitsu crc-16-aug-ccitt",
    0xBB3D: "crc-16-arc arc",
    0xAEE7: "crc-16-cms",
    0x4B37: "crc-16-modbus",
    0xFEE8: "crc-16-umts crc-16-buypass",
    0xC2B7: "crc-16-en-13757",
    0x772B: "crc-16-m17",
    0xCDE703: "crc-24-lte-a crc-24-nr-a crc-24a crc-24q",
    0x23EF52: "crc-24-lte-b crc-24-nr-b crc-24b",
    0xC25A56: "crc-24-ble",
    0xCBF43926: "crc-32 crc-32-iso-hdlc",
    0xFC891918: "crc-32-bzip2",
    0x0376E6E7: "crc-32-mpeg-2",
    0xE3069283: "crc-32c crc-32-iscsi crc-32-castagnoli",
    0xD4164FC646: "crc-40-gsm",
}
# Those that it lacks: the powers in the generator polynomials of 3GPP TS 38.212, section 5.1.
NR_POWERS = {
    "crc-6-nr": (6, 5, 0),
    "crc-11-nr": (11, 10, 9, 5, 0),
    **dict.fromkeys(["crc-24-nr-c", "crc-24c"], (24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0)),
}
FT8_NAMES = ("crc-14-ft8", "crc-14-ft4", "ft8")


def bits_of(data, bit_order="msb"):
    order = {"msb": "big", "lsb": "little"}[bit_order]
    return np.unpackbits(np.frombuffer(data, np.uint8), bitorder=order)


def test_each_name_gives_its_published_check_value():
    catalogued = {*crc_names()} - {*NR_POWERS, *FT8_NAMES}
    found = {name: crc_code(name).of(b"123456789") for name in catalogued}
    assert found == {name: check for check, names in CHECK_VALUES.items() for name in names.split()}


@pytest.mark.parametrize("name", NR_POWERS)
def test_a_5g_frame_is_a_multiple_of_the_standards_polynomial(name):
    factor = np.random.default_rng(0).integers(0, 2, 43)
    polynomial = np.bincount(NR_POWERS[name])[::-1]
    frame = np.convolve(factor, polynomial) % 2
    assert np.array_equal(crc_code(name).append(frame[: factor.size]), frame)


@pytest.mark.parametrize("name", FT8_NAMES)
def test_the_ft8_crc_covers_five_zeros_that_are_not_sent(name):
    message = np.random.default_rng(0).integers(0, 2, (20, 77))
    padded = crc_code(width=14, poly=0x2757).append(np.pad(message, [(0, 0), (0, 5)]))
    assert np.array_equal(crc_code(name).append(message), np.delete(padded, range(77, 82), 1))
    assert crc_code(name) == crc_code("width=14,poly=0x2757,padding=5")


def test_padding_is_part_of_a_crcs_value_and_text():
    crc = crc_code("crc-32", padding=16)
    assert crc.of(b"abc") == zlib.crc32(b"abc\0\0")
    assert pickle.loads(pickle.dumps(crc)) == crc != crc_code("crc-32")


def test_ccitt_keeps_its_meaning_in_the_catalogues_spelling():
    assert crc_code("CRC-16/CCITT") == crc_code("CRC-16/IBM-3740") != crc_code("CRC-16/KERMIT")


def test_the_text_that_state_files_hold_does_not_follow_new_names():
    assert str(crc_code("CRC-16/CCITT-FALSE")) == "crc-16-ccitt"
    assert str(crc_code(width=16, poly=0x8005, refin=True)) == (
        "width=16,poly=0x8005,init=0x0,xorout=0x0,refin=true,refout=true"
    )


@given(
    size=st.integers(1, 7),
    numbers=st.tuples(*[st.integers(0, 2**64 - 1)] * 3),
    refin=st.booleans(),
    refout=st.booleans(),
    bit_order=st.sampled_from(["msb", "lsb"]),
    byte_order=st.sampled_from(["big", "little"]),
    data=st.binary(max_size=20),
)
def test_any_parameters_and_orders_agree_with_gnu_radio(
    size, numbers, refin, refout, bit_order, byte_order, data
):
    poly, init, xorout = (number % 256**size for number in numbers)
    parameters = {
        "poly": poly | 1,
        "init": init,
        "xorout": xorout,
        "refin": refin,
        "refout": refout,
    }
    crc = crc_code(width=8 * size, **parameters, bit_order=bit_order, byte_order=byte_order)
    # For reflected input, GNU Radio takes the initial value reflected too.
    start = int(f"{init:0{8 * size}b}"[::-1], 2) if refin else init
    value = digital.crc(8 * size, poly | 1, start, xorout, refin, refout).compute(list(data))
    frame = bits_of(data + value.to_bytes(size, byte_order), bit_order)
    assert crc.of(data) == value
    assert np.array_equal(crc.append(bits_of(data, bit_order)), frame)
    assert crc.passes(frame)
    assert not crc.passes(frame ^ np.eye(len(frame), dtype=np.uint8)).any()
    assert pickle.loads(pickle.dumps(crc)) == crc


@given(width=st.integers(1, 64), poly=st.integers(0, 2**64), bits=st.lists(st.booleans()))
def test_a_frame_of_any_length_is_a_multiple_of_the_polynomial(width, poly, bits):
    poly = poly % 2**width | 2**width | 1
    frame = crc_code(width=width, poly=poly).append(np.array(bits, np.uint8))
    rest = int("".join(map(str, frame)), 2)
    while rest.bit_length() > width:
        rest ^= poly << rest.bit_length() - width - 1
    assert rest == 0


def test_the_default_orders_are_the_usual_ones():
    data = b"telemetry"
    assert crc_code("crc-32").passes(bits_of(data + zlib.crc32(data).to_bytes(4, "little")))
    value = binascii.crc_hqx(data, 0xFFFF)
    assert crc_code("crc-16-ccitt").passes(bits_of(data + value.to_bytes(2, "big")))


@pytest.mark.parametrize(
    ("name", "start", "period"),
    [("ccsds", "ff480ec09a0d70bc", 255), ("pn9", "ffe11d9aed853324", 8 * 511)],
)
def test_scramblers_begin_as_published_and_repeat(name, start, period):
    sequence = crc_code("crc-32", scrambler=name).scramble(np.zeros(9000, np.uint8))
    assert np.packbits(sequence[:64]).tobytes().hex() == start
    assert np.array_equal(sequence[period:], sequence[:-period])


def test_text_names_and_parameters_mean_the_same():
    line = (
        "width=16 poly=0x1021 init=0xffff refin=true refout=true xorout=0xffff check=0x906e "
        'residue=0xf0b8 name="CRC-16/IBM-SDLC"'
    )
    by_parameters = crc_code(width=16, poly=0x11021, init=0xFFFF, xorout=0xFFFF, refin=True)
    assert crc_code(line) == crc_code("CRC-16/X-25") == by_parameters != crc_code("crc-16-ccitt")
    scrambled = crc_code("crc-32c", byte_order="big", scrambler=b"\xa5")
    assert scrambled == crc_code("crc32c, byte_order = big, scrambler=0xA5")
    assert scrambled == eval(repr(scrambled), vars(mldecode))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("crc-17", "unknown CRC 'crc-17'.*crc-16-ccitt"),
        ("", "needs a width and a poly"),
        ("width=65,poly=3", "at most 64"),
        ("width=16,poly=0x8408", "not reflected"),
        ("width=8,poly=0x1021", "at most 511"),
        ("width=8,poly=seven", "number such as"),
        ("width=8,poly=7,check=0", "check value 0xf4"),
        ("width=5,poly=5,byte_order=big", "not whole bytes"),
        ("crc-32,refin=maybe", "True or False"),
        ("crc-32,bit_order=big", "'msb' or 'lsb'"),
        ("crc-32,colour=red", "no parameter 'colour'"),
        ("crc-32,scrambler=g3ruh", "unknown scrambler"),
        ("crc-32,scrambler=0xf", "whole bytes"),
        ("crc-32,scrambler=0b12", "one is 2"),
    ],
)
def test_an_impossible_crc_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        crc_code(text)
