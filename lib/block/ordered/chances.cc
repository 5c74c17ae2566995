// SPDX-License-Identifier: GPL-3.0-or-later

// A word's steadiness is its mean magnitude over its root mean square. That is sqrt(2 / pi) for
// Gaussian noise. A steady signal raises it, and fades, spikes and erasures lower it.

#include "block/ordered/chances.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::block {
namespace {

// These constants were fitted to eBCH(128,64) at 2 dB and on noise, and checked on other codes
// beside exact=True, which skips nothing, at the default max_work. With Gaussian noise:
//
//   code           Eb/N0   words   word errors: with, without   work, as a share
//   eqr-104-52     2 dB    20,000               213   213       0.44
//   ebch-128-36    1        6,000               189   189       0.03
//   bch-255-191    2.5      2,000                65    65       0.32
//   rm-128-29      1        4,000               194   194       0.03
//   rm-128-64      2       15,000               292   292       0.39
//   polar-256-128  2        1,500                52    53       0.17
//   ccsds-128-64   2       15,000               135   135       0.15
//   ft8            1.5      2,500               144   142       0.39
//
// With Rayleigh fading, five codes made the same 190 errors either way.
// tests/block/test_error_rates.py repeats the check on fewer words.
//
// A pattern has a real chance if random parity bits would make it the best word this often.
constexpr double real_chance = 2e-10;
// Reed-Muller and polar codes have many light words. There the best word so far is often a mere
// neighbour of the most likely one, which then wins with parity bits far better than random ones.
constexpr double trust_with_light_words = 0.5;

// A supercode spends some of the reach on its own checks, so it needs a lower bar. This one and the
// two weights give eBCH(128,64) the least work on noise for its error rate at 2 dB.
constexpr double supercode_chance = 8e-12;
constexpr double weight_of_magnitudes = 0.8;
constexpr double weight_of_fit = 0.7;
// Real noise is not Gaussian enough to trust the magnitudes or the fit any further.
constexpr double most_deviations = 2.5;
constexpr double worst_fit = -6;
constexpr double lowest_log_odds = -2.5;

constexpr double steadiness_of_noise = M_2_SQRTPI * M_SQRT1_2;

// At half a decibel under the Es/N0 at which `rate` is the cutoff rate.
double steadiness_of_weakest_signal(double rate)
{
    const double esn0 = -0.9 * std::log(std::exp2(1 - std::min(rate, 0.99)) - 1);
    const double mean = std::erf(std::sqrt(esn0)) + std::exp(-esn0) / std::sqrt(M_PI * esn0);
    return mean / std::sqrt(1 + 0.5 / esn0);
}

} // namespace

chances::chances(const code_tables& code, const reliable_basis& basis)
    : code_(code), basis_(basis), deviation_(std::sqrt((1 - 3 / M_PI) / code.n))
{
    const double signal = steadiness_of_weakest_signal(static_cast<double>(code.k) / code.n);
    signal_excess_ = std::min(most_deviations, (signal - steadiness_of_noise) / deviation_);
}

void chances::load(double best_metric)
{
    parities_.take(basis_.check_metrics(), code_.checks, best_metric);
    trust_ = has_light_words() ? trust_with_light_words : 1;
    weigh_magnitudes();
}

double chances::margin_in_basis() const
{
    const int bins = parities_.bins_holding(std::ldexp(real_chance, code_.checks));
    return trust_ * parities_.bin() * std::max(0.0, bins - 0.5);
}

double chances::margin_in_supercode(double best_metric) const
{
    const double correlation = std::clamp(
        steadiness_of_noise + excess_ * deviation_ - 2 * best_metric / norm_, 0.0, 0.999);
    // The log of the odds that the best word was sent, at the level that suits it, against noise.
    const double fit = -0.5 * code_.n * std::log1p(-correlation * correlation) - code_.k * M_LN2;
    const double log_odds = weight_of_magnitudes * signal_excess_ * (signal_excess_ - excess_) -
                            weight_of_fit * std::max(fit, worst_fit);
    const double chance = supercode_chance * std::exp(std::max(log_odds, lowest_log_odds));
    return trust_ * parities_.metric_holding(std::ldexp(chance, code_.checks));
}

// True if a single flip changes so few parity bits that they cannot pass for random.
bool chances::has_light_words() const
{
    const double four_deviations_down = code_.checks / 2.0 - 2 * std::sqrt(code_.checks);
    return std::any_of(basis_.ranks().begin(), basis_.ranks().end(), [&](int rank) {
        int changed = 0;
        for (int index = 0; index < basis_.limbs(); ++index)
            changed += __builtin_popcountll(basis_.plane(index)[rank]);
        return changed <= four_deviations_down;
    });
}

void chances::weigh_magnitudes()
{
    double sum = 0;
    double energy = 0;
    for (int rank = 0; rank < code_.n; ++rank) {
        const double magnitude = basis_.reliability(rank);
        sum += magnitude;
        energy += magnitude * magnitude;
    }
    norm_ = std::sqrt(code_.n * energy);
    // Far less steady than noise is no noise either.
    const double found = (sum / norm_ - steadiness_of_noise) / deviation_;
    excess_ = std::max(found, -1 - found);
}

} // namespace gr::mldecode::block
