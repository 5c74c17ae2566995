// SPDX-License-Identifier: GPL-3.0-or-later

// The level of soft bits: the geometric mean of their magnitudes, which spikes hardly move.
//
// A float's bit pattern is nearly the logarithm of its magnitude. The patterns are summed as
// integers, so every instruction set finds the same level.
#pragma once

#include "soft/soft_pointer.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::mldecode {

// A bit pattern, shifted right by this much, is a logarithm with 256 units to an octave.
constexpr int log_shift = 15;

inline std::int32_t log_magnitude(float soft)
{
    const float magnitude = std::fabs(soft);
    std::int32_t pattern;
    std::memcpy(&pattern, &magnitude, sizeof pattern);
    return pattern >> log_shift;
}

struct soft_level {
    float geometric_mean = 1;
    // The soft bits that it was measured on. Erased and infinite ones do not count.
    std::int64_t count = 0;

    // The gain that brings the level to `target`. The floor keeps it finite for targets to 3,400.
    float gain_to(float target) const { return target / std::max(geometric_mean, 1e-35F); }
};

// With a `stride` above this, only so many neighbours in every `stride` soft bits are read.
constexpr std::size_t level_run = 16;

soft_level measure_level(soft_pointer soft, std::size_t count, std::size_t stride = level_run);

// Of the soft bits that gave `level`. So that spikes hardly move it either, none counts for more
// than a few times the level.
float mean_magnitude(soft_pointer soft, std::size_t count, const soft_level& level,
                     std::size_t stride = level_run);

float largest_finite_magnitude(soft_pointer soft, std::size_t count);

} // namespace gr::mldecode
