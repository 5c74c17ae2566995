// SPDX-License-Identifier: GPL-3.0-or-later

// The symbols of one data field, and what is known of the channel that they came through.
#pragma once

#include "wifi/ofdm/signal/ppdu.h"

namespace gr::mldecode::ofdm {

using channel_matrix = per_antenna<std::array<spectrum, most_streams>>; // [antenna][stream]

// A symbol's subcarrier k has turned by phase + slope * k since the channel was measured.
struct symbol_turn {
    float phase = 0, slope = 0;
};

struct data_field {
    ppdu_format format;
    int antennas = 0;
    double snr = 0;

    channel_matrix channel;
    // Each antenna's subcarriers times these have noise of variance 1.
    per_antenna<real_spectrum> whitening{};
    // The paths' centre lies so many samples after where the legacy fields put it.
    int delay = 0;

    std::vector<spectrum> received; // [symbol][antenna]
    std::vector<symbol_turn> turns;
    // The symbols after these hold no signal.
    int symbols_heard = 0;

    int symbols() const { return static_cast<int>(turns.size()); }
    const subcarrier_layout& layout() const { return layout_of(format.mode.ht); }

    // What undoes a symbol's turn.
    void ramp_of(int symbol, spectrum& ramp) const
    {
        phase_ramp(layout().frequencies, -turns[symbol].phase, -turns[symbol].slope, ramp);
    }
};

} // namespace gr::mldecode::ofdm
