// SPDX-License-Identifier: GPL-3.0-or-later

// Decides CCK symbols whose chips still carry echoes of the chips before them.
#pragma once

#include "wifi/dsss/signal/filters.h"

namespace gr::mldecode::wifi {

// Element i is the gain of the echo that is i + 1 chips late.
using echo_taps = std::array<complex, symbol_chips>;

class feedback_decoder
{
public:
    // `earlier` are the chips that precede the first symbol.
    void start(const echo_taps& echoes, code_rate rate,
               const std::array<complex, symbol_chips>& earlier);

    // Decides the next symbol, and writes the chips that it would have given without noise.
    codeword decide(signal_in chips, signal_out expected);

private:
    static constexpr std::size_t most_words = 64;

    // The codewords with p1 = 0, which run along the lanes.
    std::size_t count_ = 0;
    std::array<codeword, most_words> words_{};
    std::array<signal_buffer<most_words>, 2 * symbol_chips> echoed_;
    std::array<float, most_words> half_energy_{};

    signal_buffer<most_words> correlations_;
    std::array<complex, symbol_chips> spill_; // of the last symbol into the next
};

} // namespace gr::mldecode::wifi
