// SPDX-License-Identifier: GPL-3.0-or-later

// Finds sync words in the hard decisions of a link without a convolutional code, as a slicer does.
//
// A few strong soft bits outweigh the rest in a correlation. Counting errors loses no sync word to
// an uneven gain.
#pragma once

#include "link/signal/soft_store.h"
#include "link/stream/format.h"

namespace gr::mldecode::link {

struct sync_word_peak {
    placement where;
    float strength; // in standard deviations of noise
};

class hard_sync_word_search
{
public:
    explicit hard_sync_word_search(const format& link);

    // Appends the sync words that begin at the `count` soft bits from `first` on.
    void scan(const soft_store& store, std::int64_t first, int count,
              std::vector<sync_word_peak>& found);

    // Zero unless a slicer takes this place for a sync word. Negative if it is inverted, which a
    // differential link cannot tell.
    float strength(const soft_store& store, const placement& where);

private:
    // Of hard decisions that end with the sync word's last compared bit, in the lowest place.
    float strength_of(std::uint64_t decisions) const;

    const format& link_;
    int width_;
    int most_errors_;
    std::uint64_t sync_word_ = 0;
    std::vector<float> soft_;
};

} // namespace gr::mldecode::link
