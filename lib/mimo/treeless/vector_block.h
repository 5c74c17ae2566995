// SPDX-License-Identifier: GPL-3.0-or-later

// What the treeless kernels share: rows of numbers, with a vector to each position.
#pragma once

#include "mimo/model/constellation.h"

namespace gr::mldecode::mimo {

// An 802.11 symbol fits, and a set of positions is one word.
constexpr int block_width = 64;
constexpr int most_treeless_streams = 4;

// Bit i stands for position i.
using position_set = std::uint64_t;

template <class Value>
struct alignas(64) block_row {
    Value at[block_width];
};

// The term weight * |centre - x|^2 of a distance, where x is a place on the grid.
struct distance_term {
    block_row<float> weight, re, im;
};

// One stream's share of the distance, over the noise variance. With two streams and no filter, the
// whole distance is `own` for its place x, plus `other` for (the other's place + coupling * x).
struct stream_rows {
    distance_term own, other;
    block_row<float> coupling_re, coupling_im;
    block_row<float> column, row; // the decision
};

struct vector_block {
    int transmit, receive;
    bool joint;  // maximum likelihood for two streams; otherwise each is demapped by itself
    float ridge; // for MMSE, 1 / point_energy; otherwise 0
    // The grid. Its step is the unit of all other lengths here, and of the noise.
    sample per_unit, origin;
    float point_energy;
    axis_pair axes;

    std::vector<block_row<sample>> channels; // [receive][transmit]
    std::vector<block_row<sample>> received;
    std::vector<block_row<float>> variances; // for each receive antenna
    std::vector<stream_rows> streams;
    std::vector<block_row<float>> ratios; // [transmit][bit]
};

} // namespace gr::mldecode::mimo
