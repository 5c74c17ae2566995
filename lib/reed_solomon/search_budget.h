// SPDX-License-Identifier: GPL-3.0-or-later

// Shares a block's chance of a false word among the trials of its search.
#pragma once

#include <algorithm>
#include <cstdint>

namespace gr::mldecode {

struct search_budget {
    // The chance of a false block that the search accepts, for each block that it tries.
    static constexpr double risk_for_each_block = 5e-9;
    // The ordered statistics' bound is so loose that they need little of it.
    static constexpr double share_of_ordered_statistics = 0.05;

    // For `depth` interleaved words, each with so many trials and `correctable` bytes.
    search_budget(std::int64_t trials, int depth, int correctable)
        : left(trials * depth),
          risk((1 - share_of_ordered_statistics) * risk_for_each_block / (correctable + 1) /
               static_cast<double>(std::max<std::int64_t>(left, 1))),
          risk_of_a_word(share_of_ordered_statistics * risk_for_each_block / depth)
    {
    }

    std::int64_t left;
    // The most that one trial may risk for each number of errors, and that all the ordered
    // statistics of one word may.
    double risk, risk_of_a_word;
};

} // namespace gr::mldecode
