// SPDX-License-Identifier: GPL-3.0-or-later

// Differential coding and self-synchronising scrambling, as one filter.
//
// Each data bit is the sum of a few line bits, so one wrong line bit makes as many wrong data bits.
// A search therefore flips line bits.
#pragma once

#include <gnuradio/mldecode/link_description.h>

#include "link/signal/bits.h"

namespace gr::mldecode::link {

class line_code
{
public:
    static constexpr int longest_span = 48;

    line_code() = default;
    explicit line_code(const link_description& link);

    // How far back the line bits of a data bit lie, in rising order from 0.
    const std::vector<int>& delays() const { return delays_; }
    int span() const { return delays_.back(); }
    // Whether the sum is inverted.
    bool inverts() const { return inverts_; }
    // Whether inverted line bits give the same data.
    bool ignores_polarity() const { return delays_.size() % 2 == 0; }

    // Turns data bits into line bits. `history` holds the line bits before, the latest lowest.
    void encode(std::uint8_t* data, std::size_t count, std::uint64_t& history) const;

    // Each data bit is as reliable as the weakest of its line bits. Reads span() before `line`.
    void decode(const float* line, std::size_t count, float* data) const;

    // Adds to the line bits' log-likelihood ratios what these known data bits say about them.
    void pin(const bits& data, float* line) const;

private:
    std::vector<int> delays_{0};
    bool inverts_ = false;
};

} // namespace gr::mldecode::link
