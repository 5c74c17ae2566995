// SPDX-License-Identifier: GPL-3.0-or-later

// Where a packet's parts lie among its bits, counted from the first.
#pragma once

#include "link/signal/block_format.h"

namespace gr::mldecode::link {

class packet_layout
{
public:
    // Throws std::invalid_argument.
    explicit packet_layout(const link_description& link);

    const bits& marker() const { return marker_; }
    // Of a bit of the marker, or of the header behind it.
    int lead_place(int bit) const { return lead_in_matrix_ ? interleaved(bit) : bit; }
    // The bits of the marker and the header that go before the block.
    int lead() const { return lead_; }

    int steps(const block_format& block) const { return 8 * block.block_size + tail(block); }
    int tail(const block_format& block) const { return block.code ? tail_ : 0; }
    int code_bits(const block_format& block) const { return block.code_bits_in(steps(block)); }
    int code_place(int bit) const
    {
        return lead_in_matrix_ ? interleaved(lead_ + bit) : lead_ + interleaved(bit);
    }
    int length(const block_format& block) const;
    // Whether the block's line bits follow each other on the channel.
    bool is_direct(const block_format& block) const { return !block.code && size_ == 1; }

private:
    int interleaved(int bit) const
    {
        const int within = bit % size_;
        return bit - within + within % columns_ * rows_ + within / columns_;
    }

    bits marker_;
    int lead_, tail_;
    int rows_ = 1, columns_ = 1, size_ = 1;
    bool lead_in_matrix_;
};

// The link's headers, or the one that stands for all of its blocks if it has none.
std::vector<link_header> headers_of(const link_description& link);

} // namespace gr::mldecode::link
