// SPDX-License-Identifier: GPL-3.0-or-later

// Interleaved Reed-Solomon words with the doubts about their bits, as the soft searches take them.
#pragma once

#include "reed_solomon/reed_solomon.h"

namespace gr::mldecode {

// Bits that are wrong together: an inner decoder's error event, or what one channel error flips.
struct competing_path {
    // Both take its changes to one of the interleaved words.
    template <class Code>
    typename Code::syndrome syndrome(const Code& code, int word, int depth) const
    {
        typename Code::syndrome sum{};
        for (const auto& [place, flips] : changes)
            if (place % depth == word)
                code.add(sum, {place / depth, flips});
        return sum;
    }

    void apply(int word, int depth, std::vector<std::uint8_t>& block) const
    {
        for (const auto& [place, flips] : changes)
            if (place % depth == word)
                block[place] ^= flips;
    }

    double log_odds; // against it
    // Its bytes of the block, in rising order.
    std::vector<byte_correction> changes;
};

struct soft_words {
    // Writes one word's hard decisions to its places in `other`.
    void copy_word(int word, std::vector<std::uint8_t>& other) const
    {
        for (std::size_t place = word; place < block.size(); place += depth)
            other[place] = block[place];
    }

    int depth = 1; // interleaved words
    // Behind a convolutional code, a byte's bits go wrong together, so their metrics do not add.
    bool has_bursts = false;
    std::vector<std::uint8_t> block;             // the hard decisions
    std::vector<float> reliability;              // for each bit, a byte's highest first
    std::vector<competing_path> competing_paths; // the likeliest first
};

} // namespace gr::mldecode
