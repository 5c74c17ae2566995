// SPDX-License-Identifier: GPL-3.0-or-later

// Decision feedback a symbol at a time. The last symbol's echoes are subtracted. The symbol's own
// cannot be, so the chips are compared with every codeword as the echoes would have changed it.

#include "wifi/dsss/reception/feedback_decoder.h"

#include <algorithm>

namespace gr::mldecode::wifi {

void feedback_decoder::start(const echo_taps& echoes, code_rate rate,
                             const std::array<complex, symbol_chips>& earlier)
{
    count_ = std::size_t{1} << (bits_of(rate) - 2);
    std::array<signal_buffer<most_words>, symbol_chips> plain;
    for (std::size_t i = 0; i < count_; ++i) {
        words_[i] = phase_reference{}.encode(i << 2, rate);
        for (int chip = 0; chip < symbol_chips; ++chip)
            plain[chip].at().set(i, chip_of(words_[i], chip));
    }

    half_energy_ = {};
    spill_ = {};
    for (int chip = 0; chip < 2 * symbol_chips; ++chip) {
        std::array<weighted_signal, symbol_chips> terms{};
        std::size_t used = 0;
        for (int source = std::max(0, chip - symbol_chips);
             source <= std::min(chip, symbol_chips - 1); ++source) {
            const complex gain = source == chip ? 1 : echoes[chip - source - 1];
            terms[used++] = {gain, plain[source].at()};
            if (chip >= symbol_chips)
                spill_[chip - symbol_chips] += gain * earlier[source];
        }
        combine(terms.data(), used, count_, echoed_[chip].at());
        if (chip < symbol_chips)
            for (std::size_t i = 0; i < count_; ++i)
                half_energy_[i] += std::norm(echoed_[chip].at()[i]) / 2;
    }
}

codeword feedback_decoder::decide(signal_in chips, signal_out expected)
{
    std::array<weighted_signal, symbol_chips> terms{};
    for (int chip = 0; chip < symbol_chips; ++chip)
        terms[chip] = {std::conj(chips[chip] - spill_[chip]), echoed_[chip].at()};
    const signal_out sums = correlations_.at();
    combine(terms.data(), terms.size(), count_, sums);

    std::array<float, most_words> scores{};
    for (std::size_t i = 0; i < count_; ++i)
        scores[i] = std::max(std::abs(sums.re[i]), std::abs(sums.im[i])) - half_energy_[i];
    const auto best = std::max_element(scores.begin(), scores.begin() + count_) - scores.begin();

    const unsigned p1 = nearest_turns(std::conj(sums[best]));
    const complex turn = quarter_turns(p1);
    for (int chip = 0; chip < symbol_chips; ++chip) {
        expected.set(chip, spill_[chip] + times(turn, echoed_[chip].at()[best]));
        spill_[chip] = times(turn, echoed_[symbol_chips + chip].at()[best]);
    }
    return words_[best] | p1;
}

} // namespace gr::mldecode::wifi
