// SPDX-License-Identifier: GPL-3.0-or-later

// Windows lie on a fixed grid. Each sample first has the one two before it taken off, which removes
// any DC offset, and favours the subcarriers that the fields use. A tone has every period, but it
// lasts: so what counts is the correlation that has gone when the field would be over.

#include "wifi/ofdm/acquisition/preamble_search.h"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wifi/ofdm/acquisition/preamble_search.cc"
#include <hwy/foreach_target.h>

#include "wifi/dsss/signal/planar_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::ofdm::HWY_NAMESPACE {
namespace {

using namespace wifi::planar_lanes::HWY_NAMESPACE;

HWY_INLINE complexes filtered(signal_in samples, std::size_t index)
{
    return minus(load(samples, index), load(samples + -2, index));
}

HWY_INLINE reals add_power(const complexes& z, reals sum)
{
    return hn::MulAdd(z.re, z.re, hn::MulAdd(z.im, z.im, sum));
}

HWY_INLINE repetition repetition_at(signal_in block, int period)
{
    complexes correlation = broadcast(0);
    reals energy = hn::Zero(floats);
    for (std::size_t n = 0; n < field_detector::block_samples; n += lanes) {
        const complexes z = filtered(block, n), earlier = filtered(block + -period, n);
        correlation = plus(correlation, product(z, {earlier.re, hn::Neg(earlier.im)}));
        energy = hn::Add(energy, add_power(z, add_power(earlier, hn::Zero(floats))));
    }
    return {total(correlation), hn::GetLane(hn::SumOfLanes(floats, energy)) / 2};
}

} // namespace

void repetitions_kernel(signal_in block, repetition& short_period, repetition& long_period)
{
    short_period = repetition_at(block, short_training_period);
    long_period = repetition_at(block, fft_size);
}

} // namespace gr::mldecode::ofdm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::ofdm {

HWY_EXPORT(repetitions_kernel);

namespace {

// A field at -3 dB reaches this threshold. So do some 100 windows in a second of noise, which the
// synchroniser then rules out.
constexpr field_detector::shape short_field{short_training_period, 4, 5, 155, 0.1F, 0.1F};
// This one takes 4 dB. Guard intervals repeat at the same period, and reach about 0.1, so less
// must fall.
constexpr field_detector::shape long_field{fft_size, 2, 3, 305, 0.5F, 0.2F};

// Antennas are combined, unless one does better without the noise of the others.
class combined_metric
{
public:
    void add(complex coefficient)
    {
        sum_ += coefficient;
        best_ = std::max(best_, std::norm(coefficient));
        ++antennas_;
    }

    float value() const { return std::max(best_, std::norm(sum_) / antennas_); }

private:
    complex sum_ = 0;
    float best_ = 0, antennas_ = 0;
};

complex coefficient(const repetition& sums)
{
    return sums.energy > 0 ? sums.correlation * (1 / sums.energy) : 0;
}

} // namespace

repetition field_detector::window(std::size_t last_block, int antenna) const
{
    repetition sums;
    for (int back = 0; back < field_.window_blocks; ++back) {
        const repetition& block = blocks_[(last_block - back) % ring][antenna];
        sums.correlation += block.correlation;
        sums.energy += block.energy;
    }
    return sums;
}

bool field_detector::add(const per_antenna<repetition>& block, int antennas)
{
    ++latest_;
    combined_metric combined;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        blocks_[latest_ % ring][antenna] = block[antenna];
        combined.add(coefficient(window(latest_, antenna)));
    }
    metrics_[latest_ % ring] = combined.value();
    return metric(field_.blocks_to_pass) > field_.threshold;
}

std::optional<sighting> field_detector::sight(std::int64_t now, int antennas) const
{
    const int ago = field_.blocks_to_pass;
    for (int distance = 1; distance <= field_.window_blocks / 2; ++distance)
        if (metric(ago + distance) > metric(ago) || metric(ago - distance) >= metric(ago))
            return std::nullopt;

    sighting found{start(now)};
    combined_metric combined;
    complex turn = 0;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        const repetition during = window(latest_ - ago, antenna), after = window(latest_, antenna);
        const complex gone = coefficient(
            {during.correlation - after.correlation, std::max(during.energy, after.energy)});
        combined.add(gone);
        found.weights[antenna] = std::min(1.0F, std::norm(gone));
        turn += gone * found.weights[antenna];
    }
    if (!(combined.value() > field_.least_fall))
        return std::nullopt;
    found.frequency = std::arg(turn) / field_.period;
    return found;
}

preamble_search::preamble_search() : short_field_(short_field), long_field_(long_field) {}

std::optional<sighting> preamble_search::next(const sample_store& samples, std::int64_t end)
{
    const auto measure = HWY_DYNAMIC_DISPATCH(repetitions_kernel);
    const int antennas = samples.antennas();
    per_antenna<repetition> short_periods, long_periods;
    std::optional<sighting> found;
    while (!found && !long_sighting_ && now_ + field_detector::block_samples <= end) {
        for (int antenna = 0; antenna < antennas; ++antenna)
            measure(samples.at(antenna, now_), short_periods[antenna], long_periods[antenna]);
        now_ += field_detector::block_samples;
        if (short_field_.add(short_periods, antennas))
            found = short_field_.sight(now_, antennas);
        // The short field has the long period too.
        if (long_field_.add(long_periods, antennas) &&
            short_field_.metric(long_field.blocks_to_pass) < long_field.threshold)
            long_sighting_ = long_field_.sight(now_, antennas);
    }
    return found ? found : std::exchange(long_sighting_, std::nullopt);
}

} // namespace gr::mldecode::ofdm
#endif
