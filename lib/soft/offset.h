// SPDX-License-Identifier: GPL-3.0-or-later

// Measures and removes the constant that a mistuned FSK receiver adds to every soft bit.
//
// The mean would not do, since data need not hold as many ones as zeros. So the soft bits are
// fitted, by least squares, to a constant and a multiple of the bits that they carry.
#pragma once

#include "soft/iq_mapping.h"

namespace gr::mldecode {

// `soft` has been through `how`, and the offset is that of the soft bits before.
void remove_offset(float* soft, int count, const iq_mapping& how, float offset);

// The whole offset of soft bits that carry `bits`, and have had `removed` taken off. It is
// `removed` or zero unless it clearly differs from both, so a signal without one is never touched.
float estimate_offset(const float* soft, const std::uint8_t* bits, int count, const iq_mapping& how,
                      float removed);

} // namespace gr::mldecode
