// SPDX-License-Identifier: GPL-3.0-or-later

// Belief propagation, and for the words that it fails on, ordered-statistics searches of its output
// (Fossorier, "Iterative Reliability-Based Decoding of Low-Density Parity Check Codes").
//
// Where belief propagation fails, the wrong bits' LLRs swing from one iteration to the next. Their
// sums over several iterations are small, so a search that sorts by those finds few errors in its
// basis. The received word alone decides among the searches' answers.

#include "block/ordered/ordered_statistics.h"
#include "block/sparse/belief_propagation.h"
#include "block/sparse/sparse.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::block {
namespace {

// Up to either of these, the ordered search alone comes close to maximum likelihood.
constexpr int longest_searched_code = 192;
constexpr int most_searched_bits = 48;

// A search sorts by the LLRs' sums up to each of these iterations, from the one before.
constexpr std::array<int, 4> checkpoints = {3, 10, 30, 100};
// Each search has this share of max_work. On GNU Radio's codes at 1.25 dB, the first alone saves
// half the words that belief propagation loses, and all together two thirds. Eight times the work
// saves hardly any more. The benchmark's LDPC rows would show these wrong.
constexpr std::int64_t search_share = 128;
// An edge of the graph takes as long as this many of the search's candidates.
constexpr std::int64_t work_per_edge = 12;
// A proof is tried if it needs no more flips in the basis than this, and gets this much work. On
// GNU Radio's codes, that certifies about as many words as the ordered search does alone.
constexpr double most_flips_in_proof = 3.5;
constexpr std::int64_t work_for_proof = 300'000;

double metric_of(const std::uint8_t* codeword, const received_word& word)
{
    double metric = 0;
    for (std::size_t position = 0; position < word.hard.size(); ++position)
        metric += word.reliability[position] *
                  static_cast<float>(codeword[position] ^ word.hard[position]);
    return metric;
}

class ldpc_decoder final : public word_decoder
{
public:
    ldpc_decoder(const code_tables& code, const block_options& options)
        : word_decoder(code), exact_(options.exact.value_or(false)),
          max_work_(options.max_work.value_or(default_adaptive_work)), beliefs_(code),
          search_(make_ordered_search(code, false)),
          proof_(exact_ ? make_ordered_search(code, true) : nullptr),
          summed_{std::vector<float>(code.n), std::vector<std::uint8_t>(code.n)}, candidate_(code.n)
    {
    }

    std::size_t grain() const override { return 4; }

private:
    verdict find(const received_word& word, std::uint8_t* codeword) override
    {
        beliefs_.start(word);
        if (beliefs_.decide(codeword) && metric_of(codeword, word) == 0)
            return {1, true};
        work_ = 0;
        cut_short_ = false;
        const bool converged = propagate(codeword) && metric_of(codeword, word) < certain;
        if (!converged)
            search_sums(word, codeword);

        if (!exact_ && converged && !proof_is_cheap(word, codeword))
            return {work_, false};
        const std::int64_t wanted = exact_      ? max_work_
                                    : converged ? work_for_proof
                                                : max_work_ / search_share;
        const verdict last =
            (exact_ ? *proof_ : *search_).improve(word, codeword, affordable(wanted));
        return {std::min(work_ + last.work, max_work_), last.certified,
                !last.certified && (exact_ || cut_short_)};
    }

    // A search has at least one candidate.
    std::int64_t affordable(std::int64_t work) const
    {
        return std::max<std::int64_t>(1, std::min(work, max_work_ - work_));
    }

    // True if it has reached a codeword.
    bool propagate(std::uint8_t* codeword)
    {
        const std::int64_t work = work_per_edge * beliefs_.edges();
        int iteration = 0;
        for (stages_ = 0; stages_ < checkpoints.size();) {
            std::vector<float>& sums = sums_[stages_];
            sums.assign(code_.n, 0);
            for (const int first = iteration; iteration < checkpoints[stages_]; ++iteration) {
                if (work_ + work > max_work_) {
                    stages_ += iteration > first;
                    cut_short_ = true;
                    return false;
                }
                work_ += work;
                beliefs_.iterate();
                if (beliefs_.decide(codeword))
                    return true;
                beliefs_.add_llrs_to(sums);
            }
            ++stages_;
        }
        return false;
    }

    void search_sums(const received_word& word, std::uint8_t* codeword)
    {
        work_ += search_->find_within(word, codeword, 1).work;
        double least = metric_of(codeword, word);
        for (std::size_t stage = 0; stage < stages_; ++stage) {
            for (int position = 0; position < code_.n; ++position) {
                const bool is_certain = word.reliability[position] >= certain;
                const float sum = sums_[stage][position];
                summed_.reliability[position] = is_certain ? certain : std::abs(sum);
                summed_.hard[position] = is_certain ? word.hard[position] : sum > 0;
            }
            // Sorting and reducing takes as long as about n^2 candidates.
            work_ += std::int64_t{code_.n} * code_.n;
            if (work_ >= max_work_) {
                cut_short_ = true;
                return;
            }
            const std::int64_t work = affordable(max_work_ / search_share);
            work_ += search_->find_within(summed_, candidate_.data(), work).work;
            if (const double metric = metric_of(candidate_.data(), word); metric < least) {
                least = metric;
                std::copy(candidate_.begin(), candidate_.end(), codeword);
            }
        }
    }

    // The basis is about the k most reliable bits.
    bool proof_is_cheap(const received_word& word, const std::uint8_t* codeword) const
    {
        const double enough = metric_of(codeword, word) / most_flips_in_proof;
        return std::count_if(word.reliability.begin(), word.reliability.end(),
                             [&](float reliability) { return reliability >= enough; }) >= code_.k;
    }

    bool exact_;
    std::int64_t max_work_;
    belief_propagation beliefs_;
    std::unique_ptr<basis_decoder> search_;
    std::unique_ptr<basis_decoder> proof_; // for `exact`
    std::array<std::vector<float>, checkpoints.size()> sums_;
    std::size_t stages_ = 0; // how many of those this word has
    received_word summed_;
    std::vector<std::uint8_t> candidate_;
    std::int64_t work_ = 0;
    bool cut_short_ = false;
};

} // namespace

decoder_pointer make_ldpc_decoder(const code_tables& code, const block_options& options)
{
    if (code.n <= longest_searched_code || code.k <= most_searched_bits ||
        !suits_belief_propagation(code))
        return nullptr;
    return std::make_unique<ldpc_decoder>(code, options);
}

} // namespace gr::mldecode::block
