// SPDX-License-Identifier: GPL-3.0-or-later

// A PPDU whose preamble and header have been read: all that reading its data field needs.
#pragma once

#include "wifi/ofdm/signal/symbol_reader.h"

namespace gr::mldecode::ofdm {

// The sample clock is followed for up to this many samples: 400 ppm of the longest mixed PPDU.
constexpr int most_drift = 48;

struct ppdu {
    synchronisation sync;
    ppdu_format format;
    per_antenna<spectrum> legacy_channel; // as windows with the long guard's advance see it

    std::int64_t end() const { return sync.start + format.samples(); }
};

} // namespace gr::mldecode::ofdm
