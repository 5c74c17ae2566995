// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/payload/training.h"

#include "wifi/ofdm/signal/smoothing.h"

#include <algorithm>

namespace gr::mldecode::ofdm {
namespace {

// The streams' signs in the HT-LTFs are orthogonal.
void separate_streams(const symbol_reader& reader, data_field& field)
{
    const int streams = field.format.mode.streams(), symbols = training_symbols(streams);
    const float share = 1 / static_cast<float>(symbols);
    per_antenna<spectrum> received;
    for (int symbol = 0; symbol < symbols; ++symbol) {
        reader.read(ht_training_start + symbol * long_symbol + long_guard -
                        window_advance(long_guard),
                    field.layout(), received.data());
        for (int antenna = 0; antenna < field.antennas; ++antenna) {
            multiply(received[antenna], field.layout().long_training, received[antenna]);
            for (int stream = 0; stream < streams; ++stream) {
                spectrum& channel = field.channel[antenna][stream];
                if (symbol == 0)
                    channel = {};
                add_scaled(received[antenna], share * training_sign(stream, symbol), channel.out());
            }
        }
    }
    for (int antenna = 0; antenna < field.antennas && field.format.smoothing; ++antenna)
        for (int stream = 0; stream < streams; ++stream)
            smooth(field.channel[antenna][stream], field.layout(), share);
}

// A cyclic shift looks like an early path, but moves no symbol's edge. Only now are the shifts
// known.
int delay_of(const data_field& field)
{
    complex sum = 0;
    for (int antenna = 0; antenna < field.antennas; ++antenna)
        for (int stream = 0; stream < field.format.mode.streams(); ++stream)
            sum +=
                neighbour_correlation(field.channel[antenna][stream], field.layout()) *
                phasor(slope_per_sample * (window_advance(long_guard) - ht_cyclic_shifts[stream]));
    const int delay = static_cast<int>(std::lround(-std::arg(sum) / slope_per_sample));
    return std::clamp(delay, -most_delay, most_delay);
}

} // namespace

void train(const symbol_reader& reader, const ppdu& header, int antennas, data_field& field)
{
    field.format = header.format;
    field.antennas = antennas;
    field.snr = header.sync.snr;
    if (header.format.mode.ht) {
        separate_streams(reader, field);
        field.delay = delay_of(field);
    } else {
        for (int antenna = 0; antenna < antennas; ++antenna)
            field.channel[antenna][0] = header.legacy_channel[antenna];
        field.delay = 0;
    }
}

int training_instant(const ppdu_format& format)
{
    if (!format.mode.ht)
        return long_training_start + fft_size;
    return ht_training_start +
           (training_symbols(format.mode.streams()) * long_symbol + long_guard) / 2;
}

} // namespace gr::mldecode::ofdm
