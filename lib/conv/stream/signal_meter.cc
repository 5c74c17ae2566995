// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/stream/signal_meter.h"

#include "soft/clip.h"

#include <cmath>

namespace gr::mldecode::conv {
namespace {

// Two samples agree if their Es/N0 differ by fewer dB. A steady signal's differ by about 0.4.
constexpr double agreement = 1.5;
// The steps over which the latest Es/N0 is averaged. It is empirical: see the changes of level in
// tests/conv/test_signal_figures.py.
constexpr double time_constant = 1500;

step_range middle_of(step_range steps)
{
    const step spare = std::max<step>(steps.size() - signal_meter::longest_sample, 0);
    return {steps.first + spare / 2, steps.end - (spare + 1) / 2};
}

} // namespace

double signal_meter::moments::esn0() const
{
    return signal > 0 ? std::clamp(10 * std::log10(signal / (2 * noise + 1e-9)), -20.0, 40.0) : -20;
}

void signal_meter::moments::add(const moments& other, double weight)
{
    signal += weight * other.signal;
    noise += weight * other.noise;
    compared += weight * other.compared;
    contradicted += weight * other.contradicted;
}

signal_meter::signal_meter(const settings& options)
    : branches_(options.branches), view_(options.code), reader_(options.code, 0, 20, no_clip)
{
}

void signal_meter::reset()
{
    total_ = signal_ = at_locks_ = latest_ = {};
}

void signal_meter::restart(const moments& found, bool locked)
{
    latest_ = found;
    if (locked)
        at_locks_.add(found, 1);
}

void signal_meter::add_steady(const stretch& whole)
{
    // Re-encoding needs the bits before a sample.
    const step_range usable{whole.steps.first + branches_.memory, whole.steps.end};
    if (usable.size() > 0)
        count(whole, sample(whole, middle_of(usable)), static_cast<double>(whole.steps.size()));
}

void signal_meter::add_changing(const stretch& whole)
{
    constexpr step length = longest_sample / 2;
    const step_range usable{whole.steps.first + branches_.memory, whole.steps.end};
    if (usable.size() <= 2 * length) {
        add_steady(whole);
        return;
    }
    const step_range gap{usable.first + length, usable.end - length};
    const moments first = sample(whole, {usable.first, gap.first});
    const moments last = sample(whole, {gap.end, usable.end});
    count(whole, first, static_cast<double>(gap.first - whole.steps.first));
    bisect(whole, gap, first, last);
    count(whole, last, length);
}

// NOLINTNEXTLINE(misc-no-recursion): each call halves the gap.
void signal_meter::bisect(const stretch& whole, step_range gap, const moments& before,
                          const moments& after)
{
    if (gap.size() < slice_steps || std::abs(before.esn0() - after.esn0()) < agreement) {
        moments mean;
        mean.add(before, 0.5);
        mean.add(after, 0.5);
        count(whole, mean, static_cast<double>(gap.size()));
        return;
    }
    const step_range middle = middle_of(gap);
    const moments found = sample(whole, middle);
    bisect(whole, {gap.first, middle.first}, before, found);
    count(whole, found, static_cast<double>(middle.size()));
    bisect(whole, {middle.end, gap.end}, found, after);
}

void signal_meter::count(const stretch& whole, const moments& found, double steps)
{
    total_.add(found, steps);
    if (whole.is_signal)
        signal_.add(found, steps);
    const double kept = found.signal > 0 ? std::exp(-steps / time_constant) : 0;
    latest_.add(latest_, kept - 1);
    latest_.add(found, 1 - kept);
}

signal_meter::moments signal_meter::sample(const stretch& whole, step_range part)
{
    reader_.read(view_.of(whole.soft, whole.how, part), part, symbols_);
    fit_.measure(branches_, symbols_, part, whole.bits + (part.first - whole.steps.first));
    const auto [squares, sum] = fit_.moments();
    const path_fit::total fit = fit_.over(part);
    const double signal = sum > 0 ? 1.0 * sum * sum / fit.compared : 0;
    const auto steps = static_cast<double>(part.size());
    // At one mean magnitude, so that a change of gain between samples does not weigh them.
    const double gain = fit.compared / std::max(sum + 2.0 * fit.metric, 1.0);
    const double scale = gain * gain / steps;
    return {signal * scale, (squares - signal) * scale, fit.compared / steps,
            fit.contradicted / steps};
}

} // namespace gr::mldecode::conv
