// SPDX-License-Identifier: GPL-3.0-or-later

// Says which patterns have no real chance: those that beat the best word only if their parity bits
// have a far lower metric than random ones. A margin is a parity metric too low to hope for.
#pragma once

#include "block/basis/reliable_basis.h"
#include "block/ordered/census.h"

namespace gr::mldecode::block {

class chances
{
public:
    chances(const code_tables& code, const reliable_basis& basis);

    // Call this for a word before the rest, with the metric of its best codeword so far.
    void load(double best_metric);

    double margin_in_basis() const;

    // This is wider the more the word looks like noise, since no answer to noise is right. It goes
    // by the magnitudes, and by how well the best word fits them.
    double margin_in_supercode(double best_metric) const;

private:
    bool has_light_words() const;
    void weigh_magnitudes();

    const code_tables& code_;
    const reliable_basis& basis_;
    double deviation_;     // of a word's steadiness, on noise
    double signal_excess_; // that of the weakest useful signal over noise, in deviations

    census parities_;
    double trust_ = 1;
    double excess_ = 0;
    double norm_ = 0; // the root of n times the word's energy
};

} // namespace gr::mldecode::block
