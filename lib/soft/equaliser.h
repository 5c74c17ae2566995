// SPDX-License-Identifier: GPL-3.0-or-later

// Turns the soft bits of an uncoded signal into log-likelihood ratios, without training bits.
//
// An FM receiver's audio has intersymbol interference, coloured noise and a wandering baseline. So
// each hard decision is fitted, by least squares, to the soft bits around it and to its neighbours'
// decisions, and the fit is the new soft bit (soft interference cancellation, as in Tuechler,
// Koetter and Singer, "Turbo Equalization: Principles and New Results"). Stretches of noise beside
// a burst take no part in the fit.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <array>
#include <vector>

namespace gr::mldecode {

class MLDECODE_API equaliser
{
public:
    // The signal is measured in pieces of this many soft bits.
    static constexpr int piece_size = 64;
    // It undoes the interference of so many bits on either side.
    static constexpr int memory = 3;

    // Takes finite soft bits whose level is near 1. The fit is best on about a thousand of them.
    void load(const float* soft, int count);

    // How much the loaded soft bits [first, end) look like two levels and not like noise: 0 to 1.
    float presence(int first, int end) const;

    // Whether much of them is a signal, and that is not clean.
    bool holds_weak_signal() const;

    // Writes a ratio for each loaded soft bit. Returns false if they are just the soft bits,
    // scaled.
    bool equalise(float* ratios);

private:
    static constexpr int states = 1 << memory;
    using metrics = std::array<float, states>;
    using couplings = std::array<float, memory>; // the taps of the neighbours' decisions

    struct piece {
        float centre = 0, amplitude = 0;
        float two_levels = 0; // the squared amplitude's share of the power
        float presence = 0;
        float weight = 0; // in the fit
    };

    static piece measure(const float* values, int length);
    void normalise();
    double estimate_ratios(const float* values, float* ratios);
    void follow_noise(const float* values, int first, int end, float amplitude, float variance);
    void describe_neighbours(const float* ratios);
    couplings fit(const float* ratios);
    void weigh_together(const couplings& taps, float* ratios);

    int count_ = 0;
    std::vector<piece> pieces_;
    // All of these have margins of zeros.
    std::vector<float> soft_, decisions_, near_wander_, far_wander_, drift_, ones_, fitted_;
    std::vector<float> weights_, weighted_;
    std::vector<float> scales_; // from each value to its ratio
    std::vector<metrics> alphas_;
};

} // namespace gr::mldecode
