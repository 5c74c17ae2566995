// SPDX-License-Identifier: GPL-3.0-or-later

// Follows one frame's carrier and chip clock, and decides its symbols a block at a time.
#pragma once

#include "cck/demodulators.h"
#include "wifi/dsss/reception/training.h"

namespace gr::mldecode::wifi {

class symbol_tracker
{
public:
    static constexpr std::size_t block_symbols = 16;

    // Starts at the first of the symbols that the search found.
    void start(const sample_store& samples, const known_symbols& sync);

    // Trains anew on the symbols so far, for CCK at the given rate or for more Barker symbols.
    // Returns the SNR in dB.
    double retrain(const sample_store& samples, std::optional<code_rate> cck);

    // Begins a block of at most block_symbols. False if its samples have not all arrived.
    bool load_block(const sample_store& samples, std::size_t symbols, int chips_per_symbol);

    // The bits of the block's next Barker symbol, which carries 1 or 2.
    unsigned next_barker_bits(int count);

    // The bits of each CCK symbol of the block. Returns the number of fallbacks.
    int decide_cck(const decision_rule& rule, tile& bits);

    // Moves past the symbols that were taken from the block.
    void end_block();

    // The level has been far from the trained one for a while: the frame is cut short or drowned.
    bool lost_signal() const { return odd_blocks_ >= 4; }

    // At the next symbol that will be taken.
    chip_clock clock() const { return clock_.after(taken_chips_); }

    // Of the strongest path after clock(), in chips, as last trained.
    double path_delay() const { return training_.strongest_delay(); }

    // The mean since the start, in Hz.
    double frequency_offset() const;

private:
    static constexpr std::size_t most_chips = block_symbols * barker_chips;

    void use_filter(const chip_filter& filter, bool equalising);
    double lateness();
    int decide_plainly(const decision_rule& rule, tile& words);

    struct past_symbol {
        double carrier;
        unsigned phase;
    };

    // What stays for the whole frame or drifts slowly.
    chip_clock clock_;
    double nominal_step_ = 1;
    double carrier_ = 0;   // radians at clock_, not wrapped
    double frequency_ = 0; // radians per chip
    double first_carrier_ = 0;
    std::size_t chips_so_far_ = 0;
    float level_ = 1;
    int odd_blocks_ = 0;
    phase_reference reference_;
    chip_filter filter_, slope_filter_;
    bool equalising_ = false;
    unsigned blocks_ = 0;
    complex dc_offset_;
    std::vector<past_symbol> history_;
    training training_;
    bool uses_feedback_ = false;
    feedback_decoder feedback_;

    // The present block.
    std::size_t block_chips_ = 0, taken_chips_ = 0;
    double carrier_lead_ = 0, frequency_lead_ = 0; // the carrier, less what was taken out
    complex block_gain_;                           // of the chips over those decided
    std::array<signal_buffer<most_chips + chip_filter::span>, 2> received_;
    signal_buffer<most_chips> chips_, decided_, slope_;
};

} // namespace gr::mldecode::wifi
