// SPDX-License-Identifier: GPL-3.0-or-later

// Breadth-first search that keeps only the best paths of each step: those within a spread of
// the best (Simmons, "Breadth-First Trellis Decoding with Adaptive Effort"), and no more than a
// width of them (Anderson and Mohan, "Sequential Coding Algorithms: A Survey and Cost Analysis").
//
// Paths of one length need no queue and no bias, so a node takes a few nanoseconds. Two paths
// seldom meet in one state, so they are not merged: that would save about 2% of the nodes.
#pragma once

#include "conv/code/trellis.h"

#include <optional>
#include <vector>

namespace gr::mldecode::conv {

class beam
{
public:
    static constexpr int most_spread = 4000;
    static constexpr std::size_t most_width = 1 << 16;

    explicit beam(const trellis& code);

    void restart(std::uint32_t state);

    // Extends each path by both inputs, or by a `known` one. Reads 8 symbols from `received` on.
    // There may be `most_width` paths before.
    void advance(const std::int8_t* received, int spread, std::optional<unsigned> known = {});

    // Keeps `width` paths, of more than that. Returns the path metric of the best one dropped.
    std::int64_t narrow_to(std::size_t width);

    std::size_t size() const { return size_; }
    // The best path's metric: the magnitudes of the symbols that it contradicts.
    std::int64_t best_metric() const;

    // Writes the best path's inputs since restart().
    void trace_back(std::uint8_t* bits) const;

private:
    // From the top: 16 bits of path metric above `floor_`, 16 of the path's place at the last
    // checkpoint, and its last 32 inputs. So the least number is the best path.
    using path = std::uint64_t;

    void checkpoint();

    bool is_long_; // the register has more than two bytes
    // Masks with a byte for each output. For each byte of the register, the code bits that it
    // flips.
    std::array<std::array<std::uint64_t, 256>, 4> flips_{};
    std::uint64_t zeros_of_empty_register_;
    std::uint64_t outputs_;

    std::vector<path> paths_;
    std::vector<path> extended_;
    std::size_t size_ = 0;
    path best_ = 0;
    std::int64_t floor_ = 0;
    step steps_ = 0;

    std::vector<path> history_;            // the paths at each checkpoint
    std::vector<std::size_t> checkpoints_; // where each begins there
};

} // namespace gr::mldecode::conv
