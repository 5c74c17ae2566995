// SPDX-License-Identifier: GPL-3.0-or-later

// Settles the easy vectors of a batch together, before any search.
#pragma once

#include "mimo/qr/channel_batch.h"

namespace gr::mldecode::mimo {

struct first_descent {
    // Takes the grid's nearest point at each layer in turn, in the first `count` lanes.
    void run(const batch_state& batch, const qam_grid& grid, int count);

    // True if no other path can be shorter.
    bool settled(int lane) const { return distance.lane[lane] <= least_other.lane[lane]; }

    std::array<complex_lanes, max_transmit> places; // by layer
    real_lanes distance;
    real_lanes least_other; // a lower bound on every other path
};

} // namespace gr::mldecode::mimo
