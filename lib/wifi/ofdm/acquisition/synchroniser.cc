#include "wifi/ofdm/acquisition/synchroniser.h"

#include <algorithm>
#include <numeric>

namespace gr::mldecode::ofdm {
namespace {

constexpr int lags = 2 * sighting::uncertainty;
// Paths count as one channel within this many samples of their centre.
constexpr int spread = 6;
// The share of the field's energy in those 13 lags. Noise has 0.2, and a field at -3 dB has 0.6.
constexpr float least_match = 0.42F;
// As a ratio, on all antennas together. No header can be read below it.
constexpr double least_snr = 0.35;
// A signal without noise is given this much, which keeps its ratios finite.
constexpr double least_noise_share = 1e-5;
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

// The share of the energy at each lag that matches the field's two symbols.
std::array<float, lags> delay_profile(const sample_store& samples, const sighting& seen)
{
    static const spectrum symbol = to_samples(layout_of(false).long_training, layout_of(false));
    const std::int64_t first = seen.start + long_training_start - sighting::uncertainty;
    const float all_weights = std::accumulate(seen.weights.begin(), seen.weights.end(), 0.0F);
    constexpr int folded_size = lags + fft_size;

    std::array<float, lags> profile{};
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        wifi::signal_buffer<folded_size + fft_size> buffer;
        const signal_out field = centred_copy(samples.at(antenna, first), buffer);
        wifi::turn_back(field, folded_size + fft_size, 0, seen.frequency);
        for (int n = 0; n < folded_size; ++n)
            field.set(n, field[n] + field[n + fft_size]);
        const signal_in middle = field + sighting::uncertainty;
        const float energy = wifi::correlate(middle, middle, fft_size).real();
        if (energy <= 0)
            continue;
        std::array<complex, lags> matches;
        wifi::correlate_lags(symbol.in(), field, fft_size, lags, matches.data());
        const float weight = seen.weights[antenna] / all_weights / fft_size / energy;
        for (int lag = 0; lag < lags; ++lag)
            profile[lag] += weight * std::norm(matches[lag]);
    }
    return profile;
}

std::optional<int> centre_of(const std::array<float, lags>& profile)
{
    std::array<float, lags> scores{};
    for (int offset = -spread; offset <= spread; ++offset) {
        // A parabola peaks at the mean delay of the paths under it.
        const auto weight = static_cast<float>((spread + 1) * (spread + 1) - offset * offset);
        for (int lag = spread; lag < lags - spread; ++lag)
            scores[lag] += weight * profile[lag + offset];
    }
    const auto best = std::max_element(scores.begin() + spread, scores.end() - spread);
    const auto centre = profile.begin() + (best - scores.begin());
    if (!(std::accumulate(centre - spread, centre + spread + 1, 0.0F) > least_match))
        return std::nullopt;
    return static_cast<int>(centre - profile.begin());
}

// How the second long training symbol repeats the first.
struct repetition {
    std::complex<double> correlation;
    double energy; // of one symbol
};

repetition repetition_in(signal_in field)
{
    wifi::signal_buffer<fft_size> first_copy, second_copy;
    const signal_in first = centred_copy(field, first_copy);
    const signal_in second = centred_copy(field + fft_size, second_copy);
    const complex energies =
        wifi::correlate(first, first, fft_size) + wifi::correlate(second, second, fft_size);
    return {wifi::correlate(second, first, fft_size), energies.real() / 2};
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
        std::complex<double> fit = 0, sum = 0, turn_sum = 0;
        double turn_energy = 0, count = 0;
        for (const auto& [first, length] : periods) {
            const signal_in carrier = carrier_.at(first);
            const std::complex<double> turn = std::conj(wifi::mean(carrier, length));
            const std::complex<double> period = wifi::correlate(preamble + first, carrier, length);
            fit += period * std::conj(turn);
            sum += period;
            turn_sum += turn * static_cast<double>(length);
            turn_energy += std::norm(turn) * length;
            count += length;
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
    const std::optional<int> centre = centre_of(delay_profile(samples, seen));
    if (!centre)
        return std::nullopt;
    synchronisation sync;
    sync.start = seen.start - sighting::uncertainty + *centre;

    per_antenna<repetition> fields{};
    std::complex<double> turn = 0;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        fields[antenna] = repetition_in(samples.at(antenna, sync.start + first_window));
        const auto& [correlation, energy] = fields[antenna];
        if (energy > 0)
            turn +=
                correlation / std::max(energy - std::abs(correlation), least_noise_share * energy);
    }
    sync.frequency =
        seen.frequency +
        std::remainder(std::arg(turn) - seen.frequency * fft_size, 2 * M_PI) / fft_size;

    dc_estimator dc(sync.frequency);
    const std::complex<double> turn_back = std::polar(1.0, -std::arg(turn));
    int heard = 0;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        const auto& [correlation, energy] = fields[antenna];
        if (energy <= 0)
            continue;
        const double power = std::max(0.0, (correlation * turn_back).real()) / fft_size;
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
