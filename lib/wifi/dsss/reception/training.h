// SPDX-License-Identifier: GPL-3.0-or-later

// Learns the channel from Barker symbols that are already decided.
#pragma once

#include "common/cholesky.h"
#include "wifi/dsss/reception/feedback_decoder.h"
#include "wifi/dsss/reception/preamble_search.h"

namespace gr::mldecode::wifi {

// Taps on two signals: one sampled on the chips, and one midway to the next.
struct chip_filter {
    static constexpr int past = 9;
    static constexpr int span = 16;

    std::array<std::array<complex, span>, 2> taps{};

    // out[n] is the taps' sum over elements n to n + span - 1 of both signals.
    void apply(signal_in on_chip, signal_in midway, std::size_t count, signal_out out) const;

    // The filter whose output is this one's half a chip later, less the same half a chip earlier.
    chip_filter slope() const;
};

// Of the equaliser's least-squares fit: the filter's taps, and one for each chip that is fed back.
constexpr int all_taps = 2 * chip_filter::span + symbol_chips;
using normal_equations = cholesky<float, all_taps>;

struct equaliser {
    chip_filter filter;
    std::optional<echo_taps> echoes; // those that the filter leaves to decision feedback
    double signal_to_noise = 0;      // per chip, as a ratio
};

// Each filter turns the samples, less dc_offset(), into chips of amplitude 1 that have the known
// symbols' carrier phase.
class training
{
public:
    static constexpr std::size_t most_symbols = 64;

    void measure(const sample_store& samples, const known_symbols& known);

    complex dc_offset() const { return dc_offset_; }

    // How many chips after the known symbols' clock the strongest path arrives.
    double strongest_delay() const;

    // Gathers the echoes' energy, and leaves it to the Barker code to keep them apart.
    chip_filter matched_filter() const;

    // Cancels the echoes, as CCK needs.
    equaliser fit_equaliser();

private:
    static constexpr std::size_t most_chips = most_symbols * barker_chips;

    static constexpr int response_span = chip_filter::span + symbol_chips;

    int strongest_tap() const;
    bool fill(normal_equations& equations, signal_out targets);
    double signal_to_noise(const chip_filter& linear);

    std::size_t chips_ = 0;
    double frequency_ = 0;
    complex dc_offset_;
    float gain_ = 1; // brings the samples to a power of 1
    signal_buffer<most_chips> sent_, filtered_;
    std::array<signal_buffer<most_chips + response_span>, 2> received_;
    // The mean product of the sent chips with the conjugate of each tap's input.
    std::array<std::array<complex, response_span>, 2> response_;
};

} // namespace gr::mldecode::wifi
