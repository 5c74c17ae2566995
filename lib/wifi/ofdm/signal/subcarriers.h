// SPDX-License-Identifier: GPL-3.0-or-later

// What each subcarrier carries: data, pilots and training (IEEE 802.11, 17.3.3, 17.3.5.10, 19.3.9
// and 19.3.11.10).
#pragma once

#include "wifi/ofdm/signal/spectrum.h"

namespace gr::mldecode::ofdm {

constexpr int pilot_count = 4;
constexpr std::array<int, pilot_count> pilot_frequencies{-21, -7, 7, 21};

// The order in which a `spectrum` holds the subcarriers: the data, the pilots, and then zeros.
struct subcarrier_layout {
    int data = 0, used = 0;
    real_spectrum frequencies{};                 // in subcarrier spacings
    std::array<std::uint8_t, fft_size> places{}; // in the output of transform()
    spectrum short_training, long_training;
};

const subcarrier_layout& layout_of(bool ht);

// The pilots of one stream in a symbol, counted from the L-SIG as 0.
std::array<float, pilot_count> legacy_pilots(int symbol);
// The same for a symbol of the data field, counted from its first.
std::array<float, pilot_count> data_pilots(const scheme& mode, int stream, int symbol);

// The sign of a stream in one of the HT-LTFs: the standard's matrix P.
constexpr float training_sign(int stream, int symbol)
{
    return symbol == (stream + 1) % most_streams ? -1 : 1;
}

// In samples, by which a stream is advanced from the HT-STF on, and an antenna before it.
constexpr std::array<int, most_streams> ht_cyclic_shifts{0, 8, 4, 12};
constexpr int legacy_cyclic_shifts[most_streams][most_streams] = {
    {0}, {0, 4}, {0, 2, 4}, {0, 1, 2, 3}};

// The phase step from one subcarrier to the next that advances a symbol by one sample.
constexpr float slope_per_sample = 2 * M_PI / fft_size;

// The 64 samples of a symbol, which have a mean power of 1 if its used subcarriers do.
spectrum to_samples(const spectrum& subcarriers, const subcarrier_layout& layout);

} // namespace gr::mldecode::ofdm
