// SPDX-License-Identifier: GPL-3.0-or-later

// The vector loops of supercode_walk. Each gives the same answer on every instruction set.
//
// The lowest bits of a key are its state: which of the supercode's checks fail. For each state, a
// page of the trellis has one cache line, with a byte for each of 64 bits of the basis. That is the
// least metric of clearing the state with that bit, any bits below it, and the checks' own bits.
#pragma once

#include "block/code/code_tables.h"

namespace gr::mldecode::block {

constexpr int page_bits = 64;
constexpr int fewest_supercode_checks = 6;

// Each 64 states have a square of 64 lines. A spare line after it spreads the squares over the sets
// of the cache, and a spare square lets fill_trellis transpose one into the place of another.
constexpr std::size_t square_stride = std::size_t{65} * page_bits;
constexpr std::size_t page_size(int checks)
{
    return ((std::size_t{1} << checks) / 64 + 1) * square_stride;
}

// A pattern: its parent's, and one more bit below all of those.
struct pattern_node {
    limb key;
    std::uint16_t metric;      // as the trellis counts it
    std::uint16_t true_metric; // no more than that
    std::uint16_t bit;
    std::uint16_t parent;
};

struct supercode_trellis {
    int checks;
    int bits;
    const pattern_node* singles; // each bit by itself
    std::uint8_t* pages;
};

// `least` has room for two metrics a state. The first half must hold those of the checks' own bits.
void fill_trellis(const supercode_trellis& trellis, std::uint8_t* least);

// Room for one step of the walk. No parent has more children than a code has bits.
struct brood {
    static constexpr int enough = 512;
    static constexpr int lookahead = 12; // a line is fetched this many parents before its turn
    static constexpr int room = enough + block_code::max_length + lookahead;

    std::size_t size;
    std::size_t promising_size;
    pattern_node nodes[room];
    std::uint16_t promising[room]; // indices of those that may beat the best word
};

// Lists the children that lead to a word of the supercode with a metric up to `reach`, which must
// be below 255. It takes parents from `begin` on until it has enough, and returns their end.
std::size_t branch(const supercode_trellis& trellis, const brood& parents, std::size_t begin,
                   std::uint32_t reach, brood& children);

struct metric_bounds {
    // By a pattern's true metric: with more ones than this in its key, it cannot beat the best
    // word.
    std::array<std::uint8_t, 256> most_failed;
    // The true metric of the checks that each value of each byte of a key fails.
    std::array<std::array<std::uint16_t, 256>, 8> byte_metrics;
    std::uint32_t best;
};

// Lists a brood's promising nodes.
void sift(const metric_bounds& bounds, brood& patterns);

} // namespace gr::mldecode::block
