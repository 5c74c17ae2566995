// SPDX-License-Identifier: GPL-3.0-or-later

// Finds each bit's probability by a sum over the dual code: Hartmann and Rudolph's rule, in the
// iterative form of section 2 of Greenberger, "Approximate Maximum Likelihood Decoding of Block
// Codes".
//
// Each iteration doubles the sum with the check of the next most reliable parity bit. The bits that
// come out surest are then re-encoded, so that the answer is a codeword.

#include "block/approximate/approximate.h"
#include "block/basis/basis_decoder.h"
#include "common/interruption.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::block {
namespace {

// The sum cancels nearly to nothing if a wrong bit is too sure, and it divides by each bit's bias.
constexpr double largest_llr = 14;
constexpr double smallest_llr = 1e-9;
// With no noise variance given, the word is taken to have this Eb/N0: 3 dB.
constexpr double assumed_ebn0 = 2;

// A term takes a unit of work for each 128 bits.
std::int64_t work_per_term(const code_tables& code)
{
    return (code.n + 127) / 128;
}

std::int64_t max_work_of(const code_tables& code, const block_options& options)
{
    return options.max_work.value_or(work_per_term(code) << (options.iterations ? 24 : 16));
}

class hartmann_rudolph final : public basis_decoder
{
public:
    hartmann_rudolph(const code_tables& code, const block_options& options)
        : basis_decoder(code, {max_work_of(code, options), 1}),
          iterations_(
              std::min({options.iterations.value_or(code.checks), code.checks,
                        63 - __builtin_clzll(meter_.max_work() / work_per_term(code) | 1)})),
          noise_variance_(options.noise_variance), checks_(iterations_, code.n), bias_(code.n),
          with_bit_(code.n),
          estimate_{std::vector<float>(code.n), std::vector<std::uint8_t>(code.n)},
          estimate_basis_(code), estimate_pattern_(code, estimate_basis_)
    {
    }

private:
    bool search(const received_word& word) override
    {
        set_biases(word);
        load_checks();
        const double total = sum_over_dual_code();
        for (int position = 0; position < code_.n; ++position) {
            // The paper's Lambda: each term with this bit's factor added, or taken out.
            const double lambda = (total - with_bit_[position]) * bias_[position] +
                                  with_bit_[position] / bias_[position];
            estimate_.hard[position] = lambda < 0;
            estimate_.reliability[position] = log_odds(std::abs(lambda), std::abs(total));
        }
        offer_reencoded_estimate(word);
        return false;
    }

    // Orders the bits as |Lambda| does, but keeps the sure ones apart in a float.
    static float log_odds(double lambda, double total)
    {
        const double sureness = lambda < total ? lambda / total : 1;
        return static_cast<float>(std::atanh(std::min(sureness, 1 - 1e-15)));
    }

    // The paper's rho, as the probability of 0 less that of 1.
    void set_biases(const received_word& word)
    {
        const double scale = noise_variance_ ? 2 / *noise_variance_ : assumed_scale(word);
        for (int position = 0; position < code_.n; ++position) {
            const double llr =
                word.reliability[position] > 0 ? scale * word.reliability[position] : 0;
            const double bias = std::tanh(std::clamp(llr, smallest_llr, largest_llr) / 2);
            bias_[position] = word.hard[position] ? -bias : bias;
        }
    }

    double assumed_scale(const received_word& word) const
    {
        double power = 0;
        int measured = 0;
        for (const double magnitude : word.reliability)
            if (magnitude > 0 && magnitude < certain) {
                power += magnitude * magnitude;
                ++measured;
            }
        const double variance = code_.n / (2 * assumed_ebn0 * code_.k);
        const double amplitude = measured ? std::sqrt(power / measured / (1 + variance)) : 1;
        return 2 / (variance * amplitude);
    }

    void load_checks()
    {
        for (int iteration = 0; iteration < iterations_; ++iteration) {
            const int check = basis_.checks()[code_.checks - 1 - iteration];
            std::fill_n(checks_[iteration], checks_.limbs(), 0);
            for (int rank = 0; rank < code_.n; ++rank)
                if (basis_.involves(check, rank))
                    flip_bit(checks_[iteration], basis_.position(rank));
        }
    }

    // Sums the product of the biases over each dual codeword, in Gray-code order.
    double sum_over_dual_code()
    {
        std::fill(with_bit_.begin(), with_bit_.end(), 0);
        packed_bits dual_word{};
        double total = 1;
        meter_.add(work_per_term(code_) << iterations_, 0);
        for (std::int64_t term = 1; term < std::int64_t{1} << iterations_; ++term) {
            stop_if_interrupted(term);
            checks_.add_row_to(__builtin_ctzll(term), dual_word.data());
            double product = 1;
            for_each_one(dual_word.data(), checks_.limbs(),
                         [&](int bit) { product *= bias_[bit]; });
            for_each_one(dual_word.data(), checks_.limbs(),
                         [&](int bit) { with_bit_[bit] += product; });
            total += product;
        }
        return total;
    }

    void offer_reencoded_estimate(const received_word& word)
    {
        if (estimate_basis_.build(estimate_)) {
            estimate_pattern_.clear();
            for_each_one(
                estimate_pattern_.failed_checks(), estimate_basis_.limbs(), [&](int check) {
                    estimate_.hard[estimate_basis_.position(estimate_basis_.own_rank(check))] ^= 1;
                });
        }
        flipped_ranks_.clear();
        for (int rank = 0; rank < code_.n; ++rank)
            if (estimate_.hard[basis_.position(rank)] != word.hard[basis_.position(rank)])
                flipped_ranks_.push_back(rank);
        best_.offer(flipped_ranks_);
    }

    int iterations_;
    std::optional<double> noise_variance_;
    bit_matrix checks_; // by iteration and position
    std::vector<double> bias_;
    std::vector<double> with_bit_; // the sum of the terms whose dual codeword has this bit
    received_word estimate_;
    reliable_basis estimate_basis_;
    flip_pattern estimate_pattern_;
    std::vector<int> flipped_ranks_;
};

} // namespace

decoder_pointer make_hartmann_rudolph(const code_tables& code, const block_options& options)
{
    return std::make_unique<hartmann_rudolph>(code, options);
}

} // namespace gr::mldecode::block
