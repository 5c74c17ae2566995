// SPDX-License-Identifier: GPL-3.0-or-later

// Limits soft bits to a multiple of their mean magnitude, so that a spike cannot outvote its
// neighbours.
#pragma once

#include <cstddef>
#include <limits>

namespace gr::mldecode {

// It costs nothing measurable on Gaussian noise or in fades: see tests/conv/test_channels.py.
constexpr double automatic_clip = 2;
constexpr double no_clip = std::numeric_limits<double>::infinity();

// Throws std::invalid_argument unless `clip` is above zero.
double checked_clip(double clip);

// `clipped` may be `soft`. Erased and infinite soft bits stay as they are.
void clip_floats(const float* soft, std::size_t count, double clip, float* clipped);

} // namespace gr::mldecode
