// SPDX-License-Identifier: GPL-3.0-or-later

// Erases the least reliable bits and tries a fixed list of error patterns in the rest: Dorsch's
// algorithm, as in section 4 of Greenberger, "Approximate Maximum Likelihood Decoding of Block
// Codes".
//
// Sorted magnitudes rise about linearly, so the list goes by the sum of the flipped bits' ranks,
// the paper's error pattern index, and is the same for every word.

#include "block/approximate/approximate.h"
#include "block/basis/basis_decoder.h"

#include <algorithm>

namespace gr::mldecode::block {
namespace {

constexpr std::int64_t default_patterns = 10'000;
// For work_meter: a pattern with 128 checks.
constexpr double unit_time = 100;

class dorsch final : public basis_decoder
{
public:
    dorsch(const code_tables& code, std::optional<std::int64_t> max_work)
        : basis_decoder(code, {max_work.value_or(unlimited), unit_time}),
          patterns_(max_work.value_or(default_patterns))
    {
    }

private:
    static constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

    bool search(const received_word&) override
    {
        const int k = code_.k;
        const int highest_index = k * code_.checks + least_sum(k);
        for (int index = 0; index <= highest_index; ++index)
            for (int errors = 0; errors <= k; ++errors) {
                // The basis takes the ranks from `checks` up.
                const int sum = index - errors * code_.checks;
                if (sum < least_sum(errors))
                    break;
                if (!place(errors, sum, k)) {
                    cut_short_ = false; // max_work is the length of the list, which always ends
                    return k < 63 && meter_.steps() == std::int64_t{1} << k;
                }
            }
        return true;
    }

    static int least_sum(int errors) { return errors * (errors - 1) / 2; }

    // Tries all sets of `errors` bits of the basis below `end` whose places in it add up to `sum`.
    bool place(int errors, int sum, int end)
    {
        if (errors == 0)
            return sum != 0 || (try_pattern() && meter_.steps() < patterns_);
        const int lowest = (sum + least_sum(errors) + errors - 1) / errors;
        const int highest = std::min(end - 1, sum - least_sum(errors - 1));
        for (int bit = lowest; bit <= highest; ++bit) {
            pattern_.push(basis_.ranks()[bit]);
            if (!place(errors - 1, sum - bit, bit))
                return false;
            pattern_.pop();
        }
        return true;
    }

    std::int64_t patterns_;
};

} // namespace

decoder_pointer make_dorsch(const code_tables& code, const block_options& options)
{
    return std::make_unique<dorsch>(code, options.max_work);
}

} // namespace gr::mldecode::block
