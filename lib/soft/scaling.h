// SPDX-License-Identifier: GPL-3.0-or-later

// Applies a gain and limits to soft bits, and rounds them, in one pass.
#pragma once

#include "soft/soft_pointer.h"

namespace gr::mldecode {

// Each soft bit keeps its sign, and zero and NaN become 0.
struct scaling {
    float gain;
    // The range of a finite soft bit's magnitude, after the gain.
    float least;
    float most;
    // The magnitude that infinity gets.
    float certain;
};

// Integers are rounded to nearest. Floats may be scaled in place.
void scale_soft_bits(soft_pointer soft, std::size_t count, scaling how, float* out);
void scale_soft_bits(soft_pointer soft, std::size_t count, scaling how, std::int16_t* out);
void scale_soft_bits(soft_pointer soft, std::size_t count, scaling how, std::int8_t* out);

// Faster, but it lets weak soft bits round to 0, and returns false if any is not finite. `most`
// is a whole number.
bool scale_if_finite(soft_pointer soft, std::size_t count, float gain, float most,
                     std::int8_t* out);

// Limits the finite soft bits to `most`, and leaves the others as they are. `out` may be `soft`.
void limit_soft_bits(const float* soft, std::size_t count, float most, float* out);

} // namespace gr::mldecode
