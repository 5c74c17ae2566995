// SPDX-License-Identifier: GPL-3.0-or-later

// The loops of the sync word search, on soft bits that are rounded to 16 bits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mldecode::link::kernels {

constexpr int places = 512;
// A correlation of so many rounded soft bits fits 16 bits.
constexpr int most_taps = 112;

// energies[i] is the sum of the squares before i, up to i = count. Both arrays need room for
// `energy_slack` more.
constexpr int energy_slack = 16;
void sum_energies(const std::int16_t* values, std::size_t count, std::int32_t* energies);

// Writes values[i] + values[i + 2] and their difference, with which a tap does the work of two.
void pair_up(const std::int16_t* values, std::size_t count, std::int16_t* sums,
             std::int16_t* differences);

struct taps {
    std::vector<int> added;
    std::vector<int> subtracted;
};

// Writes `places` sums, one for each start in `values`.
void correlate(const std::int16_t* values, const taps& pattern, std::int16_t* sums);

// Flags each of `count` places where the even and odd sums may add up to `threshold` times the root
// of the energy in `width` values. With `widest_shift`, that is in any signs, and with the odd sums
// up to so many places away.
void flag_peaks(const std::int16_t* even, const std::int16_t* odd, int widest_shift,
                const std::int32_t* energies, int width, float threshold, int count,
                std::uint8_t* flags);

} // namespace gr::mldecode::link::kernels
