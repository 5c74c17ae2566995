// Windows of 128 samples lie on a fixed grid. Each sample first has the one two before it taken
// off, which removes any DC offset, and favours the subcarriers that the field uses. A tone has
// every period, but it lasts: so what counts is the correlation that has gone five windows later.

#include "wifi/ofdm/acquisition/short_training_search.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wifi/ofdm/acquisition/short_training_search.cc"
#include <hwy/foreach_target.h>

#include "wifi/dsss/signal/planar_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::ofdm::HWY_NAMESPACE {

using namespace wifi::planar_lanes::HWY_NAMESPACE;

// Of two periods and the two that begin one later. It also reads the two samples before them.
void block_sums_kernel(signal_in samples, short_training_search::sums& out)
{
    complexes correlation = broadcast(0);
    reals energy = hn::Zero(floats);
    for (std::size_t n = 0; n < short_training_period; n += lanes) {
        complexes periods[3];
        reals powers[3];
        for (int i = 0; i < 3; ++i) {
            const std::size_t index = n + i * short_training_period;
            const complexes z = minus(load(samples, index), load(samples + -2, index));
            periods[i] = z;
            powers[i] = hn::MulAdd(z.re, z.re, hn::Mul(z.im, z.im));
        }
        for (int i = 0; i < 2; ++i) {
            const complexes earlier{periods[i].re, hn::Neg(periods[i].im)};
            correlation = plus(correlation, product(periods[i + 1], earlier));
            energy = hn::Add(energy, hn::Add(powers[i], powers[i + 1]));
        }
    }
    out = {total(correlation), hn::GetLane(hn::SumOfLanes(floats, energy)) / 2};
}

} // namespace gr::mldecode::ofdm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::ofdm {

HWY_EXPORT(block_sums_kernel);

namespace {

constexpr int block_samples = 2 * short_training_period;
constexpr int blocks_per_window = 4;
// The window that many later lies wholly behind the field.
constexpr int windows_past_field = short_training_end / block_samples;
// The best window begins about this far into the field, which is 18 samples longer than it needs.
constexpr int lead = 11;
// Of the squared correlation coefficient. A field at -3 dB reaches it, and so do some 100 windows
// in a second of noise, which the long training field then rules out.
constexpr float threshold = 0.1F;

// Antennas are combined, unless one does better without the noise of the others.
float metric_of(const per_antenna<complex>& coefficients, int antennas)
{
    complex sum = 0;
    float best = 0;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        sum += coefficients[antenna];
        best = std::max(best, std::norm(coefficients[antenna]));
    }
    return std::max(best, std::norm(sum) / static_cast<float>(antennas));
}

complex coefficient(complex correlation, float energy)
{
    return energy > 0 ? correlation * (1 / energy) : 0;
}

} // namespace

std::int64_t short_training_search::position() const
{
    return (next_block_ - blocks_per_window + 1 - windows_past_field) * block_samples - lead;
}

std::optional<sighting> short_training_search::next(const sample_store& samples, std::int64_t end)
{
    while ((next_block_ + 1) * block_samples + short_training_period <= end) {
        const std::int64_t start = position();
        add_window(samples);
        // A window is filed under its last block. Unsigned indices wrap round the ring.
        const std::int64_t judged = next_block_++ - windows_past_field;
        if (windows_[judged % ring].metric < threshold)
            continue;
        if (auto found = judge(judged, samples.antennas())) {
            found->start = start;
            return found;
        }
    }
    return std::nullopt;
}

void short_training_search::add_window(const sample_store& samples)
{
    window& added = windows_[next_block_ % ring];
    per_antenna<complex> coefficients;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        HWY_DYNAMIC_DISPATCH(block_sums_kernel)
        (samples.at(antenna, next_block_ * block_samples), blocks_[next_block_ % ring][antenna]);
        sums all{};
        for (int back = 0; back < blocks_per_window; ++back) {
            const sums& block = blocks_[(next_block_ - back) % ring][antenna];
            all = {all.correlation + block.correlation, all.energy + block.energy};
        }
        added.antennas[antenna] = all;
        coefficients[antenna] = coefficient(all.correlation, all.energy);
    }
    added.metric = metric_of(coefficients, samples.antennas());
}

std::optional<sighting> short_training_search::judge(std::int64_t index, int antennas) const
{
    const window& peak = windows_[index % ring];
    for (int distance = 1; distance <= 2; ++distance)
        if (windows_[(index - distance) % ring].metric > peak.metric ||
            windows_[(index + distance) % ring].metric >= peak.metric)
            return std::nullopt;

    const window& after = windows_[(index + windows_past_field) % ring];
    per_antenna<complex> gone;
    complex sum = 0;
    sighting found;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        const sums& during = peak.antennas[antenna];
        gone[antenna] = coefficient(during.correlation - after.antennas[antenna].correlation,
                                    std::max(during.energy, after.antennas[antenna].energy));
        found.weights[antenna] = std::min(1.0F, std::norm(gone[antenna]));
        sum += gone[antenna] * found.weights[antenna];
    }
    if (metric_of(gone, antennas) < threshold)
        return std::nullopt;
    found.frequency = std::arg(sum) / short_training_period;
    return found;
}

} // namespace gr::mldecode::ofdm
#endif
