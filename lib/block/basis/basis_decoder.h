// SPDX-License-Identifier: GPL-3.0-or-later

// The frame of the algorithms that try candidates from a reliable basis and keep the best.
#pragma once

#include "block/basis/reliable_basis.h"
#include "block/code/work_meter.h"

namespace gr::mldecode::block {

// A stack of flipped bits, with the checks that then fail. Flipping the own bits of those checks
// too makes a codeword.
class flip_pattern
{
public:
    flip_pattern(const code_tables& code, const reliable_basis& basis);

    // Call this also after any change of the basis.
    void clear();
    void push(int rank);
    void pop() { --size_; }

    int size() const { return size_; }
    int rank(int index) const { return ranks_[index]; }
    const limb* failed_checks() const { return failed_[size_]; }

    double flips_metric() const { return metrics_[size_]; }
    // The metric of the codeword, or of enough of it to reach `limit`.
    double metric(double limit) const;

private:
    const reliable_basis& basis_;
    int size_ = 0;
    std::vector<int> ranks_;
    std::vector<double> metrics_; // by size
    bit_matrix failed_;           // by size
};

// The best codeword so far, as the ranks at which it differs from the hard decisions.
class best_word
{
public:
    best_word(const code_tables& code, const reliable_basis& basis);

    void clear() { metric_ = infinite_metric; }

    // Each returns true if it took the candidate, which must be strictly better.
    bool offer(const flip_pattern& pattern);
    bool offer(const std::vector<int>& flipped_ranks);

    double metric() const { return metric_; }
    const std::vector<int>& flipped_ranks() const { return ranks_; }
    bool flips(int rank) const { return flipped_[rank]; }

    // True if the minimum distance alone shows that no codeword is better.
    bool passes_stopping_test() const;

private:
    void mark(bool flipped);

    const code_tables& code_;
    const reliable_basis& basis_;
    double metric_ = infinite_metric;
    std::vector<int> ranks_;
    std::vector<std::uint8_t> flipped_;
};

// What it takes to add up a candidate's metric, as work_meter counts it.
inline double metric_time(const code_tables& code)
{
    return 20 + 0.6 * code.checks;
}

class basis_decoder : public word_decoder
{
public:
    // For a decoder that searches as one of its stages. Each sets max_work anew.
    verdict find_within(const received_word& word, std::uint8_t* codeword, std::int64_t max_work);
    // The same, but `codeword` holds one already, which the search has to beat.
    verdict improve(const received_word& word, std::uint8_t* codeword, std::int64_t max_work);

protected:
    // `least_work` is reported where the hard decisions are a codeword.
    basis_decoder(const code_tables& code, const work_meter& meter, std::int64_t least_work = 1);

    // Offers candidates to best_. Returns true if that has proved the best one the most likely.
    virtual bool search(const received_word& word) = 0;

    // Offers pattern_ as one step. False once the search should end.
    bool try_pattern();

    reliable_basis basis_;
    flip_pattern pattern_;
    best_word best_;
    work_meter meter_;
    bool cut_short_ = false; // a search sets this where it would have gone on with more work

private:
    verdict find(const received_word& word, std::uint8_t* codeword) final;
    verdict run(const received_word& word, std::uint8_t* codeword, bool is_given);

    std::int64_t least_work_;
    std::vector<int> given_ranks_;
};

} // namespace gr::mldecode::block
