// SPDX-License-Identifier: GPL-3.0-or-later

// The smoother is Bryson and Frazier's. Radios differ widely in their phase noise, so it takes the
// random walk under which the measurements are the most likely.

#include "wifi/ofdm/payload/phase_smoother.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::mldecode::ofdm {
namespace {

// From a laboratory's generator to a poor radio: 0.2, 0.8 and 3.6 degrees in each symbol.
constexpr std::array<double, 3> walks{1e-5, 2e-4, 4e-3};
// The carrier may drift by some 50 Hz in each symbol, as when an amplifier warms up.
constexpr double step_walk = 1e-6;
// And it may have moved by 500 Hz since the training.
constexpr double least_step_variance = 1.5e-4;

} // namespace

// The long training symbols give the turn in 64 samples with a variance of 1 / (64 snr), and the
// first data symbol lies up to two symbols after the channel's estimate.
phase_filter carrier_filter(double snr, double walk)
{
    const double step_variance = least_step_variance + 0.03 / snr;
    return {walk, step_walk, 4 * step_variance, step_variance};
}

void phase_smoother::smooth(std::vector<phase_measurement>& phases, double snr)
{
    std::array<phase_filter, walks.size()> filters;
    for (std::size_t i = 0; i < walks.size(); ++i)
        filters[i] = carrier_filter(snr, walks[i]);
    // Twice the negative log-likelihood. Its logarithms are taken of many factors at once.
    std::array<double, walks.size()> costs{}, factors{1, 1, 1};
    for (std::size_t symbol = 0; symbol < phases.size(); ++symbol) {
        const phase_measurement& measured = phases[symbol];
        for (std::size_t i = 0; i < walks.size(); ++i) {
            const double error = measured.phase - filters[i].predict();
            const double spread = 1 + measured.weight * filters[i].phase_variance;
            costs[i] += error * error * measured.weight / spread;
            factors[i] *= spread;
            filters[i].update(measured);
            if (factors[i] > 1e200 || symbol + 1 == phases.size()) {
                costs[i] += std::log(factors[i]);
                factors[i] = 1;
            }
        }
    }

    phase_filter filter =
        carrier_filter(snr, walks[std::min_element(costs.begin(), costs.end()) - costs.begin()]);
    predictions_.clear();
    for (const phase_measurement& measured : phases) {
        filter.predict();
        predictions_.push_back(filter);
        filter.update(measured);
    }
    // How the symbols from this one on pull at its predicted phase and step.
    double phase_pull = 0, step_pull = 0;
    for (std::size_t symbol = phases.size(); symbol-- > 0;) {
        const phase_filter& predicted = predictions_[symbol];
        auto& [phase, weight] = phases[symbol];
        const auto pulled = [&] {
            return predicted.phase + predicted.phase_variance * phase_pull +
                   predicted.covariance * step_pull;
        };
        step_pull += phase_pull;
        phase_pull += (phase - pulled()) * weight / (1 + weight * predicted.phase_variance);
        phase = pulled();
    }
}

} // namespace gr::mldecode::ofdm
