// SPDX-License-Identifier: GPL-3.0-or-later

// Turns soft bits at any gain into log-likelihood ratios, without knowing the noise.
#pragma once

#include <vector>

namespace gr::mldecode::block {

// The factor that makes LLRs of a word's magnitudes, for a code of this rate.
double llr_scale(const std::vector<float>& magnitudes, double rate);

} // namespace gr::mldecode::block
