// SPDX-License-Identifier: GPL-3.0-or-later

// Where a symbol's code bits go: the stream parser, the interleaver and the constellations (IEEE
// 802.11, 17.3.5.7, 17.3.5.8 and 19.3.11.8).
#pragma once

#include "wifi/ofdm/signal/subcarriers.h"

namespace gr::mldecode::ofdm {

// A point's index is its bits, the first one highest. The mean power is 1.
const std::vector<complex>& constellation(int bits_per_point);

// For each code bit of a symbol, its place in an array of [stream][bit of a point][subcarrier].
const std::vector<std::uint16_t>& interleaver(const scheme& mode);

// Sets the data subcarriers of each stream from one symbol's code bits.
void map_bits(const scheme& mode, const std::uint8_t* code_bits, spectrum* streams);

void set_pilots(const std::array<float, pilot_count>& pilots, const subcarrier_layout& layout,
                spectrum& stream);

// Both of these, for a symbol of the data field.
void map_data_symbol(const scheme& mode, int symbol, const std::uint8_t* code_bits,
                     spectrum* streams);

} // namespace gr::mldecode::ofdm
