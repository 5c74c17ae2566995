// SPDX-License-Identifier: GPL-3.0-or-later

// Finds the SYNC field of a preamble, with its chip timing, carrier and symbols.
#pragma once

#include "wifi/dsss/signal/plcp.h"
#include "wifi/dsss/signal/sample_store.h"

#include <optional>

namespace gr::mldecode::wifi {

// Barker symbols as they were on the air.
struct known_symbols {
    chip_clock clock;             // the first chip, by the strongest path
    double frequency = 0;         // of the carrier, in radians per chip
    std::vector<complex> phasors; // each symbol's data and carrier phase at its first chip
};

class preamble_search
{
public:
    static constexpr int hop_symbols = 16;
    static constexpr int window_symbols = 32;
    static constexpr int hop_chips = hop_symbols * barker_chips;
    // How many chips examine() reads.
    static constexpr int window_chips = (window_symbols + 1) * barker_chips;

    // The window's symbols, if it holds part of a SYNC field.
    std::optional<known_symbols> examine(const sample_store& samples, const chip_clock& start);

private:
    struct peak {
        int half = 0; // 1 if midway between chips
        int chip = 0;
        float contrast = 0;
    };

    peak find_peak(const sample_store& samples, const chip_clock& start, int symbols);

    signal_buffer<window_chips> chips_;
    std::array<signal_buffer<window_chips>, 2> despread_;
    std::array<float, window_chips + vector_slack> power_{};
};

} // namespace gr::mldecode::wifi
