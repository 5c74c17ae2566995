// SPDX-License-Identifier: GPL-3.0-or-later

// The carrier's phase in each symbol of a frame, from noisy measurements of all of them.
#pragma once

#include "wifi/ofdm/signal/phase_filter.h"

#include <vector>

namespace gr::mldecode::ofdm {

// A filter from symbol to symbol. `snr`, of the training fields, tells how well they have measured
// the carrier offset. `walk` is the oscillators' phase noise, as a variance for each symbol.
phase_filter carrier_filter(double snr, double walk);

class phase_smoother
{
public:
    // Replaces each phase by its estimate.
    void smooth(std::vector<phase_measurement>& phases, double snr);

private:
    std::vector<phase_filter> predictions_;
};

} // namespace gr::mldecode::ofdm
