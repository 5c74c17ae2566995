// SPDX-License-Identifier: GPL-3.0-or-later

// The block that turns frames into 802.11b baseband samples.
#pragma once

#include <gnuradio/mldecode/ieee80211b.h>
#include <gnuradio/sync_block.h>

namespace gr::mldecode {

// Each PDU on the port "frames" becomes a burst, followed by `gap` seconds of zeros. The metadata
// "rate" and "preamble" override the options for that frame. Up to 100,000 frames may wait.
class MLDECODE_API ieee80211b_transmitter : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<ieee80211b_transmitter>;
    static sptr make(double sample_rate, const ieee80211b_transmitter_options& options = {},
                     double gap = 50e-6);

    // The totals of this run, as on the port "stats": items (samples), frames and dropped_pdus.
    virtual statistics stats() const { return {}; }
};

} // namespace gr::mldecode
