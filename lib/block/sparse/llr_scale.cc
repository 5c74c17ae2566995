// SPDX-License-Identifier: GPL-3.0-or-later

// The scale matters only for words that can barely be decoded, so every word is taken to be one:
// its LLRs are scaled to carry a little more information than the code's rate. Unlike an estimate
// from moments, this holds with fades, spikes, erasures and hard bits.

#include "block/sparse/llr_scale.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::mldecode::block {
namespace {

// The share of the redundancy that the information exceeds the rate by. With Gaussian noise that is
// an Eb/N0 of about 2 dB at rates 1/4 to 1/2, where codes of these lengths begin to work.
constexpr double margin = 0.25;
// Belief propagation does not notice an error of this factor.
constexpr double tolerance = 1.1;
// An LLR of a tenth says next to nothing, and one of ten all but everything.
constexpr double weak_llr = 0.1;
constexpr double strong_llr = 10;

// One less the entropy of a bit with this LLR, to within 0.03.
double information(double llr)
{
    const double root = 22 / (22 + llr * llr);
    return 1 - (root * root) * (root * root);
}

} // namespace

double llr_scale(const std::vector<float>& magnitudes, double rate)
{
    double least = std::numeric_limits<double>::infinity();
    double most = 0;
    double received = 0;
    for (const double magnitude : magnitudes)
        if (magnitude > 0) {
            least = std::min(least, magnitude);
            most = std::max(most, magnitude);
            ++received;
        }
    if (received == 0)
        return 1;
    const double message = rate * static_cast<double>(magnitudes.size());
    const double wanted = message + margin * (received - message);

    double low = weak_llr / most;
    double high = strong_llr / least;
    while (high > tolerance * low) {
        const double middle = std::sqrt(low * high);
        double total = 0;
        for (const double magnitude : magnitudes)
            total += information(middle * magnitude);
        (total < wanted ? low : high) = middle;
    }
    return std::sqrt(low * high);
}

} // namespace gr::mldecode::block
