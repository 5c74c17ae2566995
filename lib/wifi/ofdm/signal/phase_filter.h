// SPDX-License-Identifier: GPL-3.0-or-later

// A Kalman filter of a phase and its step from one measurement to the next. Both take random walks.
#pragma once

namespace gr::mldecode::ofdm {

struct phase_measurement {
    double phase = 0;  // radians, unwrapped
    double weight = 0; // the inverse of its variance, or zero
};

struct phase_filter {
    double phase_walk = 0, step_walk = 0; // the variances that each prediction adds
    double phase_variance = 0, step_variance = 0, covariance = 0;
    double phase = 0, step = 0;

    // Goes on to the next measurement, and returns its expected phase.
    double predict()
    {
        phase_variance += 2 * covariance + step_variance + phase_walk;
        covariance += step_variance;
        step_variance += step_walk;
        return phase += step;
    }

    void update(const phase_measurement& measured)
    {
        const double kept = 1 / (1 + measured.weight * phase_variance);
        const double precision = measured.weight * kept;
        const double error = precision * (measured.phase - phase);
        phase += phase_variance * error;
        step += covariance * error;
        step_variance -= covariance * covariance * precision;
        covariance *= kept;
        phase_variance *= kept;
    }
};

} // namespace gr::mldecode::ofdm
