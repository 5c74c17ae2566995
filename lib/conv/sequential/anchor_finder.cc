// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/sequential/anchor_finder.h"

#include <cmath>

namespace gr::mldecode::conv {
namespace {

// test_a_long_code_finds_weak_bursts_after_noise would show either of these wrong.
//
// A stretch has this many more symbols than inputs. More would be surer, but let in weaker symbols.
constexpr int spare_symbols = 44;
// In standard deviations of noise, which gets there once in some hundred windows.
constexpr double convincing = 3.7;

} // namespace

anchor_finder::anchor_finder(const trellis& code, double rate) : backwards_(code.reversed())
{
    // A repeated polynomial adds no equation, and would seem to confirm any.
    const auto* const taps = code.taps.data();
    for (int output = 0; output < code.outputs; ++output)
        is_used_[output] = std::find(taps, taps + output, taps[output]) == taps + output;
    const auto used = static_cast<double>(std::count(is_used_.begin(), is_used_.end(), true));
    const double spare_in_step = std::max(used / code.outputs / rate - 1, 0.01);
    stretch_ = std::lround((code.memory + spare_symbols) / spare_in_step);
}

std::optional<anchor> anchor_finder::find(const span& symbols, step earliest)
{
    const step length = std::min(stretch_, symbols.steps.size());
    const step middle = length / 2;
    std::optional<anchor> best;
    double llr = convincing;
    for (step first = std::max(symbols.steps.first, earliest - middle);
         first + length <= symbols.steps.end; first += 1 + length / 6) {
        const double found = solve(symbols, {first, first + length});
        if (const auto state = found > llr ? state_after(middle) : std::nullopt) {
            llr = found;
            best = anchor{first + middle, *state};
        }
    }
    return best;
}

// Returns how far the weaker symbols agree with the stronger ones, in standard deviations.
double anchor_finder::solve(const span& symbols, step_range stretch)
{
    const int outputs = backwards_.outputs;
    const std::int8_t* const received = symbols.at(stretch.first);
    strongest_first_.clear();
    for (int index = 0; index < stretch.size() * outputs; ++index)
        if (received[index] != 0 && is_used_[index % outputs])
            strongest_first_.push_back(index);
    std::stable_sort(strongest_first_.begin(), strongest_first_.end(), [received](int a, int b) {
        return std::abs(received[a]) > std::abs(received[b]);
    });

    solved_.assign(stretch.size() + backwards_.memory, {});
    double agreement = 0;
    double variance = 0;
    for (const int index : strongest_first_) {
        const int output = index % outputs;
        const bool inverted = backwards_.inverted >> output & 1U;
        const equation rest = reduced({static_cast<std::size_t>(index / outputs),
                                       backwards_.taps[output], (received[index] > 0) != inverted});
        if (rest.terms) {
            solved_[rest.first] = rest;
        } else {
            const int weight = std::abs(received[index]);
            agreement += rest.sum ? -weight : weight;
            variance += weight * weight;
        }
    }
    return variance > 0 ? agreement / std::sqrt(variance) : 0;
}

// Gaussian elimination. Two equations that begin alike end within a constraint length, and so does
// their sum: each fits a word.
anchor_finder::equation anchor_finder::reduced(equation rest) const
{
    while (rest.terms) {
        const int skipped = __builtin_ctzll(rest.terms);
        rest.first += skipped;
        rest.terms >>= skipped;
        const equation& known = solved_[rest.first];
        if (!known.terms)
            break;
        rest.terms ^= known.terms;
        rest.sum = rest.sum != known.sum;
    }
    return rest;
}

// Nothing if erasures leave one of its inputs open.
std::optional<std::uint32_t> anchor_finder::state_after(step steps) const
{
    std::uint32_t state = 0;
    for (int index = 0; index < backwards_.memory; ++index) {
        const equation input = reduced({static_cast<std::size_t>(steps + index), 1, false});
        if (input.terms)
            return std::nullopt;
        state = state << 1 | static_cast<std::uint32_t>(input.sum);
    }
    return state;
}

} // namespace gr::mldecode::conv
