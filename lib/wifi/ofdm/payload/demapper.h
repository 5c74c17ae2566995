// SPDX-License-Identifier: GPL-3.0-or-later

// Turns a data field's symbols into soft bits, in the order in which the encoder gave them.
#pragma once

#include "mimo/subcarrier_detector.h"
#include "wifi/ofdm/payload/data_field.h"

#include <map>

namespace gr::mldecode::ofdm {

class demapper
{
public:
    explicit demapper(std::string algorithm) : algorithm_(std::move(algorithm)) {}

    // They are log-likelihood ratios, and valid until the next call.
    const float* demap(const data_field& field);

private:
    subcarrier_detector& detector_for(const data_field& field);

    std::string algorithm_;
    // By streams and bits in a point.
    std::map<std::pair<int, int>, std::unique_ptr<subcarrier_detector>> detectors_;
    std::vector<complex> channels_;
    std::vector<float> symbol_soft_, soft_;
};

} // namespace gr::mldecode::ofdm
