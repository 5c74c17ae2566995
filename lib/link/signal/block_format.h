// SPDX-License-Identifier: GPL-3.0-or-later

// The way from a frame's bytes to code bits, for frames of one size.
//
// A block is a frame with its parity. Line bits are what the convolutional encoder gets, or the
// channel if there is none: the randomised block's bits, after the line code. A step is one line
// bit.
#pragma once

#include "link/signal/frame_check.h"
#include "link/signal/line_code.h"
#include "reed_solomon/reed_solomon.h"

namespace gr::mldecode::link {

// A link's convolutional code, or the lack of one.
struct inner_code {
    int memory() const { return code ? code->k() - 1 : 0; }
    int period() const { return code ? code->period() : 1; }
    double rate() const { return code ? code->rate() : 1; }
    int code_bits_in(int steps) const
    {
        return code ? static_cast<int>(code->code_bits_in(steps)) : steps;
    }
    // The signal at which frames begin to decode, as Es/N0 (not in dB).
    double weakest_signal() const;
    // Inverted code bits are those of the inverted line bits.
    bool is_transparent() const;

    // From state 0, and the start of a puncturing period.
    void encode(const bits& line, bits& code_bits) const;
    // Those of steps [first, end), which lie a memory or more into `line`.
    void append_code_bits(const bits& line, int first, int end, bits& code_bits) const;

    std::optional<conv_code> code;
};

class block_format : public inner_code
{
public:
    // Both throw std::invalid_argument. The first is for a link without headers.
    explicit block_format(const link_description& link);
    block_format(const link_description& link, const link_header& header);

    bool has_check() const { return outer || crc; }
    bool is_randomised() const { return !randomiser.empty(); }
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): only for links that have one
    const reed_solomon& outer_code() const { return outer.value(); }
    // How many bytes of a block its code can correct.
    int correctable() const { return outer ? depth * (outer->parity() / 2) : 0; }

    // A frame that lacks just its CRC gets it. Throws std::invalid_argument for another size.
    bytes block_of(bytes frame) const;
    // True if the link has no CRC.
    bool passes_crc(const bytes& block) const
    {
        return !crc || crc->passes(block.data(), frame_size);
    }
    // Also takes the randomiser off.
    void randomise(bytes& block) const;

    // Undoes the line code, and so reads its span before `line`.
    void bytes_of(const std::uint8_t* line, std::size_t count, std::uint8_t* out) const;
    // The block whose line bits begin here, without the randomiser.
    bytes block_at(const std::uint8_t* line) const;
    // Of a byte, the bit that is sent in this place.
    std::uint8_t mask_of(int bit) const { return low_bit_first ? 1 << bit % 8 : 0x80 >> bit % 8; }

    int frame_size;
    int depth; // interleaved words
    std::optional<reed_solomon> outer;
    std::optional<frame_check> crc;
    int block_size;
    bytes randomiser; // as long as the block, or empty
    bool low_bit_first;
    line_code line_coding;
};

// For a link without headers, the one that stands for all of its blocks.
link_header implied_header(const link_description& link);
// Throws std::invalid_argument unless each of the link's headers announces a block that can be.
void check_formats(const link_description& link);

// The sequence of CCSDS 131.0-B that repeats after 255 bits.
bytes ccsds_randomiser();
// `count` bytes of a sequence that repeats.
bytes repeated(const bytes& sequence, int count);
// As idle data is.
bool is_periodic(const bytes& block);
// The places in which two blocks differ.
int bytes_apart(const bytes& one, const bytes& other);

} // namespace gr::mldecode::link
