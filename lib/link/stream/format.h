// SPDX-License-Identifier: GPL-3.0-or-later

// What follows from the description of a link whose sync words and blocks are one coded stream.
#pragma once

#include "link/signal/block_format.h"

namespace gr::mldecode::link {

// The code bits of a sync word that do not depend on what came before it.
struct sync_word_pattern {
    int first = 0; // counted from the sync word's first code bit
    bits code_bits;
};

class format : public block_format
{
public:
    // Throws std::invalid_argument.
    explicit format(const link_description& link);

    int sync_word_steps() const { return 8 * static_cast<int>(marker.size()); }
    int frame_steps() const { return sync_word_steps() + 8 * block_size; }
    // In how many ways, apart from its polarity, a sync word can begin at one soft bit.
    int phase_ambiguities() const { return period() * (widest_shift ? 2 * (widest_shift + 1) : 1); }
    // How far, at most, a code bit lies from its place.
    int widest_displacement() const
    {
        return 2 * widest_shift + static_cast<int>(code_order.size());
    }

    // The sync word and these randomised bytes, after the line bit `previous`.
    bits line_bits(const std::uint8_t* sent, std::size_t count, std::uint8_t previous) const;

    // For a sync word that begins at this step of the puncturing period.
    const sync_word_pattern& pattern(int phase, int previous) const
    {
        return patterns_[2 * phase + previous];
    }
    // The same in the link's code_order.
    sync_word_pattern pattern_as_sent(int phase, int previous) const;

    bytes marker;
    bool differential;
    std::vector<int> code_order;
    bool has_ccsds_code, has_dual_basis; // of Reed-Solomon
    // In how many soft bits, at most, Q may lie before or behind its place after I.
    int widest_shift;

private:
    sync_word_pattern make_pattern(int phase, int previous) const;

    std::vector<sync_word_pattern> patterns_;
};

} // namespace gr::mldecode::link
