// SPDX-License-Identifier: GPL-3.0-or-later

#include "soft/equaliser.h"

#include "common/cholesky.h"
#include "common/sum_of.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mldecode {
namespace {

// The reaches and the rounds are empirical: larger ones add nothing to the noise margin of the
// benchmark's recordings. The two means of decisions undo a DC blocker or a coupling capacitor.
constexpr int soft_reach = 1;
constexpr int decision_reach = equaliser::memory;
constexpr int near_reach = 8;
constexpr int far_reach = 24;
constexpr int rounds = 3;
constexpr int unknowns = 2 * soft_reach + 1 + 2 * decision_reach + 4;
constexpr int margin = 32;
// A piece's level and noise are pooled with those of so many neighbours on each side.
constexpr int pooled = 2;
constexpr float least_presence = 0.02F;
constexpr float noisier = 1.6F; // three standard deviations of a piece's variance
constexpr float most_certain = 60;
constexpr int size = equaliser::piece_size;

// tanh(ratio / 2), the mean of a bit with this log-likelihood ratio, to within 0.03.
float soft_decision(float ratio)
{
    const float half = 0.25F * (std::fabs(ratio + 6) - std::fabs(ratio - 6));
    return half * (27 + half * half) / (27 + 9 * half * half);
}

// It sets a piece that is surely a signal far above one of noise that happens to look like it.
float fourth_power(float presence)
{
    return presence * presence * presence * presence;
}

// The mean of each value's neighbours within `reach`.
void average_neighbours(const float* values, int count, int reach, float* means)
{
    const float scale = 1 / std::sqrt(2.0F * static_cast<float>(reach));
    float sum = std::accumulate(values, values + reach, 0.0F);
    for (int i = 0; i < count; ++i) {
        sum += values[i + reach] - values[i - reach - 1];
        means[i] = (sum - values[i]) * scale;
    }
}

// Calls visit(other) for the pieces that are pooled with this one.
template <class Visit>
void for_each_pooled(int piece, int pieces, const Visit& visit)
{
    for (int other = std::max(piece - pooled, 0); other <= std::min(piece + pooled, pieces - 1);
         ++other)
        visit(other);
}

} // namespace

equaliser::piece equaliser::measure(const float* values, int length)
{
    const auto share = 1 / static_cast<float>(length);
    const float mean = sum_of(length, [&](int i) { return values[i]; }) * share;
    const float above = sum_of(length, [&](int i) { return values[i] > mean ? 1.0F : 0.0F; });
    const float below = static_cast<float>(length) - above;
    piece made{mean};
    constexpr float fewest = 4;
    if (std::min(above, below) >= fewest) {
        // The centre lies between the two levels, which need not be equally common.
        const float spread = sum_of(length, [&](int i) { return std::fabs(values[i] - mean); }) / 2;
        made.centre += (spread / above - spread / below) / 2;
        const auto apart = [&](int i) { return std::fabs(values[i] - made.centre); };
        made.amplitude = sum_of(length, apart) * share;
        const float power = sum_of(length, [&](int i) { return apart(i) * apart(i); }) * share;
        made.two_levels = made.amplitude * made.amplitude / (power + 1e-30F);
    }
    // The share is 0.64 for noise, and 0.79 at an Es/N0 of 2 dB.
    made.presence = std::clamp((made.two_levels - 0.66F) / 0.12F, least_presence, 1.0F);
    made.weight = made.presence;
    // Soft bits that lie on one side, with no two levels among them, are a run of equal bits.
    if (std::fabs(mean) > 1.5F * made.amplitude && made.presence < 1)
        return {0, std::fabs(mean), 0, least_presence, least_presence};

    // In flags and preambles a bit follows from its neighbours, and the fit must not learn that.
    constexpr int period = 8;
    constexpr float repeats = 0.45F; // random bits have 0 +- 0.13
    const int pairs = std::max(length - period, 0);
    const auto product = [&](int lag) {
        return sum_of(pairs, [&](int i) { return (values[i] - mean) * (values[i + lag] - mean); });
    };
    if (made.presence > least_presence && product(period) > repeats * product(0))
        made.weight = 0;
    return made;
}

void equaliser::load(const float* soft, int count)
{
    count_ = count;
    soft_.assign(count + 2 * margin, 0);
    std::copy_n(soft, count, soft_.begin() + margin);
    pieces_.clear();
    const int length = std::min(size, count);
    for (int next = 0; next < count; next += size)
        pieces_.push_back(measure(soft + std::min(next, count - length), length));
}

bool equaliser::holds_weak_signal() const
{
    // Above this share, which is an Es/N0 of 9 dB, a slicer makes next to no errors.
    constexpr float clean = 0.94F;
    constexpr float present = 0.6F;
    constexpr int fewest = 4;
    int weak = 0;
    int strong = 0;
    for (const piece& each : pieces_)
        if (each.weight > present)
            ++(each.two_levels > clean ? strong : weak);
    return weak >= fewest && weak > strong;
}

float equaliser::presence(int first, int end) const
{
    const int last = std::min((end - 1) / size, static_cast<int>(pieces_.size()) - 1);
    float sum = 0;
    for (int index = first / size; index <= last; ++index)
        sum += pieces_[index].presence;
    return sum / static_cast<float>(std::max(last - first / size + 1, 1));
}

// Brings the two levels to -1 and 1.
void equaliser::normalise()
{
    // A smaller offset is within the error of its estimate, and is left to the fit.
    constexpr float significant = 0.2F;
    constexpr float limit = 4;
    struct sums {
        void add(const piece& one)
        {
            const float weight = one.amplitude > 0 ? fourth_power(one.weight) : 0;
            weights += weight;
            centre += weight * one.centre;
            amplitude += weight * one.amplitude;
        }
        float weights, centre, amplitude;
    };
    sums all{1e-12F, 0, 1e-12F};
    for (const piece& each : pieces_)
        all.add(each);
    // Where its neighbours say little, a piece takes the levels of the whole.
    constexpr float borrowed = 0.02F;
    const sums prior{borrowed, borrowed * all.centre / all.weights,
                     borrowed * all.amplitude / all.weights};

    const auto pieces = static_cast<int>(pieces_.size());
    weights_.resize(count_);
    std::vector<sums> levels;
    for (int index = 0; index < pieces; ++index) {
        sums near = prior;
        for_each_pooled(index, pieces, [&](int other) { near.add(pieces_[other]); });
        levels.push_back(near);
    }
    for (int index = 0; index < pieces; ++index) {
        const auto [weights, centre, amplitude] = levels[index];
        const float offset = std::fabs(centre) > significant * amplitude ? centre / weights : 0;
        const float gain = weights / std::max(amplitude, 1e-30F);
        // An FM receiver's noise is louder than its signal, and must not outweigh it.
        const float loudness = std::max(pieces_[index].amplitude * gain, 1.0F);
        pieces_[index].weight /= fourth_power(loudness);
        pieces_[index].presence /= loudness;
        for (int i = index * size; i < std::min((index + 1) * size, count_); ++i) {
            float& value = soft_[margin + i];
            value = value == 0 ? 0 : std::clamp((value - offset) * gain, -limit, limit);
            weights_[i] = pieces_[index].weight;
        }
    }
}

// A piece that is far noisier than its neighbours holds a fade, or a burst's edge. A bit there is
// judged by the quieter of its two sides, so that the burst's first and last bits keep their worth.
void equaliser::follow_noise(const float* values, int first, int end, float amplitude,
                             float variance)
{
    constexpr int side = 16;
    std::array<float, size + 2 * side + 1> sums{};
    for (int k = 0; k < end - first + 2 * side; ++k) {
        const float miss =
            std::fabs(values[std::clamp(first - side + k, 0, count_ - 1)]) - amplitude;
        sums[k + 1] = sums[k] + miss * miss;
    }
    for (int k = side; k < side + end - first; ++k) {
        const float quieter =
            std::min(sums[k + 1] - sums[k + 1 - side], sums[k + side] - sums[k]) / side;
        scales_[first + k - side] = 2 * amplitude / std::max(variance, quieter);
    }
}

// Returns the signal-to-noise ratio of the pieces that hold a signal.
double equaliser::estimate_ratios(const float* values, float* ratios)
{
    struct moments {
        float amplitude, power, weight;
    };
    const auto pieces = static_cast<int>(pieces_.size());
    std::vector<moments> own(pieces);
    double signal = 0;
    double noise = 1e-30;
    // Wrong hard decisions hide noise, so the second pass weighs each value by the first's ratio.
    for (const bool is_first : {true, false}) {
        for (int index = 0; index < pieces; ++index) {
            const int first = index * size;
            const int length = std::min(size, count_ - first);
            const float* const value = values + first;
            const float* const ratio = ratios + first;
            const auto share = 1 / static_cast<float>(length);
            moments& made = own[index];
            if (is_first) {
                made.amplitude = share * sum_of(length, [&](int i) { return std::fabs(value[i]); });
                made.power = share * sum_of(length, [&](int i) { return value[i] * value[i]; });
                made.weight = fourth_power(pieces_[index].presence) / share;
            } else {
                made.amplitude = share * sum_of(length, [&](int i) {
                                     return value[i] * soft_decision(ratio[i]);
                                 });
                const float counted = pieces_[index].weight > 0 ? made.weight : 0;
                signal += counted * made.amplitude * made.amplitude;
                noise += counted * std::fabs(made.power - made.amplitude * made.amplitude);
            }
        }
        for (int index = 0; index < pieces; ++index) {
            const auto variance_of = [&](int piece) {
                return own[piece].power - own[piece].amplitude * own[piece].amplitude;
            };
            float weights = 0;
            float amplitude = 0;
            float variance = 0;
            for_each_pooled(index, pieces, [&](int other) {
                weights += own[other].weight;
                amplitude += own[other].weight * own[other].amplitude;
                variance += own[other].weight * variance_of(other);
            });
            amplitude /= weights;
            variance = std::max(variance / weights, 1e-3F);
            const int first = index * size;
            const int end = std::min(first + size, count_);
            std::fill_n(&scales_[first], end - first, 2 * amplitude / variance);
            const float shortfall = own[index].amplitude - amplitude;
            if (variance_of(index) + shortfall * shortfall > noisier * variance)
                follow_noise(values, first, end, amplitude, variance);
            for (int i = first; i < end; ++i)
                ratios[i] = scales_[i] * values[i];
        }
    }
    return signal / noise;
}

void equaliser::describe_neighbours(const float* ratios)
{
    float* const decisions = &decisions_[margin];
    for (int i = 0; i < count_; ++i)
        decisions[i] = soft_decision(ratios[i]);
    average_neighbours(decisions, count_, near_reach, near_wander_.data());
    average_neighbours(decisions, count_, far_reach, far_wander_.data());
}

equaliser::couplings equaliser::fit(const float* ratios)
{
    std::array<const float*, unknowns> inputs{near_wander_.data(), far_wander_.data(),
                                              drift_.data(), ones_.data()};
    int used = 4;
    for (int delay = -soft_reach; delay <= soft_reach; ++delay)
        inputs[used++] = &soft_[margin + delay];
    for (int delay = -decision_reach; delay <= decision_reach; ++delay)
        if (delay != 0)
            inputs[used++] = &decisions_[margin + delay];

    // This acts as noise 17 dB down. Without it, a strong signal with heavy interference lets the
    // fit lean on its own wrong decisions, and idle patterns make the equations singular.
    constexpr double loading = 1.02;
    cholesky<double, unknowns> equations;
    std::array<double, unknowns> taps{};
    std::array<double, unknowns> imaginary{};
    float* const weighted = weighted_.data();
    for (int row = 0; row < unknowns; ++row) {
        std::transform(weights_.begin(), weights_.end(), inputs[row], weighted,
                       std::multiplies<>());
        taps[row] =
            sum_of(count_, [&](int i) { return weighted[i] * std::copysign(1.0F, ratios[i]); });
        for (int column = 0; column <= row; ++column) {
            const float* const other = inputs[column];
            const double product = sum_of(count_, [&](int i) { return weighted[i] * other[i]; });
            equations.set(row, column, row == column ? loading * product + 1e-6 : product);
        }
    }
    equations.factorise(
        unknowns, [](double pivot, double diagonal) { return std::max(pivot, 1e-4 * diagonal); });
    equations.solve(unknowns, taps.data(), imaginary.data());

    fitted_.assign(count_, 0);
    for (int row = 0; row < unknowns; ++row) {
        const auto tap = static_cast<float>(taps[row]);
        for (int i = 0; i < count_; ++i)
            fitted_[i] += tap * inputs[row][i];
    }
    couplings made{};
    for (int delay = 0, before = unknowns - decision_reach - 1; delay < decision_reach; ++delay)
        made[delay] = static_cast<float>(taps[before - delay] + taps[before + 1 + delay]) / 2;
    return made;
}

// The fit takes each bit's neighbours for certain, so wrong bits can confirm each other. Here they
// are weighed together, by max-log BCJR (Ungerboeck, "Adaptive Maximum-Likelihood Receiver for
// Carrier-Modulated Data-Transmission Systems"). A state is the latest bits, the newest highest.
void equaliser::weigh_together(const couplings& taps, float* ratios)
{
    constexpr int half = states / 2;
    metrics pull{};
    for (int state = 0; state < states; ++state)
        for (int delay = 0; delay < decision_reach; ++delay)
            pull[state] += state & half >> delay ? taps[delay] : -taps[delay];
    const float* const decisions = &decisions_[margin];
    for (int delay = 1; delay <= decision_reach; ++delay)
        for (int i = 0; i < count_; ++i)
            fitted_[i] -= taps[delay - 1] * (decisions[i - delay] + decisions[i + delay]);
    // From each state, what a one gains and a zero loses.
    const auto gains_at = [&](int i) {
        const float scale = scales_[i] / 2;
        metrics gains;
        for (int state = 0; state < states; ++state)
            gains[state] = scale * (fitted_[i] + pull[state]);
        return gains;
    };

    alphas_.resize(count_);
    metrics alpha{};
    for (int i = 0; i < count_; ++i) {
        const metrics gains = gains_at(i);
        const metrics from = alpha;
        for (int j = 0; j < half; ++j) {
            alpha[j] =
                std::max(from[2 * j] - gains[2 * j], from[2 * j + 1] - gains[2 * j + 1]) - from[0];
            alpha[half + j] =
                std::max(from[2 * j] + gains[2 * j], from[2 * j + 1] + gains[2 * j + 1]) - from[0];
        }
        alphas_[i] = alpha;
    }
    metrics beta{};
    for (int i = count_ - 1; i >= 0; --i) {
        const metrics to = beta;
        float zero = alphas_[i][0] + to[0];
        float one = alphas_[i][half] + to[half];
        for (int j = 1; j < half; ++j) {
            zero = std::max(zero, alphas_[i][j] + to[j]);
            one = std::max(one, alphas_[i][half + j] + to[half + j]);
        }
        ratios[i] = one - zero;
        const metrics gains = gains_at(i);
        for (int state = 0; state < states; ++state)
            beta[state] =
                std::max(to[state / 2] - gains[state], to[half + state / 2] + gains[state]) - to[0];
    }
}

bool equaliser::equalise(float* ratios)
{
    normalise();
    scales_.resize(count_);
    const float* const soft = &soft_[margin];
    const double as_it_came = estimate_ratios(soft, ratios);
    // Taps that are fitted to noise alone seem to gain about unknowns / count.
    const double counted = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    const double worthwhile = as_it_came * (1 + 3 * unknowns / counted);
    bool helps = counted > 8 * unknowns;
    if (helps) {
        decisions_.assign(soft_.size(), 0);
        ones_.assign(count_, 1);
        for (std::vector<float>* input : {&near_wander_, &far_wander_, &drift_, &weighted_})
            input->resize(count_);
        average_neighbours(soft, count_, far_reach, drift_.data());
    }
    for (int round = 0; helps && round < rounds; ++round) {
        describe_neighbours(ratios);
        const couplings taps = fit(ratios);
        helps = estimate_ratios(fitted_.data(), ratios) > worthwhile;
        if (helps)
            weigh_together(taps, ratios);
        else
            estimate_ratios(soft, ratios);
    }
    for (int i = 0; i < count_; ++i)
        ratios[i] = std::clamp(ratios[i], -most_certain, most_certain);
    return helps;
}

} // namespace gr::mldecode
