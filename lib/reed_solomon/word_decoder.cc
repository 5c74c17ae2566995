// SPDX-License-Identifier: GPL-3.0-or-later

#include "reed_solomon/word_decoder.h"

#include "common/sum_of.h"
#include "reed_solomon/soft_search.h"
#include "soft/hard_decisions.h"
#include "soft/level.h"
#include "soft/scaling.h"

#include <cmath>
#include <limits>
#include <numeric>

namespace gr::mldecode {
namespace {

using bytes = std::vector<std::uint8_t>;
constexpr int most_bits = 8 * reed_solomon::full_length;
// At a level of 1, a spike counts for no more than this, and an infinite soft bit for `certain`.
constexpr float strongest = 1e4F;
constexpr float certain = 1e8F;

void take_hard_decisions(const float* soft, int length, bytes& word)
{
    std::array<std::uint64_t, (most_bits + 63) / 64> packed{};
    pack_hard_decisions(soft, 8L * length, packed.data());
    // Each byte's first bit goes from its lowest place to its highest.
    for (std::uint64_t& bits : packed) {
        bits = (bits & 0x0f0f0f0f0f0f0f0f) << 4 | (bits >> 4 & 0x0f0f0f0f0f0f0f0f);
        bits = (bits & 0x3333333333333333) << 2 | (bits >> 2 & 0x3333333333333333);
        bits = (bits & 0x5555555555555555) << 1 | (bits >> 1 & 0x5555555555555555);
    }
    word.resize(length);
    for (int place = 0; place < length; ++place)
        word[place] = packed[place / 8] >> 8 * (place % 8);
}

// The bytes that a run of eight or more erased bits touches. A lone zero is a quantiser's, and to
// erase its byte would only use up a check.
std::vector<int> erased_bytes(const float* soft, int size)
{
    std::vector<int> erased;
    for (int bit = 0, run = 0; bit < size; ++bit) {
        run = std::fabs(soft[bit]) > 0 ? 0 : run + 1;
        if (run < 8)
            continue;
        for (const int place : {(bit - 7) / 8, bit / 8})
            if (erased.empty() || erased.back() < place)
                erased.push_back(place);
    }
    return erased;
}

// Turns soft bits of level 1 into log-likelihood ratios, as if their noise were Gaussian. That
// guides the Chase search, and the bound on wrong words does not rest on it.
void weigh(std::vector<float>& soft)
{
    constexpr float spike = 4;
    constexpr float least_variance = 1e-3F;
    const auto size = static_cast<int>(soft.size());
    const auto magnitude = [&](int i) { return std::min(std::fabs(soft[i]), spike); };
    const float mean = sum_of(size, magnitude) / static_cast<float>(size);
    const float power =
        sum_of(size, [&](int i) { return magnitude(i) * magnitude(i); }) / static_cast<float>(size);
    const float weight = 2 * mean / std::max(power - mean * mean, least_variance);
    for (float& value : soft)
        value *= weight;
}

// Each bit is wrong on its own, so each of the weakest is a competing path.
soft_words soft_word(const bytes& hard, std::vector<float> ratios, int parity)
{
    const auto size = static_cast<int>(ratios.size());
    const double longest_odds = longest_searched_odds(ratios.data(), size, parity);
    std::vector<std::pair<float, int>> doubtful;
    for (int bit = 0; bit < size; ++bit) {
        ratios[bit] = std::fabs(ratios[bit]);
        if (ratios[bit] < longest_odds)
            doubtful.emplace_back(ratios[bit], bit);
    }
    std::sort(doubtful.begin(), doubtful.end());
    soft_words made{1, false, hard, std::move(ratios), {}};
    made.competing_paths.reserve(doubtful.size());
    for (const auto& [log_odds, bit] : doubtful)
        made.competing_paths.push_back(
            {log_odds, {{bit / 8, static_cast<std::uint8_t>(0x80 >> bit % 8)}}});
    return made;
}

// Hard bits give a search nothing to go by.
bool are_hard_bits(const float* soft, int size)
{
    return std::all_of(soft, soft + size,
                       [&](float value) { return std::fabs(value) == std::fabs(soft[0]); });
}

// Fills in what a word that differs from the hard decisions contradicts.
//
// Any other codeword differs from it in over `parity` bytes. Where those are bytes that needed no
// correction, it pays at least for their weakest bits (Taipale and Pursley, "An Improvement to
// Generalized-Minimum-Distance Decoding").
void measure(const float* soft, const bytes& hard, const bytes& word, int parity,
             reed_solomon_report& report)
{
    constexpr float infinity = std::numeric_limits<float>::infinity();
    const auto size = static_cast<int>(8 * word.size());
    std::array<float, most_bits> magnitudes;
    for (int bit = 0; bit < size; ++bit)
        magnitudes[bit] = std::fabs(soft[bit]) > 0 ? std::fabs(soft[bit]) : 0;

    double metric = 0;
    std::array<float, reed_solomon::full_length> weakest;
    int untouched = 0;
    int contradicted_bytes = 0;
    for (std::size_t place = 0; place < word.size(); ++place) {
        const float* const byte = &magnitudes[8 * place];
        const int before = report.corrections;
        for (unsigned flips = hard[place] ^ word[place]; flips != 0; flips &= flips - 1) {
            const float magnitude = byte[7 - __builtin_ctz(flips)];
            metric += magnitude;
            if (magnitude > 0)
                ++report.corrections;
        }
        if (hard[place] != word[place])
            ++report.corrected;
        if (report.corrections > before)
            ++contradicted_bytes;
        else
            weakest[untouched++] = std::accumulate(byte, byte + 8, infinity,
                                                   [](float a, float b) { return std::min(a, b); });
    }
    const auto end = weakest.begin() + std::max(parity + 1 - contradicted_bytes, 0);
    std::nth_element(weakest.begin(), end, weakest.begin() + untouched);
    report.certified = metric < infinity && metric <= std::accumulate(weakest.begin(), end, 0.0);

    // The share keeps the sum within a float's range.
    constexpr float share = 1.0F / 4096;
    const double total = sum_of(
        size, [&](int bit) { return (magnitudes[bit] < infinity ? magnitudes[bit] : 0) * share; });
    report.distance = metric == 0 ? 0 : static_cast<float>(std::min(metric * share / total, 1.0));
}

} // namespace

template <class Code>
reed_solomon_report decode_word(const Code& code, const float* soft, std::int64_t max_work,
                                bytes& word)
{
    const int size = 8 * code.length();
    take_hard_decisions(soft, code.length(), word);
    reed_solomon_report report{1, 1, 0, 0, false, true};

    // With more erased bits than checks, several codewords fit. Silence would pass for all zeros.
    const auto erased_bits =
        std::count_if(soft, soft + size, [](float value) { return !(std::fabs(value) > 0); });
    if (erased_bits > 8 * code.parity())
        return report;
    const std::vector<int> erased = erased_bits < 8 ? std::vector<int>() : erased_bytes(soft, size);

    std::vector<byte_correction> found;
    const bool is_solved = code.solve(code.syndrome_of(word.data(), 1), erased, found);
    if (is_solved && found.empty())
        return {1, 0, 0, 0, true, false};

    const bytes hard = word;
    if (is_solved) {
        for (const auto& [place, flips] : found)
            word[place] ^= flips;
    } else {
        if (max_work == 1 || are_hard_bits(soft, size))
            return report;
        std::vector<float> ratios(size);
        const float gain = measure_level(soft, size).gain_to(1);
        scale_soft_bits(soft, size, {gain, 1 / certain, strongest, certain}, ratios.data());
        weigh(ratios);
        search_budget budget(max_work - 1, 1, code.parity() / 2);
        const std::optional<bytes> searched =
            search_words(code, soft_word(hard, std::move(ratios), code.parity()), budget);
        report.work = max_work - budget.left;
        // Erased bytes read as zeros, which at a low rate can outvote the rest of the word.
        if (!searched || (!erased.empty() && *searched == bytes(word.size())))
            return report;
        word = *searched;
    }
    report.failed = false;
    measure(soft, hard, word, code.parity(), report);
    return report;
}

template reed_solomon_report decode_word(const reed_solomon&, const float*, std::int64_t, bytes&);
template reed_solomon_report decode_word(const low_rate_reed_solomon&, const float*, std::int64_t,
                                         bytes&);

} // namespace gr::mldecode
