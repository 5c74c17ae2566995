// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/line_code.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {
namespace {

// The min-sum rule for the exclusive or of two soft bits.
float soft_sum(float a, float b)
{
    return -std::copysign(std::min(std::fabs(a), std::fabs(b)), a) * std::copysign(1.0F, b);
}

} // namespace

line_code::line_code(const link_description& link)
    : inverts_(link.differential == link_differential::nrzi)
{
    std::uint64_t taps = 1;
    for (const int delay : link.scrambler) {
        require(delay >= 1 && delay < longest_span,
                "the scrambler has a delay of " + std::to_string(delay) +
                    ", but each must be 1 to " + std::to_string(longest_span - 1));
        taps |= std::uint64_t{1} << delay;
    }
    if (link.differential != link_differential::none)
        taps ^= taps << 1;
    for (int delay = 1; delay <= longest_span; ++delay)
        if (taps >> delay & 1)
            delays_.push_back(delay);
}

void line_code::encode(std::uint8_t* data, std::size_t count, std::uint64_t& history) const
{
    if (span() == 0)
        return;
    std::uint64_t taps = 0;
    for (const int delay : delays_)
        taps |= std::uint64_t{1} << delay;
    for (std::size_t i = 0; i < count; ++i) {
        history <<= 1;
        data[i] ^= __builtin_parityll(history & taps) ^ int { inverts_ };
        history |= data[i];
    }
}

void line_code::decode(const float* line, std::size_t count, float* data) const
{
    const float sign = inverts_ ? -1 : 1;
    for (std::size_t i = 0; i < count; ++i)
        data[i] = sign * line[i];
    for (std::size_t tap = 1; tap < delays_.size(); ++tap) {
        const float* const earlier = line - delays_[tap];
        for (std::size_t i = 0; i < count; ++i)
            data[i] = soft_sum(data[i], earlier[i]);
    }
}

void line_code::pin(const bits& data, float* line) const
{
    // A data bit that is "known" can be a glitch, so it never outweighs the strongest soft bits.
    constexpr float certain = 30;
    const std::vector<float> before(line - span(), line + data.size());
    for (int i = 0; i < static_cast<int>(data.size()); ++i) {
        for (const int delay : delays_) {
            float others = (data[i] != 0) != inverts_ ? certain : -certain;
            for (const int other : delays_)
                if (other != delay)
                    others = soft_sum(others, before[span() + i - other]);
            line[i - delay] += others;
        }
    }
}

} // namespace gr::mldecode::link
