// SPDX-License-Identifier: GPL-3.0-or-later

// The limits and number types of the MIMO detectors.
//
// Samples are floats and the general arithmetic is in doubles: no square of a sample then overflows
// or vanishes, so nothing has to be scaled, and rounding stays far below that of the input. The
// kernels that work in floats hand back the vectors for which those are not enough.
#pragma once

#include "common/require.h"

#include <array>
#include <complex>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace gr::mldecode::mimo {

using sample = std::complex<float>;
using complex = std::complex<double>;

constexpr int max_transmit = 16;
constexpr int max_receive = 64;
constexpr int max_points = 256;
constexpr int max_bits = 8;
constexpr int max_side = 16; // of a square grid
constexpr double infinity = std::numeric_limits<double>::infinity();

// A point's index for each transmit antenna.
using symbol_vector = std::array<std::uint8_t, max_transmit>;

// The product, without the standard operator's slow care for infinities.
inline complex times(complex a, complex b)
{
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline double square(double value)
{
    return value * value;
}

inline double energy(complex value)
{
    return square(value.real()) + square(value.imag());
}

inline void check_antennas(int transmit, int receive)
{
    require(transmit >= 1 && transmit <= max_transmit, "there must be 1 to 16 transmit antennas",
            transmit);
    require(receive >= 1 && receive <= max_receive, "there must be 1 to 64 receive antennas",
            receive);
}

inline bool is_noise_variance(double value)
{
    return value >= 0 && value < infinity;
}

inline double checked_noise_variance(double value)
{
    require(is_noise_variance(value), "noise_variance must be finite and at least 0", value);
    return value;
}

// An antenna without noise would leave no weight to the others.
inline bool is_antenna_variance(double value)
{
    return value > 0 && value < infinity;
}

inline void check_antenna_variance(double value)
{
    require(is_antenna_variance(value), "each antenna's noise variance must be finite and above 0",
            value);
}

inline void check_antenna_variances(const std::vector<double>& variances, int receive)
{
    require(static_cast<int>(variances.size()) == receive,
            "there must be a noise variance for each of " + std::to_string(receive) +
                " receive antennas",
            variances.size());
    for (const double variance : variances)
        check_antenna_variance(variance);
}

} // namespace gr::mldecode::mimo
