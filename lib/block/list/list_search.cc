// SPDX-License-Identifier: GPL-3.0-or-later

// Fills the list by box-and-match, with ever more halves, until a proof comes within reach.
//
// The proof tries every pattern of flips in the reliable basis whose own metric is below that of
// the list's last word. It makes the list exact. For a long code it stays out of reach, and the
// list is then the best that the last match found.

#include "block/list/list_search.h"

#include "block/basis/basis_decoder.h"
#include "block/basis/kernels.h"
#include "block/list/box_and_match.h"
#include "common/interruption.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mldecode::block {
namespace {

// These hold without a max_work. The benchmark's eBCH(128,64) list rows would show them wrong.
//
// The halves of the last match: at least this many, and this many for each word of the list. A code
// with over 64 bits of both kinds needs more, as the off-air FT8 words of the tests show.
constexpr std::int64_t default_halves = 1 << 15;
constexpr std::int64_t halves_of_long_code = 1 << 17;
constexpr std::int64_t halves_per_word = 128;
// What a proof may take beyond that. A code this small is always proven.
constexpr std::int64_t default_proof_work = 20'000'000;
constexpr int most_enumerated_bits = 20;

// Each match sets the limit that spares the next one most of its offers.
constexpr std::int64_t growth = 8;
constexpr std::int64_t fewest_halves = 64;
// A match finds a word once for each way to halve its flips, and others that it then drops.
constexpr std::int64_t offers_per_word = 8;

class list_search final : public word_lister
{
public:
    list_search(const code_tables& code, std::optional<std::int64_t> max_work)
        : code_(code), max_work_(max_work), work_per_pattern_(24 + code.checks), basis_(code),
          pattern_(code, basis_), best_(code, basis_), matcher_(code, basis_, best_),
          metrics_(code.k)
    {
    }

    verdict list(const received_word& word, int size, list_length length,
                 const word_visitor& visit) override
    {
        verdict outcome = find(word, size);
        if (length == list_length::whole && best_.limit() == infinite_metric && !outcome.certified)
            outcome.work += fill_up(size);
        best_.visit_each(word, visit);
        return outcome;
    }

private:
    static constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

    verdict find(const received_word& word, int size)
    {
        basis_.build(word, true);
        for (int index = 0; index < code_.k; ++index)
            metrics_[index] = basis_.reliability(basis_.ranks()[index]);
        best_.clear(size);
        best_.offer({});

        // The earlier matches and the offers take up to a third of the work.
        constexpr std::int64_t work_per_half = box_and_match::work_per_half * 3 / 2;
        const std::int64_t least =
            std::min(code_.k, code_.checks) > 64 ? halves_of_long_code : default_halves;
        const std::int64_t usual =
            std::min(box_and_match::most_halves, std::max(least, halves_per_word * size));
        const std::int64_t halves =
            max_work_ ? std::min(box_and_match::most_halves, *max_work_ / work_per_half) : usual;
        const std::int64_t allowed = max_work_.value_or(
            code_.k <= most_enumerated_bits ? unlimited
                                            : 2 * halves * work_per_half + default_proof_work);
        budget_ = allowed;
        match_until_provable(halves, size);
        const bool proven = proof_work() <= static_cast<double>(budget_) && try_all_below(code_.k);
        return {allowed - budget_, proven,
                !proven && (halves < usual || code_.k <= most_enumerated_bits)};
    }

    void match_until_provable(std::int64_t last_halves, int size)
    {
        const std::int64_t offers = offers_per_word * size * best_.work_per_offer();
        std::int64_t divisor = 1;
        while (last_halves / (divisor * growth) >= fewest_halves)
            divisor *= growth;
        for (; divisor > 0; divisor /= growth) {
            const std::int64_t affordable =
                std::max(budget_ - offers, budget_ / 4) / box_and_match::work_per_half;
            const std::int64_t halves = std::min(last_halves / divisor, affordable);
            const double work = 2.0 * static_cast<double>(halves * box_and_match::work_per_half);
            const double proof = proof_work();
            const double spare = static_cast<double>(budget_) - proof;
            // A proof comes first if it is quicker than the match, or could not follow it.
            if (halves < 2 || (spare >= 0 && (proof < work || spare < work)))
                return;
            matcher_.run(static_cast<int>(halves), budget_);
        }
    }

    // An estimate.
    double proof_work() const
    {
        double patterns = std::ldexp(1.0, std::min(code_.k, 100));
        if (best_.limit() == 0) {
            patterns = 0;
        } else if (best_.limit() < infinite_metric) {
            std::array<double, census_bins> sets{};
            count_subsets(metrics_.data(), code_.k, (census_bins - 1) / best_.limit(), sets.data());
            patterns = std::accumulate(sets.begin(), sets.end(), 0.0);
        }
        return patterns * static_cast<double>(work_per_pattern_);
    }

    // Makes the list whole from the least reliable bits, whatever max_work says. Returns the work.
    std::int64_t fill_up(int size)
    {
        budget_ = unlimited;
        try_all_below(std::min(code_.k, std::ilogb(size) + 1));
        return unlimited - budget_;
    }

    // Tries all patterns below this index of the basis. False if the budget ran out.
    bool try_all_below(int end)
    {
        pattern_.clear();
        return extend(end, 0);
    }

    bool extend(int end, double metric)
    {
        for (int index = 0; index < end && metric + metrics_[index] < best_.limit(); ++index) {
            pattern_.push(basis_.ranks()[index]);
            if (!try_pattern() || !extend(index, metric + metrics_[index]))
                return false;
            pattern_.pop();
        }
        return true;
    }

    bool try_pattern()
    {
        stop_if_interrupted(tried_++);
        const bool gets_in = pattern_.metric(best_.limit()) < best_.limit();
        const std::int64_t work = work_per_pattern_ + (gets_in ? best_.work_per_offer() : 0);
        if (work > budget_)
            return false;
        budget_ -= work;
        if (gets_in) {
            packed_bits flipped{};
            for (int index = 0; index < pattern_.size(); ++index)
                flip_bit(flipped.data(), pattern_.rank(index));
            best_.offer(flipped);
        }
        return true;
    }

    const code_tables& code_;
    const std::optional<std::int64_t> max_work_;
    const std::int64_t work_per_pattern_;
    reliable_basis basis_;
    flip_pattern pattern_;
    best_words best_;
    box_and_match matcher_;
    std::vector<float> metrics_; // of the basis bits, ascending
    std::int64_t budget_ = 0;
    std::int64_t tried_ = 0;
};

} // namespace

lister_pointer make_list_search(const code_tables& code, const block_options& options)
{
    return std::make_unique<list_search>(code, options.max_work);
}

} // namespace gr::mldecode::block
