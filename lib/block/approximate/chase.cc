// SPDX-License-Identifier: GPL-3.0-or-later

// Adds masks to the least reliable hard decisions, and decodes each result algebraically: Chase's
// algorithm, as in section 3 of Greenberger, "Approximate Maximum Likelihood Decoding of Block
// Codes".
//
// The masks are a linear code: every pattern on a few bits, or the Golay words on 23 bits, one of
// which leaves at most three errors among them.

#include "block/approximate/algebraic.h"
#include "block/approximate/approximate.h"
#include "block/basis/basis_decoder.h"
#include "common/choice.h"
#include "common/interruption.h"

#include <algorithm>
#include <stdexcept>

namespace gr::mldecode::block {
namespace {

constexpr limb golay_polynomial = 0xC75;
constexpr int golay_length = 23;
constexpr int golay_dimension = 12;

// Times for work_meter: a mask on the (128,64) code, and a term at a position of Chien's search.
constexpr double unit_time = 2500;
constexpr double term_time = 1.8;

// The masks are the sums of these, which have a bit for each rank.
std::vector<limb> mask_generators(const code_tables& code, const block_options& options)
{
    const bool golay = choose<bool>("patterns", options.patterns.value_or("least-reliable"),
                                    {{"least-reliable", false}, {"golay", true}});
    if (golay && options.positions)
        throw std::invalid_argument("positions is for patterns 'least-reliable', not 'golay'");
    if (golay && code.n < golay_length)
        throw std::invalid_argument("patterns 'golay' needs a length of 23 or more, not " +
                                    std::to_string(code.n) + "; use 'least-reliable'");
    const int positions = options.positions.value_or(std::clamp(code.min_distance / 2, 1, 12));
    std::vector<limb> generators(golay ? golay_dimension : std::min(positions, code.n));
    for (std::size_t shift = 0; shift < generators.size(); ++shift)
        generators[shift] = (golay ? golay_polynomial : 1) << shift;
    return generators;
}

class chase final : public basis_decoder
{
public:
    chase(const code_tables& code, const block_options& options)
        : basis_decoder(code, {options.max_work.value_or(1 << 20), unit_time}),
          generators_(mask_generators(code, options)), algebraic_(make_algebraic_decoder(code)),
          rank_of_(code.n)
    {
    }

private:
    bool search(const received_word& word) override
    {
        algebraic_->clear();
        for (int rank = 0; rank < code_.n; ++rank) {
            rank_of_[basis_.position(rank)] = rank;
            if (word.hard[basis_.position(rank)])
                algebraic_->flip(basis_.position(rank));
        }
        const std::int64_t masks = std::int64_t{1} << generators_.size();
        for (limb mask = 0;;) {
            meter_.add(1, term_time * code_.bch_errors * code_.n);
            stop_if_interrupted(meter_.steps());
            if (algebraic_->locate_errors(errors_) && offer(mask) && best_.passes_stopping_test())
                return true;
            if (meter_.steps() == masks)
                return false;
            cut_short_ = meter_.is_spent();
            if (cut_short_)
                return false;
            const limb change = generators_[__builtin_ctzll(meter_.steps())]; // a Gray code
            mask ^= change;
            for_each_one(&change, 1, [&](int rank) { algebraic_->flip(basis_.position(rank)); });
        }
    }

    bool offer(limb mask)
    {
        packed_bits flipped{mask};
        for (const int position : errors_)
            flip_bit(flipped.data(), rank_of_[position]);
        flipped_ranks_.clear();
        for_each_one(flipped.data(), limbs_for(code_.n),
                     [&](int rank) { flipped_ranks_.push_back(rank); });
        return best_.offer(flipped_ranks_);
    }

    std::vector<limb> generators_;
    std::unique_ptr<algebraic_decoder> algebraic_;
    std::vector<int> rank_of_;
    std::vector<int> errors_;
    std::vector<int> flipped_ranks_;
};

} // namespace

std::string chase_obstacle(const code_tables& code)
{
    return has_algebraic_decoder(code) ? ""
                                       : "there is an algebraic decoder only for a named BCH code, "
                                         "or one with at most 24 parity bits";
}

decoder_pointer make_chase(const code_tables& code, const block_options& options)
{
    return std::make_unique<chase>(code, options);
}

} // namespace gr::mldecode::block
