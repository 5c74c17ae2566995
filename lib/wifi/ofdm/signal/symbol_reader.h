// SPDX-License-Identifier: GPL-3.0-or-later

// The subcarriers of a PPDU's symbols, free of the DC and carrier offsets, and scaled so that each
// antenna's noise has a variance of 1.
#pragma once

#include "wifi/ofdm/signal/sample_store.h"
#include "wifi/ofdm/signal/subcarriers.h"

namespace gr::mldecode::ofdm {

template <class Value>
using per_antenna = std::array<Value, most_streams>;

// What the legacy training fields tell.
struct synchronisation {
    std::int64_t start = 0; // of the PPDU, by the centre of its paths
    double frequency = 0;   // radians for each sample
    double snr = 0;         // as a ratio: the mean of the antennas that are not silent
    per_antenna<complex> dc_offset{};
    per_antenna<float> noise{}; // the variance of a sample; zero on a silent antenna
};

// A window begins this far into the guard interval before its symbol. Echoes trail a channel's
// centre by more than its first path leads it, so that is less than half way.
constexpr int window_advance(int guard)
{
    return guard * 3 / 8;
}

class symbol_reader
{
public:
    symbol_reader(const sample_store& samples, const synchronisation& sync);

    // A spectrum for each antenna, of the window that begins so many samples into the PPDU.
    void read(int window, const subcarrier_layout& layout, spectrum* antennas) const;

private:
    const sample_store& samples_;
    synchronisation sync_;
    per_antenna<float> gains_{};
    spectrum ramp_;
};

} // namespace gr::mldecode::ofdm
