// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/packets/layout.h"

#include "link/signal/description.h"

namespace gr::mldecode::link {

packet_layout::packet_layout(const link_description& link)
    : marker_(marker_of(link)), lead_(static_cast<int>(marker_.size())), tail_(link.tail_bits),
      lead_in_matrix_(link.marker_mode == link_marker_mode::interleaved)
{
    if (!link.headers.empty() && !link.header_in_frame)
        lead_ += link.header_bits;
    if (!link.block_interleaver)
        return;
    constexpr int longest_side = 256;
    rows_ = link.block_interleaver->rows;
    columns_ = link.block_interleaver->columns;
    require(std::min(rows_, columns_) >= 2 && std::max(rows_, columns_) <= longest_side,
            "the block interleaver is " + std::to_string(rows_) + "x" + std::to_string(columns_) +
                ", but each side must be 2 to " + std::to_string(longest_side));
    size_ = rows_ * columns_;
}

int packet_layout::length(const block_format& block) const
{
    const int outside = lead_in_matrix_ ? 0 : lead_;
    const int inside = lead_ - outside + code_bits(block);
    return outside + (inside + size_ - 1) / size_ * size_;
}

std::vector<link_header> headers_of(const link_description& link)
{
    return link.headers.empty() ? std::vector{implied_header(link)} : link.headers;
}

} // namespace gr::mldecode::link
