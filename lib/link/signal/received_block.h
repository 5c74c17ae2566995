// SPDX-License-Identifier: GPL-3.0-or-later

// A block's soft bits with some on either side, and what the Viterbi decoder makes of them.
#pragma once

#include "link/signal/inner_decoder.h"

namespace gr::mldecode::link {

struct received_block {
    // Both fill in `line` and `fit`.
    void decode(inner_decoder& decoder)
    {
        decoder.decode(soft, line);
        fit = decoder.agree(soft, line, block_step, end_step);
    }
    // Where the gain is uneven, the hard decisions alone can be the better guide.
    void decode_hard_decisions(inner_decoder& decoder)
    {
        std::vector<float> hard(soft.size());
        std::transform(soft.begin(), soft.end(), hard.begin(),
                       [](float value) { return static_cast<float>((value > 0) - (value < 0)); });
        decoder.decode(hard, line);
        fit = decoder.agree(soft, line, block_step, end_step);
    }

    // The decoded block, without the randomiser.
    bytes block(const block_format& format) const { return format.block_at(&line[block_step]); }

    std::vector<float> soft; // conditioned, and from the start of a puncturing period
    // The steps at which the block begins and ends. At least the line code's span lies before it.
    int block_step = 0;
    int end_step = 0;
    // For a search: 0, 1 or unknown_bit for each step, and the data bits just before the block.
    bits known;
    bits data_before;

    bits line;
    agreement fit; // of `line`, over the block
};

} // namespace gr::mldecode::link
