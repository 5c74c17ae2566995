// SPDX-License-Identifier: GPL-3.0-or-later

// Node synchronisation: finds and follows the symbol offset, the puncturing phase and the carrier's
// phase. A hypothesis is one choice of all three.
//
// The stream is decoded under the hypothesis that is held, and while that explains it, nothing else
// runs. Where it does not, the parity screen names the few others that are worth decoding, over the
// window and its look-ahead. Each gives runs of slices whose LLR speaks for a signal. The best
// chain of runs, with a price on each change, then tells where each hypothesis holds. A change
// falls midway through the gap between two runs, so before the first bit of a burst.
#pragma once

#include "conv/node_sync/parity_screen.h"
#include "conv/symbols/path_fit.h"

namespace gr::mldecode::conv {

class node_synchroniser
{
public:
    struct change {
        step bit;
        const hypothesis* how;
    };

    explicit node_synchroniser(const settings& options);

    // Windows come in order, and `soft` reaches over the look-ahead of the last, or to the end of
    // the stream. Appends the changes. For each window, `previews` gets the LLR that is known
    // to follow it.
    void decode(const soft_view& soft, step_range steps, std::uint8_t* bits, window_report* reports,
                int* previews, std::vector<change>& changes);

    void reset();
    const hypothesis& held() const { return hypotheses_[held_]; }

private:
    // One hypothesis's answer for a window and its look-ahead.
    struct reading {
        std::size_t tried = 0;
        std::vector<std::uint8_t> bits;
        std::vector<int> llr;
        bool certified = true;
    };

    // From this step of the window on, this reading holds.
    struct stretch {
        step first;
        std::size_t reading;
    };

    // In slices: where a reading is better than none.
    struct run {
        step first;
        step end;
        std::size_t reading;
    };

    node_synchroniser(const settings& options, const std::optional<parity_relations>& relations);

    bool is_doubtful(const window_report& report, step_range window) const;
    // Returns the preview.
    int reconsider(const soft_view& soft, step_range window, std::uint8_t* bits,
                   window_report& report, std::vector<change>& changes);
    std::vector<std::size_t> worth_reading(step_range window, bool is_eager) const;
    std::int64_t read(const soft_view& soft, step_range steps, reading& into);
    std::vector<run> best_runs(bool opens_stream) const;
    std::vector<stretch> stretches_of(const std::vector<run>& runs, const soft_view& soft,
                                      step_range seen);
    step best_place(const soft_view& soft, step_range seen, step near, const reading& before,
                    const reading& after);

    settings options_;
    // The standard deviation of a slice's LLR, for a signal and for noise alike.
    int deviation_;
    int price_of_change_;
    std::vector<hypothesis> hypotheses_;
    parity_screen screen_;
    hypothesis_view view_;
    std::unique_ptr<window_algorithm> decoder_;
    std::unique_ptr<window_algorithm> trial_decoder_;
    step trial_window_;

    std::size_t held_ = 0;
    // Slices since the held hypothesis last explained the stream.
    step quiet_ = 0;
    std::vector<reading> readings_;
};

} // namespace gr::mldecode::conv
