// SPDX-License-Identifier: GPL-3.0-or-later

// Proves from a rate 1/2 code's distances that no path is likelier than a given one.
//
// Let each symbol fall short of a threshold T by s >= 0, counting its magnitude as negative where
// the path contradicts it. An error event that differs in w symbols then loses at least w T, less
// the shortfall of all symbols along it. The longer an error event, the greater its least w. So
// only where the shortfall piles up faster than that can an error event win.
#pragma once

#include "conv/symbols/span.h"

namespace gr::mldecode::conv {

// An error event over n blocks loses if their shortfall is under budget + n * allowance. One over
// fewer than `shortest` weighs no less, and counts as part of so long a stretch.
struct shortfall_limit {
    int budget;
    int allowance;
    int shortest;
};

// The vector kernels read and write up to so many blocks before and after.
constexpr int shortfall_slack = 64;

class distance_proof
{
public:
    // Shortfalls are summed over blocks of this many steps.
    static constexpr int block_steps = 4;
    static constexpr int most_steps = 1280;
    // Half the symbols' level proves the most. The benchmark's K=7 row at 7 dB shows it.
    static constexpr int threshold = 12;

    // Nothing if the code's error events can be long and yet light.
    static std::optional<distance_proof> of(const conv_code& code);

    // Takes the symbols of `steps` steps, rounded to nearest, and turns them and up to 32 more into
    // their magnitudes. False if one is clipped at 127, which leaves its weight unknown.
    bool take(std::int8_t* symbols, step steps);

    // The path contradicts the symbols at [errors, errors_end) at most. Lists the stretches that
    // hold every error event within `steps` that is as likely. All begin and end with blocks.
    void find_doubts(const std::uint8_t* magnitudes, step_range steps, const int* errors,
                     const int* errors_end, std::vector<step_range>& doubts);

private:
    void list_doubts(step first, step end, std::vector<step_range>& doubts);

    shortfall_limit limit_{};
    std::vector<std::uint8_t> shortfalls_; // of each block, after some zeros
    std::vector<int> totals_;
    std::vector<int> lowest_;
};

} // namespace gr::mldecode::conv
