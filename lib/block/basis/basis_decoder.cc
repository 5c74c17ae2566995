// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/basis/basis_decoder.h"
#include "common/interruption.h"

#include <algorithm>

namespace gr::mldecode::block {

flip_pattern::flip_pattern(const code_tables& code, const reliable_basis& basis)
    : basis_(basis), ranks_(code.n), metrics_(code.n + 1), failed_(code.n + 1, code.checks)
{
}

void flip_pattern::clear()
{
    size_ = 0;
    for (int index = 0; index < basis_.limbs(); ++index)
        failed_[0][index] = basis_.plane(index)[basis_.syndrome_rank()];
}

void flip_pattern::push(int rank)
{
    for (int index = 0; index < basis_.limbs(); ++index)
        failed_[size_ + 1][index] = failed_[size_][index] ^ basis_.plane(index)[rank];
    metrics_[size_ + 1] = metrics_[size_] + basis_.reliability(rank);
    ranks_[size_++] = rank;
}

double flip_pattern::metric(double limit) const
{
    double metric = metrics_[size_];
    for (int index = 0; index < basis_.limbs(); ++index) {
        const float* check_metrics = basis_.check_metrics() + 64 * index;
        for (limb rest = failed_checks()[index]; rest && metric < limit; rest &= rest - 1)
            metric += check_metrics[__builtin_ctzll(rest)];
    }
    return metric;
}

best_word::best_word(const code_tables& code, const reliable_basis& basis)
    : code_(code), basis_(basis), flipped_(code.n)
{
}

bool best_word::offer(const flip_pattern& pattern)
{
    const double metric = pattern.metric(metric_);
    if (metric >= metric_)
        return false;
    metric_ = metric;
    mark(false);
    ranks_.clear();
    for (int index = 0; index < pattern.size(); ++index)
        ranks_.push_back(pattern.rank(index));
    for_each_one(pattern.failed_checks(), basis_.limbs(),
                 [&](int check) { ranks_.push_back(basis_.own_rank(check)); });
    mark(true);
    return true;
}

bool best_word::offer(const std::vector<int>& flipped_ranks)
{
    double metric = 0;
    for (const int rank : flipped_ranks)
        metric += basis_.reliability(rank);
    if (metric >= metric_)
        return false;
    metric_ = metric;
    mark(false);
    ranks_ = flipped_ranks;
    mark(true);
    return true;
}

void best_word::mark(bool flipped)
{
    for (const int rank : ranks_)
        flipped_[rank] = flipped;
}

// Another codeword differs from this one in at least min_distance bits. At best it gives up all of
// this one's flips, and makes the rest of the distance from the least reliable other bits.
bool best_word::passes_stopping_test() const
{
    int missing = code_.min_distance - static_cast<int>(ranks_.size());
    double competing_metric = 0;
    for (int rank = 0; missing > 0; ++rank) {
        const int unflipped = 1 - flipped_[rank];
        competing_metric += basis_.reliability(rank) * static_cast<float>(unflipped);
        missing -= unflipped;
    }
    return competing_metric >= metric_;
}

basis_decoder::basis_decoder(const code_tables& code, const work_meter& meter,
                             std::int64_t least_work)
    : word_decoder(code), basis_(code), pattern_(code, basis_), best_(code, basis_), meter_(meter),
      least_work_(least_work)
{
}

bool basis_decoder::try_pattern()
{
    meter_.add(1, metric_time(code_));
    stop_if_interrupted(meter_.steps());
    cut_short_ = meter_.is_spent();
    return !(best_.offer(pattern_) && best_.passes_stopping_test()) && !cut_short_;
}

verdict basis_decoder::find(const received_word& word, std::uint8_t* codeword)
{
    return run(word, codeword, false);
}

verdict basis_decoder::find_within(const received_word& word, std::uint8_t* codeword,
                                   std::int64_t max_work)
{
    meter_.set_max_work(max_work);
    return run(word, codeword, false);
}

verdict basis_decoder::improve(const received_word& word, std::uint8_t* codeword,
                               std::int64_t max_work)
{
    meter_.set_max_work(max_work);
    return run(word, codeword, true);
}

verdict basis_decoder::run(const received_word& word, std::uint8_t* codeword, bool is_given)
{
    if (!basis_.build(word)) {
        std::copy(word.hard.begin(), word.hard.end(), codeword);
        return {least_work_, true};
    }
    meter_.start();
    cut_short_ = false;
    pattern_.clear();
    best_.clear();
    if (is_given) {
        given_ranks_.clear();
        for (int rank = 0; rank < code_.n; ++rank)
            if (codeword[basis_.position(rank)] != word.hard[basis_.position(rank)])
                given_ranks_.push_back(rank);
        best_.offer(given_ranks_);
    }
    const bool proven = search(word);
    if (best_.metric() == infinite_metric) {
        // An algorithm that found no candidate still owes a codeword.
        pattern_.clear();
        best_.offer(pattern_);
    }
    std::copy(word.hard.begin(), word.hard.end(), codeword);
    for (const int rank : best_.flipped_ranks())
        codeword[basis_.position(rank)] ^= 1;
    const bool certified = proven || best_.passes_stopping_test();
    return {meter_.work(), certified, cut_short_ && !certified};
}

} // namespace gr::mldecode::block
