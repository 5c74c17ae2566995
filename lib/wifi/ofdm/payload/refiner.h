// SPDX-License-Identifier: GPL-3.0-or-later

// Estimates the channel again, with the decoded data as training, for a frame that has failed.
//
// Most of such a frame's bits are right. They give a better channel, the phase from all subcarriers
// instead of four, and the noise on each subcarrier, which shows narrow interference.
#pragma once

#include "wifi/ofdm/payload/data_field.h"
#include "wifi/ofdm/payload/phase_smoother.h"
#include "wifi/ofdm/signal/scrambler.h"

namespace gr::mldecode::ofdm {

class refiner
{
public:
    // Uses the symbols that `code_bits` fill. Returns false if there are none.
    bool refine(const bits& code_bits, data_field& field);

private:
    void find_residuals(const data_field& field);
    void find_noise(const data_field& field);
    real_spectrum trust_in(const data_field& field, int symbol) const;
    void correct_channel(data_field& field) const;
    void correct_phases(data_field& field);

    int symbols_ = 0;
    std::vector<spectrum> sent_;                 // [symbol][stream]
    std::vector<spectrum> expected_, residuals_; // [symbol][antenna]
    per_antenna<float> typical_noise_{};
    per_antenna<real_spectrum> precisions_{}; // the inverse of the noise
    phase_smoother smoother_;
};

} // namespace gr::mldecode::ofdm
