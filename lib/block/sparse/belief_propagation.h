// SPDX-License-Identifier: GPL-3.0-or-later

// The sum-product algorithm on a code's sparse checks, with a layered schedule: each check sees the
// messages of those before it, which about halves the iterations.
#pragma once

#include "block/code/word_decoder.h"

namespace gr::mldecode::block {

// False if the code has no sparse checks, or they are too dense or have too many short cycles.
bool suits_belief_propagation(const code_tables& code);

class belief_propagation
{
public:
    explicit belief_propagation(const code_tables& code);

    void start(const received_word& word);
    void iterate();

    // Writes the hard decisions on the a posteriori LLRs. True if they are a codeword.
    bool decide(std::uint8_t* bits) const;

    // Adds to each sum a multiple of that bit's a posteriori LLR, which is positive for 1.
    void add_llrs_to(std::vector<float>& sums) const;

    int edges() const { return static_cast<int>(messages_.size()); }

private:
    const code_tables& code_;
    // These two are likelihood ratios, of 1 to 0.
    std::vector<double> posteriors_; // by position
    std::vector<double> messages_;   // from each check to each of its bits
};

} // namespace gr::mldecode::block
