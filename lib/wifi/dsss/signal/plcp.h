// SPDX-License-Identifier: GPL-3.0-or-later

// The framing of 802.11b (its PLCP): preambles, scrambler, header and checksums.
//
// Several bits in an integer have the earliest one lowest.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::mldecode::wifi {

constexpr double chip_rate = 11e6;
constexpr int barker_chips = 11;
constexpr std::array<float, barker_chips> barker{1, -1, 1, 1, -1, 1, 1, 1, -1, -1, -1};

// Throws std::invalid_argument for a sample rate outside 11e6 to 44e6.
double samples_per_chip(double sample_rate);

struct preamble_format {
    const char* name;
    int sync_bits;
    unsigned sync_value;
    unsigned delimiter;
    unsigned scrambler_seed;
    int header_bits_per_symbol;
};

constexpr int delimiter_bits = 16;
inline constexpr preamble_format long_preamble{"long", 128, 1, 0xf3a0, 0x6c, 1};
inline constexpr preamble_format short_preamble{"short", 56, 0, 0x05cf, 0x1b, 2};

// Sent bit i is data bit i, plus sent bits i - 4 and i - 7.
struct scrambler {
    unsigned sent = 0; // the last 7 bits

    unsigned scramble(unsigned bits, int count)
    {
        unsigned result = 0;
        for (int i = 0; i < count; ++i) {
            const unsigned bit = (bits >> i ^ sent >> 3 ^ sent) & 1;
            sent = sent >> 1 | bit << 6;
            result |= bit << i;
        }
        return result;
    }

    unsigned descramble(unsigned bits, int count)
    {
        const unsigned window = sent | bits << 7;
        sent = window >> count;
        return (window >> 7 ^ window >> 3 ^ window) & ((1U << count) - 1);
    }
};

constexpr std::size_t fcs_bytes = 4;
constexpr std::size_t least_psdu_bytes = fcs_bytes + 1;
constexpr std::size_t most_psdu_bytes = 4095;

struct header {
    int signal = 0; // the rate, in units of 100 kb/s
    std::size_t psdu_bytes = 0;

    bool is_cck() const { return signal > 20; }
    int bits_per_symbol() const { return is_cck() ? signal * 8 / 110 : signal / 10; }
};

constexpr std::size_t header_bytes = 6;

std::vector<std::uint8_t> pack_header(const header& fields);

// Empty for a wrong CRC, an unknown rate or modulation, or an impossible length.
std::optional<header> parse_header(const std::uint8_t* bytes);

void append_fcs(std::vector<std::uint8_t>& bytes);
bool has_valid_fcs(const std::vector<std::uint8_t>& psdu);

} // namespace gr::mldecode::wifi
