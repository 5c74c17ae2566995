// SPDX-License-Identifier: GPL-3.0-or-later

// How much better a decoded path explains the symbols than chance would: a log-likelihood ratio.
//
// A symbol that agrees with the path by a (negative if it contradicts it) adds
// ln 2 - ln(1 + exp(-slope * a)), and each step pays ln 2 for the input that the decoder was free
// to choose. If the hard decisions are random, exp(LLR) sums to 1 over all paths, on average,
// whatever the magnitudes are. So noise reaches an LLR of E with a chance of about exp(-E) at most,
// and erasures count against a signal.
#pragma once

#include "conv/symbols/path_fit.h"

#include <cmath>

namespace gr::mldecode::conv {

// The LLR is summed over slices of this many steps, in units of which so many make a nat.
constexpr step slice_steps = 32;
constexpr int nat = 256;
constexpr int llr_of_one_bit = 177; // nat * ln 2

constexpr step slices_in(step steps)
{
    return (steps + slice_steps - 1) / slice_steps;
}

// The Es/N0 of the weakest signal that is of use: 0.7 dB below that at which `rate` is the cutoff
// rate. At K=7, about one bit in a hundred is wrong there.
inline double weakest_esn0(double rate)
{
    return -0.85 * std::log(std::exp2(1 - rate) - 1);
}

class signal_llr_meter
{
public:
    signal_llr_meter(double rate, float typical_symbol);

    // Turns the path metric of each slice of `window`, as path_fit counts it, into its LLR.
    void weigh(const span& symbols, step_range window, int* slices) const;

    // The same from the window's inputs, `bits`. Its first steps depend on earlier ones, so they
    // add nothing to the path metric.
    void measure(const trellis& code, const span& symbols, step_range window,
                 const std::uint8_t* bits, int* slices);

private:
    // What a symbol adds if the path agrees with it, by its magnitude shifted right.
    std::array<std::uint8_t, 16> support_{};
    int shift_ = 0;
    // What contradicting it takes off, for each unit of magnitude.
    int slope_;
    path_fit fit_;
};

} // namespace gr::mldecode::conv
