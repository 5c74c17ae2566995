// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/signal/symbol_reader.h"

namespace gr::mldecode::ofdm {

symbol_reader::symbol_reader(const sample_store& samples, const synchronisation& sync)
    : samples_(samples), sync_(sync)
{
    phase_ramp(sample_instants(), 0, static_cast<float>(-sync.frequency), ramp_);
    for (int antenna = 0; antenna < samples.antennas(); ++antenna)
        if (sync.noise[antenna] > 0)
            gains_[antenna] = 1 / std::sqrt(fft_size * sync.noise[antenna]);
}

void symbol_reader::read(int window, const subcarrier_layout& layout, spectrum* antennas) const
{
    const complex turn = phasor(-sync_.frequency * window);
    spectrum bins;
    for (int antenna = 0; antenna < samples_.antennas(); ++antenna) {
        transform(samples_.at(antenna, sync_.start + window), sync_.dc_offset[antenna], ramp_,
                  turn * gains_[antenna], bins);
        spectrum& out = antennas[antenna];
        for (int i = 0; i < layout.used; ++i)
            out.set(i, bins[layout.places[i]]);
        for (int i = layout.used; i < fft_size; ++i)
            out.set(i, 0);
    }
}

} // namespace gr::mldecode::ofdm
