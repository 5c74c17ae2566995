// SPDX-License-Identifier: GPL-3.0-or-later

// Tells whether a stream is a signal of the code, by Page's cumulative sums (CUSUM) of the LLR
// that signal_llr.h defines.
#pragma once

#include "conv/plan/plan.h"

namespace gr::mldecode::conv {

class lock_detector
{
public:
    explicit lock_detector(const settings& options);

    // Takes the next window, and appends the steps at which the lock changes. They lie inside it,
    // since earlier bits are gone. `preview` is the LLR that is known to follow.
    void update(const soft_view& soft, step_range window, const window_report& report, int preview,
                std::vector<step>& changes);

    // Nothing speaks for a change.
    bool is_firm() const { return doubt_ == 0; }
    void reset();

private:
    bool is_stuck(const soft_view& soft, step_range window) const;
    bool repeats(const soft_view& soft, step_range steps) const;

    conv_code code_;
    int llr_to_lock_;
    bool locked_ = false;
    // The LLR for a change, since it last was none.
    int doubt_ = 0;
};

} // namespace gr::mldecode::conv
