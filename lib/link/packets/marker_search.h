// SPDX-License-Identifier: GPL-3.0-or-later

// Finds a packet's marker on the soft bits, and wherever a slicer would.
#pragma once

#include "link/packets/layout.h"
#include "link/signal/correlation.h"
#include "link/signal/soft_store.h"
#include "soft/equaliser.h"

namespace gr::mldecode::link {

struct marker_peak {
    placement where;
    bool is_sliced; // a slicer takes it for a marker
    float share;    // of the soft bits' magnitude, that which agrees less that which does not
    // The equaliser's ratios from the line code's span before the marker on, if it found the peak.
    std::vector<float> equalised;
};

class marker_search
{
public:
    // One scan covers this many starts.
    static constexpr int span = kernels::places;

    // Without a marker, it seeks each of the headers.
    marker_search(const link_description& link, const packet_layout& layout, bool may_equalise);

    // How many soft bits a scan reads from its first start on, and before it.
    static constexpr int most_before = 192;
    int reach() const { return span + extent_ + context_; }

    // The peaks, in order.
    const std::vector<marker_peak>& scan(const soft_store& store, std::int64_t first);

private:
    void correlate(const float* soft, std::int64_t first);
    void scan_beside_offsets(const float* soft, std::int64_t first, float gain);
    bool measure_offsets(const float* soft);
    void scan_equalised(std::int64_t first);

    line_code line_;
    std::vector<kernels::taps> patterns_;
    kernels::taps places_;
    int width_ = 0, extent_ = 0, tolerated_ = 0;
    float threshold_ = 0;
    // The equaliser sees so much on either side. It is 0 on a coded link, which is too noisy for
    // it.
    int context_ = 0;
    equaliser equaliser_;

    std::vector<float> soft_, cleaned_, data_, offsets_;
    std::vector<std::int16_t> values_, magnitudes_, signs_;
    std::vector<marker_peak> peaks_;
};

} // namespace gr::mldecode::link
