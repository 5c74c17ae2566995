// SPDX-License-Identifier: GPL-3.0-or-later

#include "reed_solomon/soft_search.h"

#include "reed_solomon/ordered_statistics.h"

#include <cmath>

namespace gr::mldecode {

double longest_searched_odds(const float* ratios, int size, int parity)
{
    std::vector<float> magnitudes(size);
    std::transform(ratios, ratios + size, magnitudes.begin(), [](float x) { return std::fabs(x); });
    const auto last = magnitudes.begin() + std::min(ordered_bits(parity), size - 1);
    std::nth_element(magnitudes.begin(), last, magnitudes.end());
    return *last * 1.0001;
}

// Ordered statistics find many weak errors, and the Chase search bears a few strong ones.
template <class Code>
std::optional<std::vector<std::uint8_t>> search_words(const Code& code, const soft_words& soft,
                                                      search_budget& budget)
{
    // A Chase trial costs ten times as much, and a short word must not cost as much as a long one.
    const std::int64_t each = budget.left / soft.depth;
    const std::int64_t chase_trials = each * code.length() / (4 * Code::full_length);
    std::vector<std::uint8_t> block = soft.block;
    for (int word = 0; word < soft.depth; ++word) {
        chase_search chase(code, soft, word);
        if (!chase.run(1, budget, block) &&
            !order_statistics(code, soft, word, each - chase_trials - 1, budget, block) &&
            !chase.run(chase_trials, budget, block))
            return {};
    }
    return block;
}

template std::optional<std::vector<std::uint8_t>> search_words(const reed_solomon&,
                                                               const soft_words&, search_budget&);
template std::optional<std::vector<std::uint8_t>> search_words(const low_rate_reed_solomon&,
                                                               const soft_words&, search_budget&);

} // namespace gr::mldecode
