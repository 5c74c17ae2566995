// SPDX-License-Identifier: GPL-3.0-or-later

// Least-squares estimates of a channel, and of the noise variance, from known pilot vectors.
#pragma once

#include "mimo/model/least_squares.h"

#include <optional>
#include <vector>

namespace gr::mldecode::mimo {

// How many vectors of `transmit` samples there are in `pilots`. Throws unless they can tell the
// transmit antennas apart.
int checked_pilot_count(int transmit, const std::vector<sample>& pilots);

class pilot_estimator
{
public:
    pilot_estimator(int transmit, int receive, const std::vector<sample>& pilots);

    int pilot_count() const { return count_; }
    bool measures_noise() const { return count_ > transmit_; }

    // Takes what was received for each pilot vector in turn.
    void estimate(const sample* received);

    // `receive` rows of `transmit` entries.
    const std::vector<sample>& channel() const { return channel_; }

    // Averaged over some frames. Unknown unless there are more pilots than transmit antennas.
    std::optional<double> noise_variance() const;

    void forget_noise() { frames_averaged_ = 0; }

private:
    void average_noise(double measured);

    int transmit_, receive_, count_;
    std::vector<sample> pilots_;
    least_squares filter_;
    std::vector<sample> channel_;
    double noise_variance_ = 0;
    int frames_averaged_ = 0;
};

} // namespace gr::mldecode::mimo
