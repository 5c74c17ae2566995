// SPDX-License-Identifier: GPL-3.0-or-later

// Bytes, and bits that stand one to a byte.
#pragma once

#include "common/require.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace gr::mldecode::link {

using bytes = std::vector<std::uint8_t>;
using bits = std::vector<std::uint8_t>;

inline void append_bits(const std::uint8_t* packed, std::size_t count, bits& out,
                        bool low_bit_first = false)
{
    const std::size_t first = out.size();
    out.resize(first + 8 * count);
    for (std::size_t i = 0; i < 8 * count; ++i)
        out[first + i] = packed[i / 8] >> (low_bit_first ? i % 8 : 7 - i % 8) & 1;
}

inline std::uint8_t packed(const std::uint8_t* eight, bool low_bit_first = false)
{
    std::uint64_t word = 0;
    std::memcpy(&word, eight, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word * (low_bit_first ? 0x0102040810204080 : 0x8040201008040201) >> 56;
}

// The lowest `count` bits of `word`, the highest of them first.
inline bits bits_of(std::uint64_t word, int count)
{
    bits made(count);
    for (int i = 0; i < count; ++i)
        made[i] = word >> (count - 1 - i) & 1;
    return made;
}

inline bool begins_with(const bits& whole, const bits& part)
{
    return std::mismatch(part.begin(), part.end(), whole.begin(), whole.end()).first == part.end();
}

// Zeros and ones in turn, on which a receiver's clock settles.
inline void append_idle_bits(std::int64_t count, bits& out)
{
    for (std::int64_t i = 0; i < count; ++i)
        out.push_back(i & 1);
}

} // namespace gr::mldecode::link
