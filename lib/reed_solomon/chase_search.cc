// SPDX-License-Identifier: GPL-3.0-or-later

#include "reed_solomon/chase_search.h"

#include "common/interruption.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mldecode {
namespace {

// Competing paths for each word. Not derived: too few would lose frames of the weak signals in
// tests/link/test_deframer.py.
constexpr std::size_t most_choices = 40;
// With fewer checks left than this, no word is believable.
constexpr int fewest_checks = 6;

} // namespace

template <class Code>
chase_search<Code>::chase_search(const Code& code, const soft_words& soft, int word)
    : code_(code), soft_(soft), word_(word),
      syndrome_(code_.syndrome_of(&soft.block[word], soft.depth))
{
}

template <class Code>
void chase_search<Code>::prepare()
{
    const int depth = soft_.depth;
    std::vector<float> least(code_.length());
    for (int place = 0; place < code_.length(); ++place) {
        const auto first = soft_.reliability.begin() + 8L * (place * depth + word_);
        least[place] = *std::min_element(first, first + 8);
    }
    by_reliability_.resize(least.size());
    std::iota(by_reliability_.begin(), by_reliability_.end(), 0);
    std::stable_sort(by_reliability_.begin(), by_reliability_.end(),
                     [&](int a, int b) { return least[a] < least[b]; });

    // Paths of a trellis overlap, so fewer are right together than their odds say. The factor
    // rescued the most simulated CCSDS frames.
    const double sharpness = soft_.has_bursts ? 1.4 : 1;
    for (const competing_path& path : soft_.competing_paths) {
        choice made{&path, path.syndrome(code_, word_, depth),
                    static_cast<std::uint32_t>(0x1p16 / (1 + std::exp(sharpness * path.log_odds)))};
        if (made.syndrome != typename Code::syndrome{})
            choices_.push_back(made);
        if (choices_.size() == most_choices)
            break;
    }
}

template <class Code>
std::int64_t chase_search<Code>::erasure_trials() const
{
    return 1 + std::max(code_.parity() - fewest_checks, 0) / 2;
}

template <class Code>
void chase_search<Code>::draw()
{
    drawn_.clear();
    erased_.clear();
    if (tried_ == 0)
        return;
    if (tried_ == 1)
        prepare();
    if (tried_ < erasure_trials()) {
        erased_.assign(by_reliability_.begin(), by_reliability_.begin() + 2 * tried_);
        return;
    }
    // Each random number serves four choices, and no branch depends on it.
    drawn_.resize(choices_.size());
    std::size_t count = 0;
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < choices_.size(); ++i, bits >>= 16) {
        if (i % 4 == 0)
            bits = random_();
        drawn_[count] = &choices_[i];
        count += (bits & 0xFFFF) < choices_[i].odds;
    }
    drawn_.resize(count);
}

template <class Code>
bool chase_search<Code>::run(std::int64_t trials, search_budget& budget,
                             std::vector<std::uint8_t>& block)
{
    for (; trials > 0 && budget.left > 0; --trials) {
        stop_if_interrupted(budget.left--);
        draw();
        ++tried_;
        typename Code::syndrome sum = syndrome_;
        for (const choice* each : drawn_)
            Code::combine(sum, each->syndrome);
        if (code_.solve(sum, erased_, found_) && is_believable(budget.risk)) {
            write(block);
            return true;
        }
    }
    return false;
}

// A lower bound on the metric of each set of flips in a byte.
template <class Code>
std::array<float, 256> chase_search<Code>::metrics_at(int place) const
{
    const float* const reliability = &soft_.reliability[8L * (place * soft_.depth + word_)];
    std::array<float, 256> metrics{};
    for (unsigned flips = 1; flips < metrics.size(); ++flips) {
        const float rest = metrics[flips & (flips - 1)];
        const float lowest = reliability[7 - __builtin_ctz(flips)];
        metrics[flips] = soft_.has_bursts ? std::max(rest, lowest) : rest + lowest;
    }
    return metrics;
}

// A false word's corrections fall anywhere, and a true one's on unreliable bits. So what counts is
// the chance of a random word being solved with corrections whose metrics are no higher.
template <class Code>
bool chase_search<Code>::is_believable(double risk) const
{
    const auto erasures = static_cast<int>(erased_.size());
    const int errors = static_cast<int>(found_.size()) - erasures;
    if (code_.chance(errors, erasures) <= risk)
        return true;
    const auto is_erased = [&](int place) {
        return std::find(erased_.begin(), erased_.end(), place) != erased_.end();
    };
    float worst = 0;
    for (const auto& [place, flips] : found_)
        if (!is_erased(place))
            worst = std::max(worst, metrics_at(place)[flips]);

    const double all = 255.0 * (code_.length() - erasures);
    double as_good = 0;
    for (int place = 0; place < code_.length(); ++place) {
        if (is_erased(place))
            continue;
        const std::array<float, 256> metrics = metrics_at(place);
        as_good += static_cast<double>(std::count_if(
            metrics.begin() + 1, metrics.end(), [&](float metric) { return metric <= worst; }));
        if (code_.chance(errors, erasures, as_good / all) > risk)
            return false;
    }
    return true;
}

template <class Code>
void chase_search<Code>::write(std::vector<std::uint8_t>& block) const
{
    const int depth = soft_.depth;
    soft_.copy_word(word_, block);
    for (const choice* each : drawn_)
        each->path->apply(word_, depth, block);
    for (const auto& [place, flips] : found_)
        block[place * depth + word_] ^= flips;
}

template class chase_search<reed_solomon>;
template class chase_search<low_rate_reed_solomon>;

} // namespace gr::mldecode
