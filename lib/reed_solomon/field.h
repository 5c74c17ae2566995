// SPDX-License-Identifier: GPL-3.0-or-later

// A field of 256 elements, and tables that turn long sums in it into XORs.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

namespace gr::mldecode::galois {

constexpr int order = 255;
constexpr int roots_in_bank = 32;
// Any sum with this logarithm has the power 0.
constexpr int log_of_zero = 2 * order;

// A vector's multiples by each low nibble, and then by each high one.
template <std::size_t Size>
struct alignas(64) multiples : std::array<std::array<std::uint8_t, Size>, 32> {};

// The sum over i < count of table_at(i)'s vector times factor_at(i).
template <std::size_t Size, class Table, class Factor>
std::array<std::uint8_t, Size> weighted_sum(int count, const Table& table_at,
                                            const Factor& factor_at)
{
    // Sixteen bytes fit a register of every processor, and the sums then stay in registers.
    using lanes = std::uint8_t __attribute__((vector_size(16)));
    constexpr std::size_t at_once = std::min<std::size_t>(Size, 128);
    std::array<std::uint8_t, Size> total;
    for (std::size_t first = 0; first < Size; first += at_once) {
        lanes sums[at_once / sizeof(lanes)] = {};
        for (int i = 0; i < count; ++i) {
            const multiples<Size>& table = table_at(i);
            const unsigned factor = factor_at(i);
            for (const unsigned row : {factor & 15, 16 + (factor >> 4)}) {
                for (std::size_t part = 0; part < at_once / sizeof(lanes); ++part) {
                    lanes term;
                    std::memcpy(&term, &table[row][first + part * sizeof term], sizeof term);
                    sums[part] ^= term;
                }
            }
        }
        std::memcpy(&total[first], sums, at_once);
    }
    return total;
}

// A code's roots are consecutive powers of alpha^root_step, so that is the base of the logarithms.
struct field {
    // `most_roots` is a multiple of roots_in_bank. Throws std::invalid_argument unless the
    // polynomial and the step are primitive.
    field(int polynomial, int root_step, int first_root, int most_roots);
    // The same, but shared with the latest callers that asked for it.
    static std::shared_ptr<const field> shared(int polynomial, int root_step, int first_root,
                                               int most_roots);

    std::uint8_t times(std::uint8_t a, std::uint8_t b) const { return power[log[a] + log[b]]; }

    // A polynomial's values at one bank of roots. It has `count` terms, the lowest first, and then
    // zeros.
    std::array<std::uint8_t, roots_in_bank>
    evaluate_at_roots(int index, const std::array<std::uint8_t, 256>& terms, int count) const;

    std::array<std::uint8_t, 2 * log_of_zero + 1> power{};
    std::array<std::uint16_t, 256> log{};
    std::array<std::uint8_t, 256> to_dual{};
    std::array<std::uint8_t, 256> from_dual{};
    // For each degree, x^degree at the roots. Most codes need only the first bank of them.
    using bank = std::array<multiples<roots_in_bank>, order>;
    std::vector<bank> at_roots;
    // For each degree, x^degree at the inverse of each place's locator.
    std::vector<multiples<256>> at_places;
};

} // namespace gr::mldecode::galois
