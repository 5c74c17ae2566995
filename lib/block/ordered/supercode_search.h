// SPDX-License-Identifier: GPL-3.0-or-later

// The deep end of "auto": a few walks through a supercode, in place of the higher orders.
//
// Short walks come first, since a better word shortens the rest. What the longest walk misses has
// many flips in the basis, and so must have next to none among the checks. One more short walk, in
// a basis that trusts those checks more, finds most such words.
#pragma once

#include "block/ordered/supercode_walk.h"

namespace gr::mldecode::block {

class supercode_search
{
public:
    // `patterns` counts those of `basis`.
    supercode_search(const code_tables& code, const reliable_basis& basis, const census& patterns,
                     best_word& best, work_meter& meter, triage& candidates);

    double expected_work(double reach, std::int64_t budget) const
    {
        return walk_.plan(plain_, reach, budget).work;
    }

    // Goes as far as `wanted` says for the best word so far, and takes its work out of `budget`.
    // Returns a metric below which no codeword is better than the best word.
    double run(const received_word& word, const std::function<double()>& wanted,
               std::int64_t& budget);

private:
    void walk_tilted(const received_word& word, const walk_plan& longest, std::int64_t& budget);

    const code_tables& code_;
    const best_word& best_;
    guide plain_;
    supercode_walk walk_;

    received_word tilted_word_;
    reliable_basis tilted_basis_;
    census tilted_patterns_;
    guide tilted_;
    std::vector<float> tilted_metrics_;
    std::vector<int> rank_by_position_;
};

} // namespace gr::mldecode::block
