// SPDX-License-Identifier: GPL-3.0-or-later

// The channel as the training fields show it.
#pragma once

#include "wifi/ofdm/payload/data_field.h"

namespace gr::mldecode::ofdm {

// The most by which a field's `delay` differs from zero.
constexpr int most_delay = 8;

// Sets all of `field` but its symbols.
void train(const symbol_reader& reader, const ppdu& header, int antennas, data_field& field);

// How far into the PPDU the channel was measured, in samples.
int training_instant(const ppdu_format& format);

} // namespace gr::mldecode::ofdm
