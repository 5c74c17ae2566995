// SPDX-License-Identifier: GPL-3.0-or-later

// Estimates a stream's Es/N0 and channel error rate, by re-encoding samples of its bits.
//
// Re-encoding them all would take as long as decoding a clean signal. So each sample counts for the
// whole stretch that it stands for, and the samples lie closer where a signal begins or ends.
#pragma once

#include "conv/node_sync/node_synchroniser.h"
#include "conv/symbols/path_fit.h"

namespace gr::mldecode::conv {

class signal_meter
{
public:
    static constexpr step longest_sample = 512;

    // Decoded steps that are read under one hypothesis.
    struct stretch {
        const soft_view& soft;
        const hypothesis& how;
        step_range steps;
        const std::uint8_t* bits; // of these steps
        bool is_signal;           // and so counts for the mean Es/N0
    };

    // For one step on average, or summed over steps.
    struct moments {
        double signal = 0;
        double noise = 0;
        double compared = 0;
        double contradicted = 0;

        double esn0() const;
        void add(const moments& other, double weight);
    };

    explicit signal_meter(const settings& options);

    // Counts a stretch by one sample from its middle.
    void add_steady(const stretch& whole);
    // Counts one in which the signal may begin or end. Its two ends are sampled, and what lies
    // between two samples is bisected until they agree.
    void add_changing(const stretch& whole);
    // Samples all of a short stretch, and counts it for nothing.
    moments sample(const stretch& whole) { return sample(whole, whole.steps); }
    // The lock has changed, and `found` is what follows.
    void restart(const moments& found, bool locked);
    void reset();

    const moments& total() const { return total_; }
    double latest_esn0() const { return latest_.esn0(); }
    double mean_esn0() const { return (signal_.signal > 0 ? signal_ : at_locks_).esn0(); }

private:
    moments sample(const stretch& whole, step_range part);
    void bisect(const stretch& whole, step_range gap, const moments& before, const moments& after);
    void count(const stretch& whole, const moments& found, double steps);

    trellis branches_;
    hypothesis_view view_;
    span_reader reader_;
    span symbols_;
    path_fit fit_;

    moments total_;
    moments signal_;
    // All that there is of bursts that end in the window in which they lock.
    moments at_locks_;
    moments latest_;
};

} // namespace gr::mldecode::conv
