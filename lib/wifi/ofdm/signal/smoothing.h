// SPDX-License-Identifier: GPL-3.0-or-later

// Takes noise out of a channel estimate, whose neighbouring subcarriers are alike where the echoes
// are short.
#pragma once

#include "wifi/ofdm/signal/subcarriers.h"

namespace gr::mldecode::ofdm {

// Its angle, over -slope_per_sample, is the mean delay of the channel's paths. Its size is about
// the channel's energy, so that those of several channels can be added.
complex neighbour_correlation(const spectrum& channel, const subcarrier_layout& layout);

// `noise` is the variance of the estimate on each subcarrier. A rough channel stays as it is.
void smooth(spectrum& channel, const subcarrier_layout& layout, float noise);

} // namespace gr::mldecode::ofdm
