// SPDX-License-Identifier: GPL-3.0-or-later

// What the 802.11b blocks and the Wi-Fi blocks have in common.
#pragma once

#include "common/text.h"
#include "gr/frame_ports.h"

#include <cmath>

namespace gr::mldecode {

template <class Frame>
frame_fields fields_of(const Frame& frame)
{
    return {{"rate", pmt::from_double(frame.rate)},
            {"preamble", pmt::intern(frame.preamble)},
            {"snr", pmt::from_double(frame.snr)},
            {"frequency_offset", pmt::from_double(frame.frequency_offset)},
            {"sample", index_value(frame.sample)},
            {"time", pmt::from_double(frame.time)},
            {"fcs_ok", pmt::from_bool(frame.fcs_ok)}};
}

inline std::size_t gap_samples(double seconds, double sample_rate)
{
    if (std::isnan(seconds) || seconds < 0 || seconds > 10)
        throw std::invalid_argument("gap must be from 0 to 10 seconds, not " + text(seconds));
    return std::llround(seconds * sample_rate);
}

} // namespace gr::mldecode
