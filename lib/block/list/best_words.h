// SPDX-License-Identifier: GPL-3.0-or-later

// The most likely codewords found so far. A word that is offered twice is kept once.
#pragma once

#include "block/basis/reliable_basis.h"
#include "block/code/word_lister.h"

#include <set>
#include <utility>

namespace gr::mldecode::block {

class best_words
{
public:
    best_words(const code_tables& code, const reliable_basis& basis);

    void clear(std::size_t size);

    // A codeword must have a lower metric than this to get in.
    double limit() const { return limit_; }

    // Offers the codeword that contradicts just these ranks of the basis.
    void offer(packed_bits flipped);
    // What that takes, in the unit of max_work.
    std::int64_t work_per_offer() const { return 400 + 3 * code_.n; }

    // The most likely first, until `visit` returns true.
    void visit_each(const received_word& word, const word_visitor& visit);

private:
    const code_tables& code_;
    const reliable_basis& basis_;
    std::size_t size_ = 0;
    double limit_ = infinite_metric;
    std::set<std::pair<double, packed_bits>> words_; // each metric, and all the flipped ranks
    std::vector<std::uint8_t> codeword_;
};

} // namespace gr::mldecode::block
