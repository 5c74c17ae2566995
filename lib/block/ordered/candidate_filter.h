// SPDX-License-Identifier: GPL-3.0-or-later

// Rules out, a vector at a time, the sets of up to three flips that cannot beat the best word.
//
// It keeps each candidate's most reliable parity bits in nibbles, so that a byte shuffle looks up
// their metric. Metrics are rounded down, so a candidate that is ruled out is certainly no better.
// Bits of the basis go by their index in reliable_basis::ranks().
#pragma once

#include "block/ordered/check_keys.h"

#include <optional>

namespace gr::mldecode::block {

class candidate_filter
{
public:
    // Triples of more bits than this would outgrow the cache.
    static constexpr int most_in_triples = 72;

    candidate_filter(const code_tables& code, const reliable_basis& basis);

    // Call this for each word, and then resolve().
    void load();

    // Scales the 8-bit metrics for words up to `metric`, which may only fall within a word.
    void resolve(double metric);

    const check_keys& keys() const { return keys_; }

    // Makes the sets of `size` flips below index `end` available. Returns how many are new.
    int extend(int size, int end);

    // The first such set in [begin, end) that may add less than `slack` to the pattern with this
    // key, counting its own flips and the failed checks. Else `end`.
    int next(int size, limb key, int begin, int end, double slack) const
    {
        return first_within(tables_[size - 1], nibble_metrics_.data(), key, begin, end,
                            quantize(slack));
    }

private:
    void allocate(int size);

    std::uint8_t quantize(double metric) const
    {
        const double scaled = metric * scale_;
        return scaled <= 0 ? 0 : scaled < 255 ? static_cast<std::uint8_t>(scaled) : 255;
    }

    const code_tables& code_;
    const reliable_basis& basis_;
    check_keys keys_;
    int nibbles_;
    aligned_array<std::uint8_t> nibble_metrics_;
    std::array<std::optional<aligned_array<std::uint8_t>>, 3> table_bytes_; // made when needed
    std::array<candidate_planes, 3> tables_{}; // singles, pairs and triples
    std::array<int, 3> filled_to_{};
    double scale_ = 0;
};

} // namespace gr::mldecode::block
