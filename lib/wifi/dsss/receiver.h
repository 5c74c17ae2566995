// SPDX-License-Identifier: GPL-3.0-or-later

// The 802.11b receiver, as one of several on the same samples.
#pragma once

#include <gnuradio/mldecode/ieee80211b.h>

namespace gr::mldecode::wifi {

class dsss_receiver : public ieee80211b_decoder
{
public:
    static std::unique_ptr<dsss_receiver> make(double sample_rate,
                                               const ieee80211b_receiver_options& options);

    // No frame that is still to come begins before this sample.
    virtual std::int64_t settled_until() const = 0;

    // Another standard's frame fills these samples, so no preamble is sought in them. Ranges come
    // in order, each before the search may reach it.
    virtual void leave_out(std::int64_t first, std::int64_t end) = 0;

    // The search waits at this sample until it is given a later one, or the stream ends.
    virtual void search_until(std::int64_t sample) = 0;
};

} // namespace gr::mldecode::wifi
