// SPDX-License-Identifier: GPL-3.0-or-later

// Add-compare-select as a textbook has it, one state at a time. It serves where there are no
// vectors, and the vector kernels are tested against it.
#pragma once

#include "conv/code/trellis.h"

#include <algorithm>
#include <limits>

namespace gr::mldecode::conv {

enum class direction { forward, backward };

// Takes the path metrics `from` through one step, by state. branch_metric(reg) is that of a branch,
// and sums saturate at `most`. decide(state, reg) gets each survivor's branch. On a tie, that is
// the one whose newest and oldest bits are equal, which in state_layout.h stays at its position.
template <direction Direction, class Metric, class Branch, class Decide>
void add_compare_select(int memory, const Metric* from, Metric* to, Metric most,
                        const Branch& branch_metric, const Decide& decide)
{
    constexpr bool is_forward = Direction == direction::forward;
    const std::uint32_t states = 1U << memory;
    const auto through = [&](std::uint32_t reg) {
        return from[is_forward ? reg >> 1 : reg & (states - 1)] + branch_metric(reg);
    };
    for (std::uint32_t state = 0; state < states; ++state) {
        const std::uint32_t staying =
            is_forward ? state | (state & 1U) << memory : state << 1 | state >> (memory - 1);
        const std::uint32_t crossing = staying ^ (is_forward ? states : 1);
        const Metric stay = std::min(through(staying), most);
        const Metric cross = through(crossing);
        to[state] = std::min(stay, cross);
        // Noise would make a branch here a costly guess.
        decide(state, staying ^ (staying ^ crossing) * (cross < stay));
    }
}

constexpr auto no_decisions = [](std::uint32_t /*state*/, std::uint32_t /*reg*/) {};

// Returns the least metric, and takes it off all of them.
template <class Metric>
Metric normalise(Metric* metrics, std::size_t count)
{
    const Metric least = *std::min_element(metrics, metrics + count);
    // Where no path is left, infinity must not be taken off itself.
    if (least <= std::numeric_limits<Metric>::max())
        std::for_each(metrics, metrics + count, [least](Metric& metric) { metric -= least; });
    return least;
}

} // namespace gr::mldecode::conv
