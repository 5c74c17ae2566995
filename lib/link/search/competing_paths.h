// The paths that came closest to the Viterbi decoder's.
//
// In max-log output, the bits in which one competing path differs from the best path share one
// magnitude. So equal magnitudes that lie close together give those paths, and no list has to be
// searched.
#pragma once

#include "link/signal/received_block.h"

namespace gr::mldecode::link {

struct competing_path {
    // Both take its changes to one of the interleaved words.
    reed_solomon::syndrome syndrome(const reed_solomon& code, int word, int depth) const;
    void apply(int word, int depth, bytes& block) const;

    double log_odds; // against it
    // Its bytes of the block, in rising order.
    std::vector<reed_solomon::correction> changes;
};

// The block as soft output has it.
struct soft_block {
    // `soft` is the soft output from the block's first step on, and `weight` times a magnitude is
    // its log odds. Paths with `longest_odds` or more against them are left out.
    soft_block(const block_format& link, const float* soft, double weight, double longest_odds);
    // From a Viterbi decoder's frame, with the paths that are worth a trial of their own.
    soft_block(const block_format& link, const received_block& frame,
               const std::vector<float>& soft_line);

    bytes block;                                 // not randomised
    std::vector<float> reliability;              // for each bit, a byte's highest first
    std::vector<competing_path> competing_paths; // the likeliest first
};

} // namespace gr::mldecode::link
