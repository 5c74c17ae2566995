// SPDX-License-Identifier: GPL-3.0-or-later

// Confirms a sighting by the long training field, and measures the timing, the carrier offset, and
// each antenna's DC offset and noise.
#pragma once

#include "wifi/ofdm/acquisition/preamble_search.h"

namespace gr::mldecode::ofdm {

// Empty if there is no long training field.
std::optional<synchronisation> synchronise(const sample_store& samples, const sighting& seen);

} // namespace gr::mldecode::ofdm
