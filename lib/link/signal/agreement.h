// SPDX-License-Identifier: GPL-3.0-or-later

// Correlates soft bits with code bits, with the same result on every instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::mldecode::link {

// How soft bits agree with code bits.
struct agreement {
    double correlation = 0;
    double magnitude = 0;
    double energy = 0;
    double count = 0; // of those that are not erased

    // Near Es/N0 (not in dB), if the code bits are those that were sent.
    double signal_to_noise() const;
    // What a unit of correlation adds to the logarithm of a word's likelihood.
    double weight() const;

    // These two ask only the magnitudes, as they must without a code. The first is Es/N0 (not in
    // dB), free of the bias that wrong hard decisions give.
    double blind_signal_to_noise() const;
    bool shows_two_levels() const;
};

namespace kernels {

agreement agree(const float* soft, const std::uint8_t* code_bits, std::size_t count);

} // namespace kernels
} // namespace gr::mldecode::link
