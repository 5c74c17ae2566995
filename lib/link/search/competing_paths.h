// SPDX-License-Identifier: GPL-3.0-or-later

// The paths that came closest to the Viterbi decoder's.
//
// In max-log output, the bits in which one competing path differs from the best path share one
// magnitude. So equal magnitudes that lie close together give those paths, and no list has to be
// searched.
#pragma once

#include "link/signal/received_block.h"
#include "reed_solomon/soft_search.h"

namespace gr::mldecode::link {

// The block as soft output has it, without the randomiser.
struct soft_block : soft_words {
    // `soft` is the soft output from the block's first step on, and `weight` times a magnitude is
    // its log odds. Paths with `longest_odds` or more against them are left out.
    soft_block(const block_format& link, const float* soft, double weight, double longest_odds);
    // From a Viterbi decoder's frame, with the paths that are worth a trial of their own.
    soft_block(const block_format& link, const received_block& frame,
               const std::vector<float>& soft_line);
};

} // namespace gr::mldecode::link
