// SPDX-License-Identifier: GPL-3.0-or-later

// How a satellite's frames become channel bits. Python's mldecode.link fills this in from a name.
//
// A frame gets its CRC, its Reed-Solomon parity and the randomiser, and is then called a block. A
// marker and a header go before it. What follows depends on `marker_mode`.
#pragma once

#include <gnuradio/mldecode/conv_code.h>
#include <gnuradio/mldecode/crc.h>
#include <gnuradio/mldecode/reed_solomon_parameters.h>

namespace gr::mldecode {

enum class link_marker_mode {
    // Markers and blocks are one stream, which is coded differentially and then by the
    // convolutional code, as in CCSDS.
    coded,
    // Each block is coded on its own, from state 0. Marker, header and code bits then pass the
    // scrambler and the differential coder together.
    uncoded,
    // The same, but the marker goes through the block interleaver too, as on AO-40.
    interleaved,
};

enum class link_differential {
    none,
    nrzm, // a one changes the level
    nrzi, // a zero changes it
};

// One value of the header, and the block that it announces.
struct link_header {
    std::uint64_t bits = 0; // the last that is sent is the lowest
    int frame_size = 0;
    int parity = 0; // Reed-Solomon bytes in each word, or 0 for none
    bool coded = false;
    bool randomized = false;
    bool is_sent = true; // an encoder may choose it
};

// Bits are written row by row, and read column by column. Zeros fill up the last matrix.
struct link_block_interleaver {
    int rows = 0;
    int columns = 0;
};

// Forney's interleaver, on the whole stream. Bits take the branches in turn, and branch b delays
// them by b * delay turns. The marker goes out before every `period` bits, which are whole turns.
struct link_convolutional_interleaver {
    int branches = 0;
    int delay = 0;
    std::vector<std::uint8_t> marker;
    int period = 0;
};

// By default it is an uncoded link without a check.
struct link_description {
    // Flags and stuffed bits delimit the frames. With headers, each frame also lies inside a block,
    // as in FX.25.
    bool hdlc = false;

    // The sync word is the first `marker_bits` of these bytes, or all of them.
    std::vector<std::uint8_t> marker;
    std::optional<int> marker_bits;
    link_marker_mode marker_mode = link_marker_mode::coded;

    // Each value that the header can take. Without any, all blocks are alike.
    std::vector<link_header> headers;
    int header_bits = 0;
    bool header_in_frame = false; // it is the block's first bits, and does not go before it

    // The bytes of all interleaved words together, with any CRC and without parity. For HDLC it is
    // the longest frame, without its CRC.
    int frame_size = 223;
    // If given, the frame holds this number, the length of the data with its low byte first, the
    // data and zeros, as in USP. A decoder gives just the data.
    std::optional<std::uint16_t> ethertype;
    std::optional<crc_code> crc; // in the frame's last bytes
    bool keeps_crc = true;       // a decoder leaves it in the frame
    std::optional<reed_solomon_parameters> reed_solomon;
    int interleave = 1;
    // These bytes are added to the block, and repeat if it is longer.
    std::vector<std::uint8_t> randomizer;
    bool low_bit_first = false; // of each byte of the block

    std::optional<conv_code> code;
    // Zeros that follow a block into the encoder, unless the marker is coded.
    int tail_bits = 0;
    // If not empty, the code bits of a puncturing period are sent in this order.
    std::vector<int> code_order;

    std::optional<link_block_interleaver> block_interleaver;
    // The delays of a self-synchronising scrambler. G3RUH's are 12 and 17.
    std::vector<int> scrambler;
    link_differential differential = link_differential::none;
    std::optional<link_convolutional_interleaver> convolutional_interleaver;
    // "bpsk" for any signal with one bit to a symbol. "qpsk", "oqpsk" and "dqpsk" have I and Q in
    // turn, and in "dqpsk" each pair of bits is a change of phase.
    std::string modulation = "bpsk";

    // An encoder sends so many idle bits before each frame: flags for HDLC, and otherwise 0101.
    int preamble_bits = 0;
    // It also sends them behind a frame, until so many bits have gone out since the marker began.
    int spacing = 0;
};

// Whether the marker, a frame and its parity make a unit of one size.
inline bool has_cadus(const link_description& link)
{
    return !link.hdlc && link.headers.empty() && !link.ethertype;
}

} // namespace gr::mldecode
