// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/acquisition/tone_canceller.h"

#include "common/sum_of.h"

#include <algorithm>

namespace gr::mldecode::ofdm {
namespace {

constexpr int block = tone_canceller::block_samples, span = tone_canceller::span;
constexpr std::size_t most_tones = 3;

// A tone must have this share of each block of the span, which no training field lasts for. A
// weaker one is under the noise, and spoils one subcarrier at most.
constexpr float least_share = 0.25F;
// A stream's first blocks are all probed. Later one in four is, which meets every gap between
// frames. If a tone dominates that block, so are the next ones, until the span lies in the gap.
constexpr int first_blocks = 32, probe_interval = 4;
// Midway between two bins, each has this share of a tone.
constexpr float least_bin_share = 0.4F;
// Rounding leaves about this share of a tone behind.
constexpr double least_noise_share = 1e-9;
// Variances for each block, in radians or against the amplitude. A tone 10 dB under a frame then
// takes a thousand blocks to follow it.
constexpr double walk = 1e-7, step_walk = 1e-13;
// A line of a faded short training field can cancel a tone, which adds up to about 30.
constexpr double most_doubt = 40;

struct peak {
    double frequency; // radians for each sample
    float share;      // of the block's energy
};

// If the strongest bin could be a tone's.
std::optional<peak> strongest_bin(signal_in samples, complex dc_offset)
{
    static const spectrum ones = spectrum::constant(1);
    spectrum bins;
    transform(samples, dc_offset, ones, 1, bins);
    real_spectrum powers;
    for (int i = 0; i < fft_size; ++i)
        powers[i] = std::norm(bins[i]);
    const float energy = sum_of(fft_size, [&](int i) { return powers[i]; });
    int strong = 0;
    for (const float power : powers)
        strong += power > least_bin_share * least_share * energy;
    if (strong == 0)
        return std::nullopt;
    const auto place =
        static_cast<int>(std::max_element(powers.begin(), powers.end()) - powers.begin());
    return peak{2 * M_PI * place_of_bin(place) / fft_size, powers[place] / energy};
}

// Turns the samples back by the frequency at which their means over `length` turn, and returns
// that.
double follow_means(signal_out samples, int length)
{
    std::complex<double> turn = 0, last = 0;
    for (int first = 0; first < span; first += length) {
        const std::complex<double> mean = wifi::mean(samples + first, length);
        turn += mean * std::conj(last);
        last = mean;
    }
    const double frequency = std::arg(turn) / length;
    wifi::turn_back(samples, span, 0, frequency);
    return frequency;
}

} // namespace

void tone_canceller::cancel(signal_out samples)
{
    if (!tones_.empty()) {
        wifi::subtract(samples, block, dc_offset_);
        for (auto known = tones_.begin(); known != tones_.end();)
            known = known->cancel(samples) ? known + 1 : tones_.erase(known);
        wifi::subtract(samples, block, -dc_offset_);
    }
    ++blocks_;
    if (blocks_ <= first_blocks || blocks_ % probe_interval == 0 || blocks_ < eager_until_)
        probe(samples + (block - span));
}

void tone_canceller::probe(signal_in recent)
{
    const std::optional<peak> bin = strongest_bin(recent + (span - block), dc_offset_);
    if (!bin)
        return;
    if (const std::optional<tone> found = fit_tone(recent, bin->frequency))
        adopt(*found);
    else if (bin->share > least_bin_share * 0.75F && blocks_ % probe_interval == 0)
        eager_until_ = blocks_ + probe_interval;
}

std::optional<tone_canceller::tone> tone_canceller::fit_tone(signal_in recent,
                                                             double frequency) const
{
    wifi::signal_buffer<span> buffer;
    const signal_out still = buffer.at();
    std::copy_n(recent.re, span, still.re);
    std::copy_n(recent.im, span, still.im);
    wifi::subtract(still, span, dc_offset_);
    wifi::turn_back(still, span, 0, frequency);
    frequency += follow_means(still, block / 2);
    frequency = std::remainder(frequency + follow_means(still, span / 2), 2 * M_PI);

    const complex amplitude = wifi::mean(still, span);
    const double power = std::norm(amplitude);
    double noise = least_noise_share * power;
    for (int first = 0; first < span; first += block) {
        const float energy = wifi::correlate(still + first, still + first, block).real();
        wifi::subtract(still + first, block, amplitude);
        const float rest = wifi::correlate(still + first, still + first, block).real();
        if (!(rest < (1 - least_share) * energy))
            return std::nullopt;
        noise += rest / span;
    }

    // The Cramer-Rao bounds, at the span's centre. The filter stands at its last block's.
    constexpr double blocks = static_cast<double>(span) / block, lead = (blocks - 1) / 2;
    const double phase_variance = noise / (2 * span * power);
    const double step_variance = 12 * phase_variance / (blocks * blocks);
    const double centre_phase = std::arg(amplitude) + frequency * (span - 1) / 2;
    tone found;
    phase_filter& carrier = found.carrier;
    carrier = {walk, step_walk, phase_variance + lead * lead * step_variance, step_variance,
               lead * step_variance};
    // Within four standard deviations of 0 Hz, it is a DC offset.
    carrier.step = std::norm(frequency * block) < 16 * step_variance ? 0 : frequency * block;
    carrier.phase = centre_phase + lead * carrier.step;
    found.amplitude = found.first_amplitude = std::sqrt(power);
    found.amplitude_variance = phase_variance * power;
    found.make_ramp();
    return found;
}

// It was found in what the known tones leave. Near one of them, it shows that that one has changed.
void tone_canceller::adopt(const tone& found)
{
    if (found.carrier.step == 0) {
        dc_offset_ += phasor(found.carrier.phase) * static_cast<float>(found.amplitude);
        return;
    }
    if (std::norm(found.amplitude) < least_noise_share * std::norm(dc_offset_))
        return;
    for (tone& known : tones_) {
        if (std::norm(found.amplitude) < least_noise_share * std::norm(known.amplitude))
            return;
        if (std::abs(found.carrier.step - known.carrier.step) < M_PI) {
            known.amplitude_variance += std::norm(found.amplitude);
            known.carrier.phase_variance += std::norm(found.amplitude / known.amplitude);
            known.carrier.step_variance += std::norm(found.amplitude / known.amplitude / 4);
            return;
        }
    }
    if (tones_.size() < most_tones)
        tones_.push_back(found);
}

void tone_canceller::tone::make_ramp()
{
    ramp_step = carrier.step;
    const double frequency = ramp_step / block;
    phase_ramp(sample_instants(), static_cast<float>(-frequency * (block - 1) / 2),
               static_cast<float>(frequency), ramp);
}

bool tone_canceller::tone::cancel(signal_out samples)
{
    // The error of an older ramp is then under -90 dB.
    if (std::abs(carrier.step - ramp_step) > 1e-4)
        make_ramp();
    const double expected = carrier.predict();
    const complex turn = phasor(expected);
    const complex measured =
        times(wifi::correlate(samples, ramp.in(), block), std::conj(turn)) / float{block};
    const double power = wifi::correlate(samples, samples, block).real() / block;
    const double square = amplitude * amplitude;
    const double gain = 2 * amplitude * measured.real() - square;
    // The mean's variance. Float sums are good to about a millionth.
    const double variance =
        (std::min(power, power - gain) + 1e-5 * std::max(power, square)) / block;

    doubt = std::max(0.0, doubt - gain / variance);
    if (doubt > most_doubt || !(amplitude > first_amplitude / 10))
        return false;
    add_scaled(ramp, turn * static_cast<float>(-amplitude), samples);

    carrier.update({expected + measured.imag() / amplitude, 2 * square / variance});
    carrier.phase -= 2 * M_PI * static_cast<int>(carrier.phase * (0.5 / M_PI));
    amplitude_variance += walk * square;
    const double share = amplitude_variance / (amplitude_variance + variance / 2);
    amplitude += share * (measured.real() - amplitude);
    amplitude_variance *= 1 - share;
    return true;
}

} // namespace gr::mldecode::ofdm
