// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/syndrome/error_table.h"

#include <algorithm>
#include <cstring>

namespace gr::mldecode::conv {
namespace {

// At 6 dB, an error of unknown magnitude is as likely as a known one of this magnitude.
constexpr int metric_of_an_error = error_table::typical / 2;

} // namespace

std::optional<error_table> error_table::of(const conv_code& code)
{
    const trellis branches(code);
    if (code.period() != 1 || code.sent_per_period() != 2 || branches.outputs != 2 ||
        branches.memory >= look_ahead || (branches.taps[0] & branches.taps[1] & 1U) == 0 ||
        branches.taps[0] == branches.taps[1])
        return std::nullopt;

    // The check sums each output through the other's polynomial.
    error_table table;
    const std::uint32_t both = branches.taps[0] ^ branches.taps[1];
    table.lag_of_both_ = __builtin_ctz(both);
    table.patterns_ = {branches.taps[1], branches.taps[0], both >> table.lag_of_both_};

    // First for one check, then for two, and so on.
    std::array<std::uint8_t, 1 << look_ahead> least{};
    std::array<std::uint8_t, 1 << look_ahead> shorter{};
    for (int known = 1; known <= look_ahead; ++known) {
        shorter = least;
        const auto after = [&](std::uint32_t checks) {
            return shorter[(checks & ((1U << known) - 1)) >> 1];
        };
        for (std::uint32_t checks = 0; checks < 1U << known; ++checks)
            least[checks] =
                checks % 2 == 0
                    ? after(checks)
                    : std::min({after(checks ^ table.patterns_[0]) + metric_of_an_error,
                                after(checks ^ table.patterns_[1]) + metric_of_an_error,
                                after(checks ^ table.patterns_[2]) + 2 * metric_of_an_error});
    }
    for (std::uint32_t checks = 0; checks < least.size(); ++checks)
        for (int guess = 0; guess < 3; ++guess)
            table.metric_to_come_[checks][guess] = least[checks ^ table.patterns_[guess] >> 1];
    return table;
}

int* error_table::find_errors(const std::uint8_t* failed, int end, const std::uint8_t* magnitudes,
                              int* errors) const
{
    // A word holds this many steps, and the checks that their guesses look at.
    constexpr int stride = 48;
    const std::ptrdiff_t lag = 2 * std::ptrdiff_t{lag_of_both_};
    std::uint64_t changed = 0;
    for (int base = 0; base < end; base += stride, failed += stride / 8) {
        std::uint64_t given;
        std::memcpy(&given, failed, sizeof given);
        const std::uint64_t wanted = ~(~std::uint64_t{0} << std::min(stride, end - base));
        std::uint64_t checks = given ^ changed;
        while (checks & wanted) {
            const int lowest = __builtin_ctzll(checks);
            const auto& to_come = metric_to_come_[checks >> lowest >> 1 & ((1U << look_ahead) - 1)];
            const int index = 2 * (base + lowest);
            const std::uint8_t* const here = magnitudes + index;
            const int if_first = here[0] + to_come[0];
            const int if_second = here[1] + to_come[1];
            if (here[-lag] + here[1 - lag] + to_come[2] < std::min(if_first, if_second)) {
                checks ^= std::uint64_t{patterns_[2]} << lowest;
                *errors++ = index - static_cast<int>(lag);
                *errors++ = index - static_cast<int>(lag) + 1;
            } else {
                // Either is as likely, so a branch would be mispredicted half the time.
                const int is_second = if_second < if_first;
                checks ^= std::uint64_t{patterns_[is_second]} << lowest;
                *errors++ = index + is_second;
            }
        }
        changed = (checks ^ given) >> stride;
    }
    return errors;
}

} // namespace gr::mldecode::conv
