// SPDX-License-Identifier: GPL-3.0-or-later

// The codes that most links use, with their taps known when compiling. A kernel then knows which
// branches share a metric, and keeps those in registers.
#pragma once

#include "conv/code/trellis.h"

#include <algorithm>

namespace gr::mldecode::conv {

template <int Memory, std::uint32_t... Taps>
struct known_code {
    static constexpr int memory = Memory;
    static constexpr int outputs = sizeof...(Taps);
    static constexpr std::array<std::uint32_t, most_outputs> taps{Taps...};

    // Whatever its inversions.
    static bool is(const trellis& code) { return code.memory == memory && code.taps == taps; }
    static bool is_in_any_order(const trellis& code)
    {
        return code.memory == memory &&
               std::is_permutation(taps.begin(), taps.end(), code.taps.begin());
    }

    // Without inversions.
    [[gnu::always_inline]] static constexpr unsigned label([[maybe_unused]] std::uint32_t reg)
    {
        unsigned bits = 0;
        [[maybe_unused]] int output = 0;
        ((bits |= __builtin_parity(reg & Taps) << output++), ...);
        return bits;
    }
};

using gsm_code = known_code<4, 25, 27>;
using ccsds_code = known_code<6, 79, 109>;
using wifi_code = known_code<6, 109, 79>;
using lte_code = known_code<6, 109, 79, 87>;
using cdma_code = known_code<8, 0x1AF, 0x11D>;

} // namespace gr::mldecode::conv
