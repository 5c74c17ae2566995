// SPDX-License-Identifier: GPL-3.0-or-later

// A cyclic redundancy check in the last bits of a frame.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::mldecode {

// The most words that a list may have, with a CRC or without.
constexpr std::size_t longest_list = 65536;

// As in Williams, "A Painless Guide to CRC Error Detection Algorithms", and in CRC catalogues.
struct crc_parameters {
    int width = 0;                // 1 to 64
    std::uint64_t polynomial = 0; // without its highest term, and not reflected
    std::uint64_t initial = 0;
    std::uint64_t final_xor = 0;
    bool reflect_input = false;
    bool reflect_output = false;
    int padding = 0; // zero bits, not sent, that the CRC covers after the message; FT8 has 5
};

// Takes any of crc_names(), and throws std::invalid_argument for another. "crc-16-ccitt" is the
// catalogue's CRC-16/IBM-3740; what that calls CRC-16/CCITT is "crc-16-kermit".
MLDECODE_API crc_parameters crc_named(const std::string& name);
MLDECODE_API std::vector<std::string> crc_names();

// How a frame's bytes become the bits that the encoder gets.
struct crc_framing {
    bool low_bit_first = false;
    // Of the CRC itself. If not given, true for a CRC with reflected output.
    std::optional<bool> low_byte_first;
    // Bits that are added to the frame, CRC included, from its first on. They repeat.
    std::vector<std::uint8_t> scrambler;
};

// Frames are bits, one to a byte, and `count` includes the CRC.
class MLDECODE_API crc_code
{
public:
    // Throws std::invalid_argument.
    explicit crc_code(const crc_parameters& parameters, crc_framing framing = {});

    int width() const { return parameters_.width; }
    const crc_framing& framing() const { return framing_; }

    // The CRC of these bytes, as a catalogue gives it.
    std::uint64_t of_bytes(const std::uint8_t* bytes, std::size_t count) const;

    // Throws std::invalid_argument unless a frame can have `count` bits. So do the next three.
    void check_length(std::size_t count) const;
    // Writes the CRC into the frame's last bits.
    void seal(std::uint8_t* bits, std::size_t count) const;
    // Zero if a frame that is not scrambled passes.
    std::uint64_t syndrome(const std::uint8_t* bits, std::size_t count) const;
    // For each bit, what flipping it adds to the syndrome by exclusive or.
    std::vector<std::uint64_t> flip_syndromes(std::size_t count) const;

    // Also descrambles.
    void scramble(std::uint8_t* bits, std::size_t count) const;

    // The longest list, a power of two up to 1,024, that lets noise pass under once in 1,000.
    std::size_t safe_list_size() const;

private:
    bool reads_in_order() const { return parameters_.reflect_input == framing_.low_bit_first; }
    std::uint64_t shifted(std::uint64_t remainder) const;
    std::uint64_t padded(std::uint64_t remainder) const;
    std::uint64_t remainder_of(const std::uint8_t* bits, std::size_t count) const;

    crc_parameters parameters_;
    crc_framing framing_;
    // A remainder stands in the highest bits of a word.
    std::array<std::uint64_t, 256> byte_remainders_{};
    // For each of the CRC's bits in the frame, the remainder's bit that it holds.
    std::array<std::uint64_t, 64> field_bits_{};
    std::uint64_t inverted_ = 0;
};

// What a decoder says of a frame with a CRC.
struct crc_result {
    std::int64_t work = 0; // nodes or candidates
    // No more likely word passes; or, if none passed, no word is more likely.
    bool certified = true;
    bool crc_ok = false;
    std::int64_t rank = 0; // how many words are more likely
};

} // namespace gr::mldecode
