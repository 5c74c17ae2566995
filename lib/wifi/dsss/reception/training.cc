// SPDX-License-Identifier: GPL-3.0-or-later

// The equaliser has taps half a chip apart, and is the least-squares fit of the samples to the sent
// chips. One fit so takes in the transmitter's pulse, the radio's filters, the echoes and the
// sampling phase, and steers away from narrow interferers.
//
// Echoes can cut a notch into the spectrum that no linear filter fills. A second fit may therefore
// use the chips already sent as well, and is chosen where the first is poor.

#include "wifi/dsss/reception/training.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::wifi {
namespace {

constexpr int span = chip_filter::span;
// Unknown 2 * tap + half weighs the sample that many half chips into the filter. Those after them
// weigh the chips sent before, the latest first.
constexpr int filter_taps = 2 * span;

// These are not derived. The tests of sensitivity and of echoes in tests/wifi/test_reception.py
// would show them wrong, and the benchmark's receiver rows would if feedback ran too often.
//
// Of the strongest path's power. Weaker ones would bring more noise than signal.
constexpr float weakest_path = 0.06F;
// Pretended noise, relative to the signal. It keeps the taps tame where there is no signal.
constexpr float diagonal_load = 1e-3F;

constexpr double least_signal_to_noise = 1e-3;
// Feedback costs several times the work, so it must be needed and must help. As power ratios:
constexpr double ample_signal_to_noise = 25;
constexpr double least_feedback_advantage = 1.25;

struct fit {
    signal_buffer<all_taps> weights;
    float explained = 0; // the share of the sent chips' power
};

fit solve(const normal_equations& equations, signal_buffer<all_taps>& targets, int unknowns)
{
    fit result{targets};
    equations.solve(unknowns, result.weights.at().re, result.weights.at().im);
    result.explained = correlate(result.weights.at(), targets.at(), unknowns).real();
    return result;
}

chip_filter filter_of(signal_in weights, float scale)
{
    chip_filter filter;
    for (int i = 0; i < filter_taps; ++i)
        filter.taps[i % 2][i / 2] = scale * weights[i];
    return filter;
}

} // namespace

void chip_filter::apply(signal_in on_chip, signal_in midway, std::size_t count,
                        signal_out out) const
{
    // Most taps of a matched filter are zero.
    std::array<weighted_signal, filter_taps> terms;
    std::size_t used = 0;
    for (int half = 0; half < 2; ++half)
        for (int tap = 0; tap < span; ++tap)
            if (taps[half][tap] != complex{})
                terms[used++] = {taps[half][tap], (half ? midway : on_chip) + tap};
    combine(terms.data(), used, count, out);
}

chip_filter chip_filter::slope() const
{
    const auto tap = [this](int i) { return i >= 0 && i < filter_taps ? taps[i % 2][i / 2] : 0; };
    chip_filter result;
    for (int i = 0; i < filter_taps; ++i)
        result.taps[i % 2][i / 2] = tap(i - 1) - tap(i + 1);
    return result;
}

void training::measure(const sample_store& samples, const known_symbols& known)
{
    chips_ = known.phasors.size() * barker_chips;
    frequency_ = known.frequency;
    signal_buffer<barker_chips> spread;
    std::copy(barker.begin(), barker.end(), spread.at().re);
    turn_back(spread.at(), barker_chips, 0, -known.frequency);
    for (std::size_t symbol = 0; symbol < known.phasors.size(); ++symbol) {
        const weighted_signal term{known.phasors[symbol], spread.at()};
        combine(&term, 1, barker_chips, sent_.at(symbol * barker_chips));
    }

    // Both signals are cut to the same stretch, with zeros around it. The normal equations then
    // depend on the taps' distances alone, and are still those of a true least-squares problem.
    dc_offset_ = 0;
    for (int half = 0; half < 2; ++half) {
        const signal_out inside = received_[half].at(chip_filter::past);
        samples.read(known.clock.after(0.5 * half), chips_, inside);
        for (int after = 0; after < response_span - chip_filter::past; ++after)
            inside.set(chips_ + after, 0);
        // The Barker code has next to no DC of its own.
        dc_offset_ += mean(inside, chips_) / 2.0F;
    }
    for (int half = 0; half < 2; ++half) {
        subtract(received_[half].at(chip_filter::past), chips_, dc_offset_);
        correlate_lags(sent_.at(), received_[half].at(), chips_, response_span,
                       response_[half].data());
        for (complex& product : response_[half])
            product /= static_cast<float>(chips_);
    }
}

int training::strongest_tap() const
{
    int best = 0;
    for (int i = 1; i < filter_taps; ++i)
        if (std::norm(response_[i % 2][i / 2]) > std::norm(response_[best % 2][best / 2]))
            best = i;
    return best;
}

double training::strongest_delay() const
{
    return strongest_tap() / 2.0 - chip_filter::past;
}

chip_filter training::matched_filter() const
{
    const int best = strongest_tap();
    const float strongest = std::norm(response_[best % 2][best / 2]);
    float energy = 0;
    signal_buffer<filter_taps> paths;
    for (int i = 0; i < filter_taps; ++i)
        if (const complex path = response_[i % 2][i / 2];
            std::norm(path) >= weakest_path * strongest) {
            paths.at().set(i, path);
            energy += std::norm(path);
        }
    return filter_of(paths.at(), std::isnormal(energy) ? 1 / energy : 0);
}

// False if there is no signal.
bool training::fill(normal_equations& equations, signal_out targets)
{
    const auto input = [this](int unknown) {
        return received_[unknown % 2].at(chip_filter::past + unknown / 2);
    };
    const float energy = correlate(input(0), input(0), chips_).real();
    if (!std::isnormal(energy / chips_))
        return false;
    gain_ = std::sqrt(chips_ / energy);

    for (int half = 0; half < 2; ++half) {
        std::array<std::array<complex, span>, 2> products;
        for (int other = 0; other < 2; ++other)
            correlate_lags(input(half), input(other), chips_, span, products[other].data());
        for (int row = half; row < filter_taps; ++row) {
            const complex product = products[row % 2][row / 2] / energy;
            for (int shift = 0; row + shift < filter_taps; shift += 2)
                equations.set(row + shift, half + shift,
                              product + (row == half ? diagonal_load : 0));
        }
    }
    for (int i = 0; i < filter_taps; ++i) {
        targets.set(i, gain_ * response_[i % 2][i / 2]);
        for (int back = 0; back < symbol_chips; ++back)
            equations.set(filter_taps + back, i,
                          gain_ * std::conj(response_[i % 2][i / 2 + back + 1]));
    }
    for (int lag = 0; lag <= symbol_chips; ++lag) {
        const complex product =
            correlate(sent_.at(lag), sent_.at(), chips_ - lag) / static_cast<float>(chips_);
        if (lag > 0)
            targets.set(filter_taps + lag - 1, product);
        for (int column = filter_taps; column + lag < all_taps; ++column)
            equations.set(column + lag, column, product);
    }
    return true;
}

equaliser training::fit_equaliser()
{
    normal_equations equations;
    signal_buffer<all_taps> targets;
    equaliser result{{}, {}, least_signal_to_noise};
    if (!fill(equations, targets.at()))
        return result;
    equations.factorise(all_taps,
                        [](float pivot, float) { return std::max(pivot, diagonal_load / 2); });
    fit linear = solve(equations, targets, filter_taps);
    if (!std::isnormal(linear.explained))
        return result;
    result.filter = filter_of(linear.weights.at(), gain_ / linear.explained);
    result.signal_to_noise = signal_to_noise(result.filter);
    if (result.signal_to_noise > ample_signal_to_noise)
        return result;

    fit fed = solve(equations, targets, all_taps);
    const double advantage = (1 / linear.explained - 1) / std::max(1 / fed.explained - 1, 1e-4F);
    if (!(advantage > least_feedback_advantage))
        return result;
    echo_taps echoes;
    // The fit saw the carrier turn from chip to chip, and the decoder does not.
    for (int back = 0; back < symbol_chips; ++back)
        echoes[back] = -fed.weights.at()[filter_taps + back] / fed.explained *
                       phasor(-frequency_ * (back + 1));
    return {filter_of(fed.weights.at(), gain_ / fed.explained), echoes,
            result.signal_to_noise * advantage};
}

double training::signal_to_noise(const chip_filter& linear)
{
    // The ends, where the filter reaches into the zeros, are left out.
    const std::size_t count = chips_ - span;
    const signal_in sent = sent_.at(chip_filter::past);
    linear.apply(received_[0].at(chip_filter::past), received_[1].at(chip_filter::past), count,
                 filtered_.at());
    const double signal = std::norm(correlate(filtered_.at(), sent, count)) / count;
    const double noise = correlate(filtered_.at(), filtered_.at(), count).real() - signal;
    // The fit flatters itself by one chip's noise for each unknown.
    const double ratio = signal / noise * (count - filter_taps) / count;
    return ratio > least_signal_to_noise ? std::min(ratio, 1e6) : least_signal_to_noise;
}

} // namespace gr::mldecode::wifi
