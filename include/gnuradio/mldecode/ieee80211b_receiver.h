// SPDX-License-Identifier: GPL-3.0-or-later

// The block that turns baseband samples into 802.11b frames.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mldecode/ieee80211b.h>

namespace gr::mldecode {

// Each frame leaves the port "frames" as a PDU. Its metadata has ieee80211b_frame's other fields.
class MLDECODE_API ieee80211b_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ieee80211b_receiver>;
    static sptr make(double sample_rate, const ieee80211b_receiver_options& options = {});

    virtual void set_pass_bad_frames(bool pass) = 0;

    // The totals of this run.
    virtual statistics stats() const = 0;
};

} // namespace gr::mldecode
