// SPDX-License-Identifier: GPL-3.0-or-later

// The blocks between Wi-Fi frames and baseband samples, with a stream for each antenna.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mldecode/wifi.h>
#include <gnuradio/sync_block.h>

namespace gr::mldecode {

// Each MPDU leaves the port "frames" as a PDU. Its metadata has wifi_frame's other fields.
class MLDECODE_API wifi_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<wifi_receiver>;
    static sptr make(double sample_rate, const wifi_receiver_options& options = {});

    virtual void set_pass_bad_frames(bool pass) = 0;

    // The totals of this run.
    virtual statistics stats() const = 0;
};

// Each PDU on the port "frames" becomes a burst, followed by `gap` seconds of zeros. There is an
// output for each spatial stream of `options`. The metadata "mcs", or else "rate", overrides them
// for one frame, as do "preamble" and "short_guard". Up to 100,000 frames may wait.
class MLDECODE_API wifi_transmitter : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<wifi_transmitter>;
    static sptr make(double sample_rate, const wifi_transmitter_options& options = {},
                     double gap = 50e-6);

    // The totals of this run, as on the port "stats": items (samples), frames and dropped_pdus.
    virtual statistics stats() const = 0;
};

} // namespace gr::mldecode
