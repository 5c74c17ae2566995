// SPDX-License-Identifier: GPL-3.0-or-later

// Erases the bits under each of a set of masks, and rebuilds them from the rest, in which a few
// errors may be left exposed (Greenberger, "Approximate Maximum Likelihood Decoding of Block
// Codes", sections 5 to 7).
//
// A mask that erases fewer than n - k bits leaves checks that involve exposed bits only. Only the
// error patterns that explain this partial syndrome are tried: that is section 7's hybrid.

#include "block/approximate/approximate.h"
#include "block/approximate/mask_design.h"
#include "block/basis/basis_decoder.h"
#include "common/interruption.h"

#include <algorithm>

namespace gr::mldecode::block {
namespace {

constexpr int most_spare_checks = 16;
// Erased bits that the checks cannot determine take all their values, up to this many of them.
constexpr std::size_t most_free_bits = 6;

// Times for work_meter. The free time covers the paper's thousand masks on its (128,64) code.
constexpr double unit_time = 100;
constexpr double free_time = 5e6;
constexpr double set_time = 10;
constexpr double limb_time = 0.3; // in a row operation
constexpr double bit_time = 1.5;

class erasure_masks final : public basis_decoder
{
public:
    erasure_masks(const code_tables& code, const block_options& options, int masks, int errors,
                  int redundancy)
        : basis_decoder(code, {options.max_work.value_or(10'000'000), unit_time, free_time}),
          mask_count_(masks), errors_(errors),
          masks_(design_masks(code.n, code.k, std::max(0, code.checks - redundancy), masks)),
          in_basis_(code.n)
    {
    }

private:
    struct exposed_bit {
        int rank;
        std::uint32_t column; // in the spare checks
        int previous_alike;   // the exposed bit before it with the same column, or -1
    };

    bool search(const received_word&) override
    {
        std::fill(in_basis_.begin(), in_basis_.end(), 0);
        for (const int rank : basis_.ranks())
            in_basis_[rank] = 1;
        for (int mask = 0; mask < mask_count_; ++mask) {
            cut_short_ = meter_.is_spent();
            if (cut_short_)
                break;
            stop_if_interrupted(mask);
            const std::int64_t steps_before = meter_.steps();
            erase(masks_[mask]);
            list_exposed_bits(masks_[mask]);
            pattern_.clear();
            const std::uint32_t syndrome = spare_column(basis_.syndrome_rank());
            for (int errors = 0; errors <= errors_; ++errors)
                if (!explain(syndrome, errors, 0))
                    return false;
            // A mask that gave no candidate took time too.
            meter_.add(meter_.steps() == steps_before, 2 * bit_time * code_.n);
        }
        return false;
    }

    // Moves from the last mask's reduced matrix to this one's, by one exchange for each new
    // erasure.
    void erase(const limb* mask)
    {
        spare_checks_.clear();
        for (int check = 0; check < code_.checks; ++check)
            if (!has_bit(mask, basis_.own_rank(check)))
                spare_checks_.push_back(check);
        free_ranks_.clear();
        for_each_one(mask, masks_.limbs(), [&](int rank) {
            if (!in_basis_[rank])
                return;
            const auto spare =
                std::find_if(spare_checks_.begin(), spare_checks_.end(),
                             [&](int check) { return basis_.involves(check, rank); });
            if (spare == spare_checks_.end()) {
                if (free_ranks_.size() < most_free_bits)
                    free_ranks_.push_back(rank);
                return;
            }
            in_basis_[basis_.own_rank(*spare)] = 1;
            in_basis_[rank] = 0;
            basis_.exchange(*spare, rank);
            meter_.add(0, limb_time * basis_.limbs() * code_.n);
            spare_checks_.erase(spare);
        });
        spare_checks_.resize(std::min<std::size_t>(spare_checks_.size(), most_spare_checks));
    }

    std::uint32_t spare_column(int rank) const
    {
        std::uint32_t column = 0;
        for (const int check : spare_checks_)
            column = 2 * column + basis_.involves(check, rank);
        return column;
    }

    // Files the exposed bits by their column, as in the paper's table 7-1.
    void list_exposed_bits(const limb* mask)
    {
        exposed_.clear();
        if (errors_ == 0)
            return;
        last_with_column_.assign(std::size_t{1} << spare_checks_.size(), -1);
        meter_.add(0, bit_time * static_cast<double>(code_.k * spare_checks_.size()) +
                          limb_time * static_cast<double>(last_with_column_.size()));
        for (int rank = 0; rank < code_.n; ++rank)
            if (!has_bit(mask, rank)) {
                const std::uint32_t column = spare_column(rank);
                exposed_.push_back({rank, column, last_with_column_[column]});
                last_with_column_[column] = static_cast<int>(exposed_.size()) - 1;
            }
    }

    // Tries each set of `errors` exposed bits from `first` on whose columns add up to `syndrome`.
    bool explain(std::uint32_t syndrome, int errors, int first)
    {
        if (errors == 0)
            return syndrome != 0 || try_free_bits(0);
        if (errors == 1) {
            for (int bit = last_with_column_[syndrome]; bit >= first;
                 bit = exposed_[bit].previous_alike)
                if (!with_error(bit, syndrome, errors))
                    return false;
            return true;
        }
        for (int bit = first; bit < static_cast<int>(exposed_.size()); ++bit)
            if (!with_error(bit, syndrome, errors))
                return false;
        return true;
    }

    bool with_error(int bit, std::uint32_t syndrome, int errors)
    {
        // An error in a check's own bit needs no flip: the failing check makes it.
        const exposed_bit& wrong = exposed_[bit];
        stop_if_interrupted(sets_tried_++);
        meter_.add(0, set_time + basis_.limbs());
        cut_short_ = meter_.is_spent();
        if (cut_short_)
            return false;
        if (in_basis_[wrong.rank])
            pattern_.push(wrong.rank);
        const bool going_on = explain(syndrome ^ wrong.column, errors - 1, bit + 1);
        if (in_basis_[wrong.rank])
            pattern_.pop();
        return going_on;
    }

    bool try_free_bits(std::size_t first)
    {
        bool going_on = try_pattern();
        for (std::size_t bit = first; going_on && bit < free_ranks_.size(); ++bit) {
            pattern_.push(free_ranks_[bit]);
            going_on = try_free_bits(bit + 1);
            pattern_.pop();
        }
        return going_on;
    }

    int mask_count_;
    int errors_;
    bit_matrix masks_;
    std::vector<std::uint8_t> in_basis_; // by rank
    std::vector<int> spare_checks_;      // those that involve no erased bit
    std::vector<int> free_ranks_;
    std::vector<exposed_bit> exposed_;
    std::vector<int> last_with_column_;
    std::int64_t sets_tried_ = 0;
};

} // namespace

decoder_pointer make_erasure_masks(const code_tables& code, const block_options& options)
{
    // Section 6 finds these about equally good on the (128,64) code.
    constexpr int masks_by_errors[] = {1000, 50, 6, 2, 1};
    const int errors = options.errors.value_or(0);
    return std::make_unique<erasure_masks>(
        code, options, options.masks.value_or(masks_by_errors[errors]), errors, 0);
}

decoder_pointer make_partial_syndrome(const code_tables& code, const block_options& options)
{
    // The defaults are those of section 7.4. A short code has fewer checks to spare.
    return std::make_unique<erasure_masks>(
        code, options, options.masks.value_or(20), options.errors.value_or(2),
        options.redundancy.value_or(std::min(6, code.checks / 4)));
}

} // namespace gr::mldecode::block
