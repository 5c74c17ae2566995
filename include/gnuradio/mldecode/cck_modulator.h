// SPDX-License-Identifier: GPL-3.0-or-later

// The block that turns bits into CCK chips.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::mldecode {

// A tag with the key `reset_tag` marks the first bit of a new packet. A `length_tag` takes its
// place, and comes out rescaled.
class MLDECODE_API cck_modulator : virtual public gr::sync_interpolator
{
public:
    using sptr = std::shared_ptr<cck_modulator>;
    static sptr make(double rate = 11, const std::string& reset_tag = "packet_len",
                     const std::string& length_tag = "");
};

} // namespace gr::mldecode
