// The carrier's phase in each symbol of a frame, from noisy measurements of all of them.
#pragma once

#include <vector>

namespace gr::mldecode::ofdm {

struct phase_measurement {
    double phase = 0;  // radians, unwrapped
    double weight = 0; // the inverse of its variance, or zero
};

// A Kalman filter of the phase and its step from symbol to symbol. The phase also takes a random
// walk, which is the oscillators' phase noise.
class phase_filter
{
public:
    // `snr`, of the training fields, tells how well they have measured the carrier offset.
    phase_filter(double snr, double walk);

    // Goes on to the next symbol, and returns its expected phase.
    double predict();
    void update(const phase_measurement& measured);

private:
    friend class phase_smoother;

    double walk_; // a variance for each symbol
    double phase_ = 0, step_ = 0;
    double phase_variance_, covariance_ = 0, step_variance_;
};

class phase_smoother
{
public:
    // Replaces each phase by its estimate.
    void smooth(std::vector<phase_measurement>& phases, double snr);

private:
    std::vector<phase_filter> predictions_;
};

} // namespace gr::mldecode::ofdm
