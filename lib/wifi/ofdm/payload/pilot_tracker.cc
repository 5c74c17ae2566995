// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/payload/pilot_tracker.h"

#include "wifi/ofdm/payload/training.h"

#include <algorithm>

namespace gr::mldecode::ofdm {
namespace {

// The standard allows each end 25 ppm. The pilots soon outweigh this.
constexpr double typical_clock_offset = 50e-6;
// Enough for a poor radio, and little enough for the weakest signal.
constexpr double tracking_walk = 1e-3;
// Pilots that miss by more than this many times the noise have met interference, and count less.
constexpr float usual_misfit = 2;

using pilot_values = per_antenna<std::array<complex, pilot_count>>;

pilot_values expected_pilots(const data_field& field, int symbol, float slope)
{
    const complex inner = std::polar(1.0F, slope * pilot_frequencies[2]);
    const complex outer = times(inner, times(inner, inner));
    const std::array<complex, pilot_count> turns{std::conj(outer), std::conj(inner), inner, outer};
    const int first = field.layout().data;
    pilot_values expected{};
    for (int stream = 0; stream < field.format.mode.streams(); ++stream) {
        const auto sent = data_pilots(field.format.mode, stream, symbol);
        for (int antenna = 0; antenna < field.antennas; ++antenna)
            for (int i = 0; i < pilot_count; ++i)
                expected[antenna][i] +=
                    times(field.channel[antenna][stream][first + i], turns[i] * sent[i]);
    }
    return expected;
}

// How one symbol's pilots differ from the expected ones.
struct pilot_fit {
    complex correlation = 0;
    float size = 0;   // of the correlation
    float energy = 0; // of the expected pilots
    float centre = 0; // their mean frequency, weighted by energy
    float slope = 0, slope_weight = 0;
    per_antenna<float> misfit{}; // the energy that a common phase does not explain
    float trust = 1;
    per_antenna<complex> antenna_correlations{};
    per_antenna<float> antenna_energies{};
};

pilot_fit fit_pilots(const data_field& field, int symbol, const pilot_values& expected)
{
    const spectrum* received = &field.received[symbol * field.antennas];
    const int first = field.layout().data;
    pilot_fit fit;
    std::array<complex, pilot_count> products{};
    std::array<float, pilot_count> energies{};
    for (int i = 0; i < pilot_count; ++i) {
        for (int antenna = 0; antenna < field.antennas; ++antenna) {
            const complex product =
                times(received[antenna][first + i], std::conj(expected[antenna][i]));
            const float energy = std::norm(expected[antenna][i]);
            products[i] += product;
            energies[i] += energy;
            fit.antenna_correlations[antenna] += product;
            fit.antenna_energies[antenna] += energy;
        }
        fit.correlation += products[i];
        fit.energy += energies[i];
        fit.centre += energies[i] * pilot_frequencies[i];
    }
    fit.size = std::sqrt(std::norm(fit.correlation));
    if (fit.size == 0 || !std::isfinite(fit.size + fit.energy * fit.energy)) {
        pilot_fit silent;
        silent.misfit = silent.antenna_energies = fit.antenna_energies;
        return silent;
    }
    fit.centre /= fit.energy;

    const complex turn = fit.correlation / fit.size;
    float moment = 0, inertia = 1, misfit = 0;
    for (int i = 0; i < pilot_count; ++i) {
        const float arm = pilot_frequencies[i] - fit.centre;
        moment += arm * times(products[i], std::conj(turn)).imag();
        inertia += arm * arm * energies[i];
        for (int antenna = 0; antenna < field.antennas; ++antenna) {
            const float miss =
                std::norm(received[antenna][first + i] - times(expected[antenna][i], turn));
            fit.misfit[antenna] += miss;
            misfit += miss;
        }
    }
    fit.trust = 1 / std::max(1.0F, misfit / (usual_misfit * pilot_count * field.antennas));
    fit.slope = moment / inertia;
    fit.slope_weight = 2 * inertia * fit.trust;
    return fit;
}

// The slope grows in proportion to time. This fits a line to it by least squares, whose intercept
// takes up the error in the pilots' own channel estimates, and is not used.
class clock_fit
{
public:
    void add(double elapsed, double slope, double weight)
    {
        // That error is about as large as the noise of one symbol.
        if (weights_ == 0)
            weights_ = weight;
        weights_ += weight;
        times_ += weight * elapsed;
        squares_ += weight * elapsed * elapsed;
        slopes_ += weight * slope;
        products_ += weight * elapsed * slope;
        const double rate =
            (products_ * weights_ - times_ * slopes_) / (squares_ * weights_ - times_ * times_);
        if (std::isfinite(rate))
            rate_ = rate;
    }

    // In samples, by which the signal is late.
    double drift(int elapsed) const
    {
        return std::clamp<double>(-rate_ * elapsed / slope_per_sample, -most_drift, most_drift);
    }

private:
    static constexpr double typical_rate = typical_clock_offset * slope_per_sample;

    double weights_ = 0, times_ = 0, slopes_ = 0, products_ = 0;
    double squares_ = 1 / (typical_rate * typical_rate);
    double rate_ = 0;
};

// Finds where the signal ended, by Page's cumulative sum on each antenna.
class silence_detector
{
public:
    void add(const pilot_fit& fit, complex turn_back, int antennas)
    {
        ++symbols_;
        for (int antenna = 0; antenna < antennas; ++antenna) {
            const float energy = fit.antenna_energies[antenna];
            const float match = times(fit.antenna_correlations[antenna], turn_back).real();
            // The log-likelihood ratio, of which one symbol gives no more than a bounded share.
            const float ratio = (energy - 2 * match) / std::max(1.0F, energy / clear_energy);
            silence_[antenna] = std::max(0.0F, silence_[antenna] + std::min(ratio, clear_energy));
            energies_[antenna] += energy;
            if (silence_[antenna] == 0)
                heard_[antenna] = symbols_;
        }
    }

    // On the antenna that heard the most, of those that had a signal to lose.
    int symbols_heard() const
    {
        const float enough = std::min(clear_energy * static_cast<float>(symbols_),
                                      *std::max_element(energies_.begin(), energies_.end()));
        int most = 0;
        for (std::size_t antenna = 0; antenna < heard_.size(); ++antenna)
            if (energies_[antenna] >= enough)
                most = std::max(most, silence_[antenna] > sure ? heard_[antenna] : symbols_);
        return most;
    }

private:
    // The pilots' at 6 dB, and so it takes two silent symbols to be sure.
    static constexpr float clear_energy = 16, sure = 20;

    int symbols_ = 0;
    per_antenna<float> silence_{}, energies_{};
    per_antenna<int> heard_{};
};

float slope_of(int shift, double drift)
{
    return slope_per_sample * (shift - drift);
}

} // namespace

void pilot_tracker::track(const symbol_reader& reader, int symbols, data_field& field)
{
    const ppdu_format& format = field.format;
    if (field.received.size() < static_cast<std::size_t>(symbols) * field.antennas)
        field.received.resize(symbols * field.antennas);
    field.turns.resize(symbols);
    placements_.resize(symbols);
    phases_.resize(symbols);

    const int first_body = format.data_start() + format.guard();
    const int trained_at = training_instant(format);
    const int first_shift =
        field.delay + window_advance(long_guard) - window_advance(format.guard());
    phase_filter carrier = carrier_filter(field.snr, tracking_walk);
    clock_fit clock;
    silence_detector silence;
    for (int symbol = 0; symbol < symbols; ++symbol) {
        const int body = first_body + symbol * format.symbol_samples();
        const int elapsed = body + fft_size / 2 - trained_at;
        const double drift = clock.drift(elapsed);
        const int shift = first_shift + static_cast<int>(std::floor(drift + 0.5));
        reader.read(body - window_advance(long_guard) + shift, field.layout(),
                    &field.received[symbol * field.antennas]);

        const float slope = slope_of(shift, drift);
        const pilot_fit fit = fit_pilots(field, symbol, expected_pilots(field, symbol, slope));
        const double expected = carrier.predict();
        const complex turn_back = phasor(-expected);
        phases_[symbol] = {expected + std::arg(times(fit.correlation, turn_back)),
                           2 * fit.size * fit.trust};
        carrier.update(phases_[symbol]);
        clock.add(elapsed, fit.slope - drift * slope_per_sample, fit.slope_weight);
        placements_[symbol] = {elapsed, shift, slope, fit.centre, fit.misfit};

        silence.add(fit, turn_back, field.antennas);
    }
    field.symbols_heard = silence.symbols_heard();

    for (int symbol = 0; symbol < symbols; ++symbol) {
        const placement& placed = placements_[symbol];
        field.turns[symbol].slope = slope_of(placed.shift, clock.drift(placed.elapsed));
        phases_[symbol].phase += placed.centre * (placed.slope - field.turns[symbol].slope);
    }
    smoother_.smooth(phases_, field.snr);
    for (int symbol = 0; symbol < symbols; ++symbol)
        field.turns[symbol].phase = static_cast<float>(phases_[symbol].phase);
    whiten(field);
}

// The pilots show more than the training did: distortion, and an antenna that fails later on.
void pilot_tracker::whiten(data_field& field) const
{
    // The training counts as the 64 samples that it measured. A burst of interference says little
    // about the other symbols, so the best antenna's noise is raised by no more than 10 dB.
    constexpr float most_common_rise = 10;
    per_antenna<float> noise{};
    float least = std::numeric_limits<float>::max();
    for (int antenna = 0; antenna < field.antennas; ++antenna) {
        float misfit = 0;
        for (int symbol = 0; symbol < field.symbols_heard; ++symbol)
            misfit += placements_[symbol].misfit[antenna];
        noise[antenna] = (fft_size + misfit) / (fft_size + pilot_count * field.symbols_heard);
        if (misfit > 0)
            least = std::min(least, noise[antenna]);
    }
    for (int antenna = 0; antenna < field.antennas; ++antenna) {
        const float excess = std::max(1.0F, std::min(least, noise[antenna]) / most_common_rise);
        field.whitening[antenna].fill(std::sqrt(excess / noise[antenna]));
    }
}

} // namespace gr::mldecode::ofdm
