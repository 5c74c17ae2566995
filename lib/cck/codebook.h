// SPDX-License-Identifier: GPL-3.0-or-later

// The codewords of 802.11b's CCK, and the bits that they stand for.
//
// Phases count quarter turns. A codeword is named by its four phases in one byte, p1 lowest.
// Chip 7 - m has the phase p1, plus p2, p3 and p4 where bits 0, 1 and 2 of m are set; chips 3 and 6
// are then negated. Several bits in an integer have the earliest one lowest.
#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstdint>

namespace gr::mldecode::cck {

using complex = std::complex<float>;
using codeword = std::uint8_t;

constexpr int symbol_chips = 8;

// Full rate is 11 Mb/s, and half rate 5.5.
enum class code_rate { half = 4, full = 8 };

constexpr int bits_of(code_rate rate)
{
    return static_cast<int>(rate);
}

constexpr bool is_negated(int chip)
{
    return chip == 3 || chip == 6;
}

inline complex quarter_turns(unsigned count)
{
    constexpr std::array<complex, 4> points{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    return points[count & 3];
}

inline unsigned nearest_turns(complex z)
{
    const bool upright = std::abs(z.imag()) > std::abs(z.real());
    return upright + 2 * std::signbit(upright ? z.imag() : z.real());
}

inline complex chip_of(codeword word, int chip)
{
    const int m = 7 - chip;
    unsigned phase = word + (is_negated(chip) ? 2 : 0);
    for (int bit = 0; bit < 3; ++bit)
        if (m >> bit & 1)
            phase += word >> (2 + 2 * bit);
    return quarter_turns(phase);
}

// The Gray code of a differential phase, for CCK and for 2 Mb/s alike.
constexpr unsigned turns_of_dibit(unsigned dibit)
{
    constexpr std::array<unsigned, 4> turns{0, 3, 1, 2};
    return turns[dibit & 3];
}

constexpr unsigned dibit_of_turns(unsigned turns)
{
    const unsigned high = turns >> 1 & 1;
    return high | ((turns & 1) ^ high) << 1;
}

// The standard writes p2 to p4 with the earlier bit as the more significant.
constexpr unsigned swap_within_dibits(unsigned bits)
{
    return (bits & 0x54) << 1 | (bits & 0xa8) >> 1;
}

// The differential phase p1, which odd symbols turn by a further half.
struct phase_reference {
    unsigned phase = 0;
    bool odd = false;

    codeword encode(unsigned bits, code_rate rate)
    {
        phase = (phase + turns_of_dibit(bits) + (odd ? 2 : 0)) & 3;
        odd = !odd;
        if (rate == code_rate::full)
            return phase | swap_within_dibits(bits);
        return phase | 0x04 | (bits & 4) << 1 | (bits & 8) << 4;
    }

    unsigned decode(codeword word, code_rate rate)
    {
        const unsigned dibit = dibit_of_turns(word - phase + (odd ? 2 : 0));
        phase = word & 3;
        odd = !odd;
        if (rate == code_rate::full)
            return dibit | swap_within_dibits(word);
        return dibit | (word & 0x08) >> 1 | (word & 0x80) >> 4;
    }
};

} // namespace gr::mldecode::cck
