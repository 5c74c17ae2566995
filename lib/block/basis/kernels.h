// SPDX-License-Identifier: GPL-3.0-or-later

// The vector loops of the decoders that sort a word by reliability. Each gives the same answer on
// every instruction set. Arrays need `kernel_padding` elements of room past their end.
#pragma once

#include "block/code/bit_matrix.h"

namespace gr::mldecode::block {

constexpr int kernel_padding = 64;

// How many of the `count` keys are less than each.
void count_lesser_keys(const std::int32_t* keys, int count, std::int32_t* lesser);

// Adds `addend` to each of target[begin, end) whose entry in `tested` has `bit`. It may do so too
// for up to seven entries on either side. The two arrays may be the same.
void add_where_set(limb* target, const limb* tested, int begin, int end, limb bit, limb addend);

// Counts the subsets of `metrics` by their sum, rounded to a multiple of 1 / scale.
constexpr int census_bins = 64;
void count_subsets(const float* metrics, int count, double scale, double* subsets);

// Adds up the numbers that `chosen` has ones for. Each 64 numbers are `metric_bits` limbs of
// `planes`, lowest bit first.
constexpr int metric_bits = 6;
int sum_bit_planes(const limb* planes, const limb* chosen, int limbs);

// Candidates in planes of bytes, `stride` apart. Plane 0 has a metric for each, and each of the
// `nibbles` planes after it four of its parity bits.
struct candidate_planes {
    std::uint8_t* bytes;
    std::size_t stride;
    int nibbles; // 8, 12 or 16
};

// Sets of up to three bits go by their highest index, and then in the same way by the rest. This
// many sets of `size` have all their indices below `end`.
inline int subsets_below(int size, int end)
{
    return size == 1 ? end : size == 2 ? end * (end - 1) / 2 : end * (end - 1) * (end - 2) / 6;
}

// Fills in the sets of `size` whose highest index is in [begin, end), from those one `smaller`.
void append_subsets(const candidate_planes& singles, const candidate_planes& smaller, int size,
                    int begin, int end, const candidate_planes& larger);

// The first candidate in [begin, end) whose metric is at most `limit`, else `end`. That adds up,
// to at most 255, plane 0 and for each nibble i nibble_metrics[i][nibble i of `key`][its nibble i].
int first_within(const candidate_planes& candidates, const std::uint8_t* nibble_metrics, limb key,
                 int begin, int end, std::uint8_t limit);

// Fills nibble_metrics[i][a][b] from nibble_metrics[i][0][a ^ b].
void spread_nibble_metrics(std::uint8_t* nibble_metrics, int nibbles);

} // namespace gr::mldecode::block
