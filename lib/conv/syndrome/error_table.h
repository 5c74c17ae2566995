// Guesses the wrong signs of a rate 1/2 code from its failed parity checks, from left to right.
//
// The first check that fails is due to one of the two signs of its step, or to both signs of a
// step just before. Each guess costs its magnitudes, and the errors that the next few checks then
// still need, which a table holds. This is feedback decoding with a soft first step.
#pragma once

#include "conv/code/trellis.h"

#include <optional>

namespace gr::mldecode::conv {

class error_table
{
public:
    // Checks that a guess looks at, after the first.
    static constexpr int look_ahead = 11;
    // The symbols' geometric mean.
    static constexpr int typical = 24;

    // Nothing unless the code sends two bits a step, and both tap its newest input.
    static std::optional<error_table> of(const conv_code& code);

    // `failed` has a bit for each step, and 8 bytes of slack; the first K - 1 must be 0. Writes
    // the indices of the symbols whose flips mend the checks before step `end`, two for each step
    // at most, and returns the end of those.
    int* find_errors(const std::uint8_t* failed, int end, const std::uint8_t* magnitudes,
                     int* errors) const;

private:
    // The checks that an error makes fail, from the first on: in either sign of a step, or in both.
    std::array<std::uint32_t, 3> patterns_{};
    // The steps between an error in both signs and its first failed check.
    int lag_of_both_ = 0;
    // For the next checks and each guess: the cost of the fewest errors that explain the rest.
    std::array<std::array<std::uint8_t, 4>, 1 << look_ahead> cost_to_come_{};
};

} // namespace gr::mldecode::conv
