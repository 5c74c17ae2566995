# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft-decision maximum-likelihood decoders whose work shrinks as the signal gets cleaner."""

import sys as _sys

from . import _native  # noqa: F401 (first, as it explains a broken installation)

# isort: split
from . import _companion  # noqa: F401 (for the definitions in grc/)
from ._block.code import BlockDecoded, block_code
from ._block.files import read_code
from ._cck.modem import CckDecoded, cck_demodulate, cck_demodulator, cck_modulate, cck_modulator
from ._code import Decoded
from ._coding import decode, encode
from ._conv.blocks import conv_encoder, punctured_viterbi_decoder, viterbi_decoder
from ._conv.code import conv_code
from ._conv.identify import Identified, identify
from ._conv.lists import DecodedList
from ._conv.soft import decode_soft, soft_viterbi_decoder
from ._conv.stream import StreamDecoder
from ._crc.code import crc_code
from ._demodulation.block import demodulator
from ._fec.definitions import fec_decoder, fec_encoder
from ._link.ccsds import CcsdsFrame, ccsds_deframe, ccsds_deframer, ccsds_frame, ccsds_framer
from ._link.frames import Frame, deframe, deframer, frame, framer
from ._link.link import ccsds_link, link
from ._link.receiver import receive
from ._link.satellites import Transmitter, transmitters
from ._link.sink import frame_sink
from ._lists import BlockDecodedList, decode_list
from ._mimo.blocks import (
    mimo_channel_estimator,
    mimo_fading_channel,
    mimo_pilot_inserter,
    sphere_detector,
)
from ._mimo.constellations import constellation_points
from ._mimo.detection import Detected, DetectionCounts, detect, detect_soft
from ._mimo.pilots import mimo_pilots
from ._native.common import instruction_set, instruction_sets
from ._native.common import version as _version
from ._packet_decoder import packet_decoder
from ._reed_solomon.code import ReedSolomonDecoded, reed_solomon_code
from ._simulation.curves import CurvePoint, Curves
from ._simulation.simulation import simulate
from ._stats import stats_number_sink, stats_to_stream
from ._wifi.frames import WifiFrame
from ._wifi.ieee80211b import (
    ieee80211b_receive,
    ieee80211b_receiver,
    ieee80211b_transmit,
    ieee80211b_transmitter,
)
from ._wifi.pcap import ieee80211b_pcap_sink
from ._wifi.receiver import wifi_receive, wifi_receiver
from ._wifi.transmitter import wifi_transmit, wifi_transmitter
from ._word_blocks import block_decoder, block_encoder

__version__ = _version

__all__ = [
    "BlockDecoded",
    "BlockDecodedList",
    "CckDecoded",
    "CcsdsFrame",
    "CurvePoint",
    "Curves",
    "Decoded",
    "DecodedList",
    "Detected",
    "DetectionCounts",
    "Frame",
    "Identified",
    "ReedSolomonDecoded",
    "StreamDecoder",
    "Transmitter",
    "WifiFrame",
    "block_code",
    "block_decoder",
    "block_encoder",
    "cck_demodulate",
    "cck_demodulator",
    "cck_modulate",
    "cck_modulator",
    "ccsds_deframe",
    "ccsds_deframer",
    "ccsds_frame",
    "ccsds_framer",
    "ccsds_link",
    "constellation_points",
    "conv_code",
    "conv_encoder",
    "crc_code",
    "decode",
    "decode_list",
    "decode_soft",
    "deframe",
    "deframer",
    "demodulator",
    "detect",
    "detect_soft",
    "encode",
    "fec_decoder",
    "fec_encoder",
    "frame",
    "frame_sink",
    "framer",
    "identify",
    "ieee80211b_pcap_sink",
    "ieee80211b_receive",
    "ieee80211b_receiver",
    "ieee80211b_transmit",
    "ieee80211b_transmitter",
    "instruction_set",
    "instruction_sets",
    "link",
    "mimo_channel_estimator",
    "mimo_fading_channel",
    "mimo_pilot_inserter",
    "mimo_pilots",
    "packet_decoder",
    "punctured_viterbi_decoder",
    "read_code",
    "receive",
    "reed_solomon_code",
    "simulate",
    "soft_viterbi_decoder",
    "sphere_detector",
    "stats_number_sink",
    "stats_to_stream",
    "transmitters",
    "viterbi_decoder",
    "wifi_receive",
    "wifi_receiver",
    "wifi_transmit",
    "wifi_transmitter",
]

# Pickles name the module in which a class was when they were written.
_sys.modules[f"{__name__}._cck.ieee80211b"] = _sys.modules[ieee80211b_receive.__module__]
_sys.modules[f"{__name__}._ccsds"] = _sys.modules[f"{__name__}._link"]
_sys.modules[f"{__name__}._ccsds.link"] = _sys.modules[ccsds_link.__module__]
_sys.modules[f"{__name__}._ccsds.framing"] = _sys.modules[CcsdsFrame.__module__]
_sys.modules[f"{__name__}._link.framing"] = _sys.modules[CcsdsFrame.__module__]

# Refuses a mistyped MLDECODE_ISA, which would otherwise go unnoticed.
instruction_set()
