// SPDX-License-Identifier: GPL-3.0-or-later

// A received Wi-Fi frame, of 802.11a, b, g or n.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::mldecode {

struct wifi_frame {
    std::vector<std::uint8_t> psdu; // one MPDU, with its FCS
    bool fcs_ok = false;
    double rate = 0;             // Mb/s
    std::string preamble;        // "long" or "short" for b, "ofdm" for a and g, "ht" for n
    double snr = 0;              // dB per receive antenna
    double frequency_offset = 0; // Hz
    std::int64_t sample = 0;     // index of the preamble's first sample
    double time = 0;             // the same in seconds
    std::optional<int> mcs = {}; // in 802.11n only
    bool short_guard = false;
    bool aggregated = false; // it is part of an A-MPDU
    bool rescued = false;    // the Viterbi decoder's word failed the FCS, and one of a list passed
};

} // namespace gr::mldecode
