// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/acquisition/synchroniser.h"

#include <algorithm>

namespace gr::mldecode::ofdm {
namespace {

constexpr int lags = 2 * sighting::uncertainty;
// Paths count as one channel within this many samples of their centre.
constexpr int spread = 6;
// The share of the field's energy that both its symbols match in those 13 lags. Noise has 0.07, a
// tone 0.25, and a field at -3 dB 0.33.
constexpr float least_match = 0.28F;
// A short training field or a tone repeats after 16 samples as well as after 64. Echoes give the
// long field up to about 0.4 of that.
constexpr float most_short_repetition = 0.75F;
// As a ratio, on all antennas together. No header can be read below it.
constexpr double least_snr = 0.35;
// A signal without noise is given this much, which keeps its ratios finite.
constexpr float least_noise_share = 1e-5F;
// A typical transmitter's carrier leakage, -30 dB. The standard allows -15 dB.
constexpr double leakage_share = 1e-3;

constexpr int first_window = long_training_start - window_advance(long_guard);

template <std::size_t Size>
signal_out centred_copy(signal_in samples, wifi::signal_buffer<Size>& copy)
{
    std::copy_n(samples.re, Size, copy.at().re);
    std::copy_n(samples.im, Size, copy.at().im);
    wifi::subtract(copy.at(), Size, wifi::mean(samples, Size));
    return copy.at();
}

// One antenna's correlation with the long training symbol.
class delay_profile
{
public:
    void measure(signal_in samples, double frequency)
    {
        static const spectrum symbol = to_samples(layout_of(false).long_training, layout_of(false));
        const signal_out field = centred_copy(samples, samples_);
        wifi::turn_back(field, span, 0, frequency);
        std::array<complex, lags + fft_size> matches;
        wifi::correlate_lags(symbol.in(), field, fft_size, matches.size(), matches.data());
        const float energy = energy_at(lags / 2);
        const float scale = energy > 0 ? 1 / std::sqrt(energy) : 0;
        for (int lag = 0; lag < lags; ++lag)
            both_.at().set(lag,
                           times(matches[lag] * scale, std::conj(matches[lag + fft_size]) * scale));
    }

    // At each lag, the product of the two symbols' matches. It is small where only one matches.
    signal_in both() { return both_.at(); }

    // The share of the energy that the paths around `centre` account for.
    float match_at(int centre)
    {
        constexpr int count = 2 * spread + 1;
        const float energy = energy_at(centre);
        const float match = count * std::abs(wifi::mean(both() + (centre - spread), count));
        return energy > 0 ? match * (energy_at(lags / 2) / energy) : 0;
    }

private:
    static constexpr int span = lags + 2 * fft_size;

    // The product that a perfect match would give.
    float energy_at(int lag)
    {
        const signal_in field = samples_.at(lag);
        return wifi::correlate(field, field, 2 * fft_size).real() * fft_size / 2;
    }

    wifi::signal_buffer<span> samples_;
    wifi::signal_buffer<lags> both_;
};

struct timing {
    std::int64_t start; // of the PPDU, by the centre of its paths
    per_antenna<float> matches{};
};

std::optional<timing> find_timing(const sample_store& samples, const sighting& seen)
{
    const std::int64_t earliest = seen.start - sighting::uncertainty;
    per_antenna<delay_profile> profiles;
    std::array<wifi::weighted_signal, most_streams * (2 * spread + 1)> terms;
    std::size_t count = 0;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        profiles[antenna].measure(samples.at(antenna, earliest + long_training_start),
                                  seen.frequency);
        // A parabola peaks at the mean delay of the paths under it.
        for (int offset = -spread; offset <= spread; ++offset)
            terms[count++] = {seen.weights[antenna] *
                                  ((spread + 1) * (spread + 1) - offset * offset),
                              profiles[antenna].both() + (spread + offset)};
    }
    constexpr int centres = lags - 2 * spread;
    wifi::signal_buffer<centres> buffer;
    const signal_out scores = buffer.at();
    wifi::combine(terms.data(), count, centres, scores);
    for (int i = 0; i < centres; ++i)
        scores.re[i] = std::norm(scores[i]);
    const int centre = spread + (std::max_element(scores.re, scores.re + centres) - scores.re);

    timing found{earliest + centre};
    float excess = 0;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        found.matches[antenna] = profiles[antenna].match_at(centre);
        excess += seen.weights[antenna] * (found.matches[antenna] - least_match);
    }
    return excess > 0 ? std::optional(found) : std::nullopt;
}

// Of `Size` samples with those a period later, both without their means.
template <std::size_t Size>
repetition repetition_in(signal_in field, int period)
{
    wifi::signal_buffer<Size> first_copy, second_copy;
    const signal_in first = centred_copy(field, first_copy);
    const signal_in second = centred_copy(field + period, second_copy);
    const complex energies =
        wifi::correlate(first, first, Size) + wifi::correlate(second, second, Size);
    return {wifi::correlate(second, first, Size), energies.real() / 2};
}

// With the carrier offset undone, each period of a training field sums to nothing but the
// receiver's DC offset, which then turns, and the transmitter's leakage, which does not. Leakage
// falls on the unused subcarrier, so it is fitted only to keep it out of the offset.
class dc_estimator
{
public:
    explicit dc_estimator(double frequency)
    {
        std::fill_n(carrier_.at().re, span, 1.0F);
        wifi::turn_back(carrier_.at(), span, 0, -frequency);
    }

    complex estimate(signal_in preamble, double noise, double power)
    {
        // The short field counts less if something else lies over it.
        constexpr int compared = 5 * short_training_period;
        const auto [correlation, energy] =
            repetition_in<compared>(preamble + periods[0].first, short_training_period);
        const double short_noise = (energy - std::abs(correlation)) / compared;
        const double short_weight = noise / std::max(noise, short_noise / 2);

        std::complex<double> fit = 0, sum = 0, turn_sum = 0;
        double turn_energy = 0, count = 0;
        for (const auto& [first, length] : periods) {
            const double weight = length == fft_size ? 1 : short_weight;
            const signal_in carrier = carrier_.at(first);
            const std::complex<double> turn = std::conj(wifi::mean(carrier, length));
            const std::complex<double> period = wifi::correlate(preamble + first, carrier, length);
            fit += weight * period * std::conj(turn);
            sum += weight * period;
            turn_sum += weight * length * turn;
            turn_energy += weight * length * std::norm(turn);
            count += weight * length;
        }
        const double leakage = leakage_share * power;
        const double trust = leakage / (count * leakage + noise);
        const double information = turn_energy - trust * std::norm(turn_sum);
        const std::complex<double> offset = (fit - trust * sum * std::conj(turn_sum)) / information;
        // An offset that does not stand out of its own error is better left alone.
        const double error = 2 * noise / information;
        return std::norm(offset) > error ? complex(offset * (1 - error / std::norm(offset))) : 0;
    }

private:
    struct period_range {
        int first, length;
    };

    // The first periods are left out, in which amplifiers settle.
    static constexpr period_range periods[] = {
        {58, 16},  {74, 16},  {90, 16},           {106, 16},
        {122, 16}, {138, 16}, {first_window, 64}, {first_window + 64, 64}};
    static constexpr int span = signal_start;

    wifi::signal_buffer<span> carrier_;
};

} // namespace

std::optional<synchronisation> synchronise(const sample_store& samples, const sighting& seen)
{
    const std::optional<timing> timed = find_timing(samples, seen);
    if (!timed)
        return std::nullopt;
    synchronisation sync{timed->start};

    per_antenna<repetition> fields{};
    complex turn = 0, short_turn = 0;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        const signal_in field = samples.at(antenna, sync.start + first_window);
        fields[antenna] = repetition_in<fft_size>(field, fft_size);
        const auto& [correlation, energy] = fields[antenna];
        const complex short_correlation =
            repetition_in<fft_size>(field, short_training_period).correlation;
        // An antenna that clearly repeats something else is left out.
        const bool is_other =
            timed->matches[antenna] < least_match ||
            std::abs(short_correlation) > most_short_repetition * std::abs(correlation);
        if (is_other && std::abs(correlation) > energy / 2)
            fields[antenna] = {};
        if (energy <= 0)
            continue;
        const float noise = std::max(energy - std::abs(correlation), least_noise_share * energy);
        turn += correlation / noise;
        short_turn += short_correlation / noise;
    }
    if (std::abs(short_turn) > most_short_repetition * std::abs(turn))
        return std::nullopt;
    sync.frequency =
        seen.frequency +
        std::remainder(std::arg(turn) - seen.frequency * fft_size, 2 * M_PI) / fft_size;

    dc_estimator dc(sync.frequency);
    const complex turn_back = std::polar(1.0F, -std::arg(turn));
    int heard = 0;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        const auto& [correlation, energy] = fields[antenna];
        if (energy <= 0)
            continue;
        const double power = std::max(0.0F, (correlation * turn_back).real()) / fft_size;
        const double noise = std::max(energy / fft_size - power, least_noise_share * power);
        sync.noise[antenna] = static_cast<float>(noise);
        sync.dc_offset[antenna] = dc.estimate(samples.at(antenna, sync.start), noise, power);
        sync.snr += power / noise;
        ++heard;
    }
    if (!(sync.snr > least_snr))
        return std::nullopt;
    sync.snr /= heard;
    return sync;
}

} // namespace gr::mldecode::ofdm
