// SPDX-License-Identifier: GPL-3.0-or-later

// Decides which candidates are worth their full metric, which on a long code takes as long as
// filtering a thousand others.
//
// The filters see only the most reliable checks. While the best word is a poor one, they cannot
// prove that any candidate is worse. Triage then lowers their bar, until as few candidates pass as
// max_work pays for. The word that was sent fails few of those checks, so it still passes.
#pragma once

#include "block/basis/basis_decoder.h"

namespace gr::mldecode::block {

class triage
{
public:
    // Unless it `may_lower` the bar, it only counts the time.
    triage(const best_word& best, work_meter& meter, bool may_lower)
        : best_(best), meter_(meter), may_lower_(may_lower)
    {
    }

    void start()
    {
        bar_ = infinite_metric;
        time_at_bar_ = 0;
    }

    // The filters must pass every codeword with a lower metric.
    double bar() const { return std::min(bar_, best_.metric()); }
    bool has_hidden_nothing() const { return bar_ >= best_.metric(); }

    // Counts the time of a candidate that passed. True if the bar has fallen.
    bool spend(double time)
    {
        meter_.add(0, time);
        if (!may_lower_ || !meter_.is_slow())
            return false;
        time_at_bar_ += time;
        if (time_at_bar_ < share_at_each_bar * meter_.max_time())
            return false;
        time_at_bar_ = 0;
        bar_ = fall * bar();
        return true;
    }

private:
    // With 1,000 checks, 64 in the filter, the bar must fall to a twentieth. These get it there in
    // a third of max_work.
    static constexpr double fall = 0.87;
    static constexpr double share_at_each_bar = 1.0 / 64;

    const best_word& best_;
    work_meter& meter_;
    bool may_lower_;
    double bar_ = infinite_metric;
    double time_at_bar_ = 0;
};

} // namespace gr::mldecode::block
