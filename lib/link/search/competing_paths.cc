// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/search/competing_paths.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {
namespace {

// A competing path with these log odds against it, 3,000 to 1, is not worth a trial.
constexpr double not_worth_a_trial = 8;

void flip(const block_format& link, competing_path& path, int bit)
{
    if (bit < 0 || bit >= 8 * link.block_size)
        return;
    if (path.changes.empty() || path.changes.back().place != bit / 8)
        path.changes.push_back({bit / 8, 0});
    path.changes.back().flips ^= link.mask_of(bit);
}

// A search draws from a few dozen paths for each word. In a weak signal, thousands of bits are
// worth a trial, and sorting them all would take longer than the trials.
double longest_odds_drawn(const block_format& link, const float* soft, double weight)
{
    constexpr int bits_for_each_word = 320, bins = 64;
    const auto bins_per_unit = static_cast<float>(weight * bins / not_worth_a_trial);
    std::array<int, bins + 1> counts{};
    for (int i = 0; i < 8 * link.block_size; ++i)
        ++counts[static_cast<int>(std::min<float>(bins, bins_per_unit * std::fabs(soft[i])))];
    int bin = 0;
    for (int bits = 0; bin < bins && bits < bits_for_each_word * link.depth; ++bin)
        bits += counts[bin];
    return not_worth_a_trial * bin / bins;
}

} // namespace

soft_block::soft_block(const block_format& link, const received_block& frame,
                       const std::vector<float>& soft_line)
    : soft_block(link, &soft_line[frame.block_step], 2 * frame.fit.weight(),
                 longest_odds_drawn(link, &soft_line[frame.block_step], 2 * frame.fit.weight()))
{
}

soft_block::soft_block(const block_format& link, const float* soft, double weight,
                       double longest_odds)
    : soft_words{
          link.depth, link.code.has_value(), {}, std::vector<float>(8L * link.block_size), {}}
{
    const line_code& coding = link.line_coding;
    const auto count = static_cast<int>(reliability.size());
    bits line(count + coding.span());
    std::transform(soft - coding.span(), soft + count, line.begin(),
                   [](float bit) { return bit > 0; });
    block = link.block_at(&line[coding.span()]);
    coding.decode(soft, count, reliability.data());
    for (float& value : reliability)
        value = std::fabs(value);
    for (auto byte = reliability.begin(); link.low_bit_first && byte != reliability.end();
         byte += 8)
        std::reverse(byte, byte + 8);

    std::vector<std::pair<float, int>> doubtful;
    for (int i = -coding.span(); i < count; ++i)
        if (weight * std::fabs(soft[i]) < longest_odds)
            doubtful.emplace_back(std::fabs(soft[i]), i);
    std::sort(doubtful.begin(), doubtful.end());

    // A nearer path hides some of a farther one's bits, so those can lie well apart.
    const int widest_gap = 6 * link.memory();
    std::pair last{-1.0F, 0};
    for (const auto& next : doubtful) {
        const auto [magnitude, bit] = next;
        if (magnitude != last.first || bit - last.second > widest_gap)
            competing_paths.push_back({weight * magnitude, {}});
        for (const int delay : coding.delays())
            flip(link, competing_paths.back(), bit + delay);
        last = next;
    }
}

} // namespace gr::mldecode::link
