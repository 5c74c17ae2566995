// SPDX-License-Identifier: GPL-3.0-or-later

// Between the bytes of a data field and its scrambled bits (IEEE 802.11, 17.3.5.5).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mldecode::ofdm {

using bytes = std::vector<std::uint8_t>;
using bits = std::vector<std::uint8_t>; // one to a byte

constexpr int scrambler_period = 127;

// Bit 6 of the seed is the register's oldest.
std::array<std::uint8_t, scrambler_period> scrambler_sequence(unsigned seed);

// `count` bits: the SERVICE field, the PSDU, the tail and the padding.
bits scramble(const bytes& psdu, unsigned seed, std::size_t count);

// The PSDU's first `count` bytes. The SERVICE field begins with zeros, so the field's first seven
// bits tell the seed.
bytes descramble(const std::uint8_t* field, std::size_t count);

// Whether these bits are scrambled zeros.
bool is_scrambler_sequence(const std::uint8_t* field, std::size_t count);

} // namespace gr::mldecode::ofdm
