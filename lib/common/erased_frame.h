// SPDX-License-Identifier: GPL-3.0-or-later

// A frame without a signal decodes to zeros, which pass any CRC that starts from zero.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace gr::mldecode {

// True if the decoder's `bits` are all zero, and too few soft bits arrived to have said so.
inline bool is_erased_frame(const float* soft, std::size_t length, const std::uint8_t* bits,
                            std::size_t count)
{
    const auto arrived = [](float value) { return std::fabs(value) > 0; };
    return std::find(bits, bits + count, 1) == bits + count &&
           static_cast<std::size_t>(std::count_if(soft, soft + length, arrived)) < count;
}

} // namespace gr::mldecode
