// SPDX-License-Identifier: GPL-3.0-or-later

// The block that turns carrier-locked CCK chips into bits.
#pragma once

#include <gnuradio/mldecode/cck.h>
#include <gnuradio/mldecode/statistics.h>
#include <gnuradio/sync_decimator.h>

namespace gr::mldecode {

// A tag with the key `reset_tag` marks the first chip of a new packet. A `length_tag` takes its
// place, and comes out rescaled.
class MLDECODE_API cck_demodulator : virtual public gr::sync_decimator
{
public:
    using sptr = std::shared_ptr<cck_demodulator>;
    static sptr make(const cck_options& options = {}, const std::string& reset_tag = "packet_len",
                     const std::string& length_tag = "");

    virtual void set_algorithm(const std::string& algorithm) = 0;
    virtual void set_threshold(double threshold) = 0;

    // The totals of this run.
    virtual statistics stats() const = 0;
};

} // namespace gr::mldecode
