// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/payload/refiner.h"

#include "common/cholesky.h"
#include "wifi/ofdm/signal/mapper.h"
#include "wifi/ofdm/signal/smoothing.h"

#include <algorithm>

namespace gr::mldecode::ofdm {
namespace {

// A residual of more than this many times the noise is probably that of a wrong bit.
constexpr float usual_residual = 3;
// A median of so many is good to 1.3 dB.
constexpr int most_sampled_symbols = 24;

// Of exponentially distributed values of which some may be wild. It reorders them.
float robust_mean(float* values, int count)
{
    std::nth_element(values, values + count / 2, values + count);
    return values[count / 2] / static_cast<float>(M_LN2);
}

} // namespace

bool refiner::refine(const bits& code_bits, data_field& field)
{
    const scheme& mode = field.format.mode;
    symbols_ = std::min(field.symbols_heard, static_cast<int>(code_bits.size()) / mode.code_bits());
    if (symbols_ == 0)
        return false;
    sent_.assign(symbols_ * mode.streams(), {});
    for (int symbol = 0; symbol < symbols_; ++symbol)
        map_data_symbol(mode, symbol, &code_bits[symbol * mode.code_bits()],
                        &sent_[symbol * mode.streams()]);

    find_residuals(field);
    find_noise(field);
    correct_channel(field);
    find_residuals(field);
    correct_phases(field);
    for (int antenna = 0; antenna < field.antennas; ++antenna)
        for (int i = 0; i < fft_size; ++i)
            field.whitening[antenna][i] = std::sqrt(precisions_[antenna][i]);
    return true;
}

void refiner::find_residuals(const data_field& field)
{
    const int streams = field.format.mode.streams();
    expected_.assign(symbols_ * field.antennas, {});
    residuals_.resize(expected_.size());
    spectrum ramp;
    for (int symbol = 0, index = 0; symbol < symbols_; ++symbol) {
        field.ramp_of(symbol, ramp);
        for (int antenna = 0; antenna < field.antennas; ++antenna, ++index) {
            for (int stream = 0; stream < streams; ++stream)
                add_product(field.channel[antenna][stream], sent_[symbol * streams + stream],
                            expected_[index]);
            multiply(field.received[index], ramp, residuals_[index]);
            add_scaled(expected_[index], -1, residuals_[index].out());
        }
    }
}

void refiner::find_noise(const data_field& field)
{
    const int used = field.layout().used, count = std::min(symbols_, most_sampled_symbols);
    // A subcarrier counts as noisier than the rest by what exceeds the scatter of its median.
    const float scatter = 1 + 4 / std::sqrt(static_cast<float>(count));
    for (int antenna = 0; antenna < field.antennas; ++antenna) {
        real_spectrum noise{};
        std::array<float, most_sampled_symbols> powers{};
        for (int i = 0; i < used; ++i) {
            for (int n = 0; n < count; ++n)
                powers[n] =
                    std::norm(residuals_[n * symbols_ / count * field.antennas + antenna][i]);
            noise[i] = robust_mean(powers.data(), count);
        }
        real_spectrum sorted = noise;
        std::nth_element(sorted.begin(), sorted.begin() + used / 2, sorted.begin() + used);
        // The training's measure is 1. Far less means an antenna that has fallen silent.
        typical_noise_[antenna] = std::max(sorted[used / 2], 0.25F);
        precisions_[antenna].fill(0);
        for (int i = 0; i < used; ++i)
            precisions_[antenna][i] = 1 / std::max(typical_noise_[antenna], noise[i] / scatter);
    }
}

real_spectrum refiner::trust_in(const data_field& field, int symbol) const
{
    real_spectrum misfit{}, trust;
    for (int antenna = 0; antenna < field.antennas; ++antenna) {
        const spectrum& residual = residuals_[symbol * field.antennas + antenna];
        for (int i = 0; i < fft_size; ++i)
            misfit[i] += std::norm(residual[i]) * precisions_[antenna][i];
    }
    const float usual = usual_residual * static_cast<float>(field.antennas);
    for (int i = 0; i < fft_size; ++i) {
        const float excess = (misfit[i] + usual + std::abs(misfit[i] - usual)) / (2 * usual);
        trust[i] = 1 / (excess * excess);
    }
    return trust;
}

// Weighted least squares on each subcarrier, in which the training fields keep their share.
void refiner::correct_channel(data_field& field) const
{
    const int streams = field.format.mode.streams();
    channel_matrix gram{}, pull{};
    for (int symbol = 0; symbol < symbols_; ++symbol) {
        const spectrum trust{trust_in(field, symbol)};
        const spectrum* const sent = &sent_[symbol * streams];
        spectrum trusted;
        for (int stream = 0; stream < streams; ++stream) {
            multiply(sent[stream], trust, trusted);
            for (int other = 0; other <= stream; ++other)
                add_conjugate_product(sent[other], trusted, gram[stream][other]);
            for (int antenna = 0; antenna < field.antennas; ++antenna)
                add_conjugate_product(residuals_[symbol * field.antennas + antenna], trusted,
                                      pull[antenna][stream]);
        }
    }

    const float training = field.format.mode.ht ? training_symbols(streams) : 2;
    cholesky<float, most_streams> system;
    for (int i = 0; i < field.layout().used; ++i) {
        for (int row = 0; row < streams; ++row)
            for (int column = 0; column <= row; ++column)
                system.set(row, column, gram[row][column][i] + (row == column ? training : 0));
        system.factorise(streams, [&](float pivot, float) { return std::max(pivot, training); });
        for (int antenna = 0; antenna < field.antennas; ++antenna) {
            std::array<float, most_streams> re{}, im{};
            for (int stream = 0; stream < streams; ++stream)
                signal_out{re.data(), im.data()}.set(stream, pull[antenna][stream][i]);
            system.solve(streams, re.data(), im.data());
            for (int stream = 0; stream < streams; ++stream) {
                spectrum& channel = field.channel[antenna][stream];
                channel.set(i, channel[i] + complex(re[stream], im[stream]));
            }
        }
    }
    for (int antenna = 0; antenna < field.antennas && field.format.smoothing; ++antenna)
        for (int stream = 0; stream < streams; ++stream)
            smooth(field.channel[antenna][stream], field.layout(),
                   typical_noise_[antenna] / (training + static_cast<float>(symbols_)));
}

void refiner::correct_phases(data_field& field)
{
    std::vector<phase_measurement> phases(symbols_);
    for (int symbol = 0; symbol < symbols_; ++symbol) {
        const real_spectrum trust = trust_in(field, symbol);
        float moment = 0, energy = 0;
        for (int antenna = 0; antenna < field.antennas; ++antenna) {
            const int index = symbol * field.antennas + antenna;
            spectrum weighted;
            std::transform(trust.begin(), trust.end(), precisions_[antenna].begin(),
                           weighted.re.begin(), std::multiplies<>());
            multiply(weighted, expected_[index], weighted);
            moment += inner_product(residuals_[index], weighted).imag();
            energy += inner_product(expected_[index], weighted).real();
        }
        phases[symbol] = {field.turns[symbol].phase + (energy > 0 ? moment / energy : 0),
                          2 * energy};
    }
    smoother_.smooth(phases, field.snr);
    for (int symbol = 0; symbol < symbols_; ++symbol)
        field.turns[symbol].phase = static_cast<float>(phases[symbol].phase);
}

} // namespace gr::mldecode::ofdm
