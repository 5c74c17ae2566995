// SPDX-License-Identifier: GPL-3.0-or-later

// Each pair of bits is a change of phase: none for 00, half a turn for 11, and a quarter turn one
// way or the other for 01 and 10. A mirrored signal swaps the two bits, which the framing resolves.
#pragma once

#include "link/channel/channel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace gr::mldecode::link {

// A symbol is its I bit times two, plus its Q bit. So is a pair of data bits.
inline int symbol_after(int before, int pair)
{
    const bool is_quarter_turn = pair == 1 || pair == 2;
    const bool rails_were_equal = before == 0 || before == 3;
    return before ^ (is_quarter_turn && rails_were_equal ? pair ^ 3 : pair);
}

class differential_qpsk_coder final : public channel_coder
{
public:
    void push(const bits& in, bits& out) override
    {
        for (const std::uint8_t bit : in) {
            if (!first_) {
                first_ = bit;
                continue;
            }
            symbol_ = symbol_after(symbol_, 2 * *first_ + bit);
            out.push_back(symbol_ >> 1);
            out.push_back(symbol_ & 1);
            first_.reset();
        }
    }

    void finish(bits& out) override
    {
        if (first_)
            push({0}, out);
    }

private:
    std::optional<int> first_;
    int symbol_ = 0;
};

// Max-log soft output over two symbols. The stream must begin with an I.
class differential_qpsk_decoder final : public channel_decoder
{
public:
    void push(soft_pointer soft, std::size_t count, std::vector<float>& out) override
    {
        // Sums of four must stay finite.
        constexpr float largest = 1e30F;
        for (std::size_t n = 0; n < count; ++n) {
            const float q = std::isnan(soft[n]) ? 0 : std::clamp(soft[n], -largest, largest);
            if (!i_) {
                i_ = q;
                continue;
            }
            const std::array metrics{-*i_ - q, q - *i_, *i_ - q, *i_ + q};
            std::array<float, 4> best{};
            for (int pair = 0; pair < 4; ++pair)
                for (int before = 0; before < 4; ++before)
                    best[pair] = std::max(best[pair],
                                          earlier_[before] + metrics[symbol_after(before, pair)]);
            out.push_back(std::max(best[2], best[3]) - std::max(best[0], best[1]));
            out.push_back(std::max(best[1], best[3]) - std::max(best[0], best[2]));
            earlier_ = metrics;
            i_.reset();
        }
    }

    bool finish(std::vector<float>&) override { return false; }

private:
    std::optional<float> i_;
    std::array<float, 4> earlier_{};
};

} // namespace gr::mldecode::link
