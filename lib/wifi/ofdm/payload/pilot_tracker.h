// SPDX-License-Identifier: GPL-3.0-or-later

// Reads a data field's symbols, and follows the carrier and the sample clock by their pilots.
//
// The first pass follows both well enough to place each window. Then every symbol's turn is
// estimated from the pilots of the whole field, since four pilots alone would add their noise to
// it.
#pragma once

#include "wifi/ofdm/payload/data_field.h"
#include "wifi/ofdm/payload/phase_smoother.h"

namespace gr::mldecode::ofdm {

class pilot_tracker
{
public:
    // Fills in the first `symbols` symbols of a field that has been trained, and its whitening.
    void track(const symbol_reader& reader, int symbols, data_field& field);

private:
    struct placement {
        int elapsed;  // samples since the training
        int shift;    // of the window, against those of the training
        float slope;  // as it was expected then
        float centre; // the frequency at which the pilots have measured the phase
        per_antenna<float> misfit;
    };

    void whiten(data_field& field) const;

    std::vector<placement> placements_;
    std::vector<phase_measurement> phases_;
    phase_smoother smoother_;
};

} // namespace gr::mldecode::ofdm
