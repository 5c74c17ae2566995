// SPDX-License-Identifier: GPL-3.0-or-later

// Guesses the errors in a rate 1/2 code's hard decisions from their syndrome, from left to right.
//
// The first check that fails is due to one of the two code bits of its step, or to both of a step
// just before. A guess's metric is its magnitudes, plus that of the errors which the next few
// checks then still need, from a table. This is feedback decoding with a soft first step.
#pragma once

#include "conv/code/trellis.h"

#include <optional>

namespace gr::mldecode::conv {

class error_table
{
public:
    // Checks that a guess looks at, after the first. Their table takes 8 KiB.
    static constexpr int look_ahead = 11;
    // The symbols' level. It leaves room for five times as much below 127.
    static constexpr int typical = 24;

    // Nothing unless the code sends two bits a step, and both tap its newest input.
    static std::optional<error_table> of(const conv_code& code);

    // `failed` has a bit for each step, and 8 bytes of slack; the first K - 1 must be 0. Writes
    // the indices of the symbols whose flips satisfy the checks before step `end`, two for each
    // step at most, and returns the end of those.
    int* find_errors(const std::uint8_t* failed, int end, const std::uint8_t* magnitudes,
                     int* errors) const;

private:
    // The checks that an error makes fail, from the first on: in either bit of a step, or in both.
    std::array<std::uint32_t, 3> patterns_{};
    // The steps between an error in both bits and its first failed check.
    int lag_of_both_ = 0;
    // For the next checks and each guess: the metric of the fewest errors that explain the rest.
    std::array<std::array<std::uint8_t, 4>, 1 << look_ahead> metric_to_come_{};
};

} // namespace gr::mldecode::conv
