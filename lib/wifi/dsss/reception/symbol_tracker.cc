// SPDX-License-Identifier: GPL-3.0-or-later

// Both loops are of second order and directed by decisions. The clock loop moves the instants at
// which the samples are read, so the trained filter stays valid however far the clocks drift.
//
// Its detector needs the true slope of the filter's output. One that takes the slope from the
// neighbouring chips (Mueller and Mueller's) has the wrong sign in a quarter of indoor channels.

#include "wifi/dsss/reception/symbol_tracker.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::mldecode::wifi {
namespace {

// What part of an error corrects the value, and what part its rate of change.
struct loop_gains {
    double value, slope;
};

// These are not derived. The tests of sensitivity, of the longest frames and of a radio's flaws in
// tests/wifi/test_reception.py would show them wrong.
constexpr loop_gains barker_carrier{0.2, 0.01}; // for each symbol
constexpr loop_gains cck_carrier{0.7, 0.12};    // for each block
constexpr loop_gains chip_timing{0.2, 0.012};   // for every second block
// Ten times what two radios can differ by, at the standard's 25 ppm each.
constexpr double most_clock_offset = 500e-6;
constexpr double peak_curvature = 2.5; // of a typical matched filter's response, per chip squared
constexpr float level_gain = 0.1F;

// Limits an error, so that a burst of interference cannot throw a loop off. NaN counts as none.
double limited(double error, double most)
{
    return std::isnan(error) ? 0 : std::clamp(error, -most, most);
}

struct split_codeword {
    std::array<float, symbol_chips> re, im;
};

const std::array<split_codeword, 256> codewords = [] {
    std::array<split_codeword, 256> table{};
    for (unsigned word = 0; word < table.size(); ++word)
        for (int chip = 0; chip < symbol_chips; ++chip) {
            table[word].re[chip] = chip_of(word, chip).real();
            table[word].im[chip] = chip_of(word, chip).imag();
        }
    return table;
}();

} // namespace

void symbol_tracker::use_filter(const chip_filter& filter, bool equalising)
{
    filter_ = filter;
    slope_filter_ = filter.slope();
    equalising_ = equalising;
    dc_offset_ = training_.dc_offset();
    level_ = 1;
}

void symbol_tracker::start(const sample_store& samples, const known_symbols& sync)
{
    training_.measure(samples, sync);
    use_filter(training_.matched_filter(), false);
    clock_ = sync.clock;
    nominal_step_ = clock_.step;
    first_carrier_ = carrier_ = std::arg(sync.phasors.front());
    frequency_ = sync.frequency;
    chips_so_far_ = taken_chips_ = 0;
    odd_blocks_ = 0;
    blocks_ = 0;
    reference_ = {};
    history_.clear();
}

double symbol_tracker::retrain(const sample_store& samples, std::optional<code_rate> cck)
{
    const std::size_t count = std::min(history_.size(), training::most_symbols);
    const auto first = history_.end() - count;
    const auto chips = static_cast<double>(count * barker_chips);
    // A steadier figure than the loop's own, for the slower loop of CCK.
    const std::size_t recent = count / 2;
    frequency_ = (carrier_ - (history_.end() - recent)->carrier) / (recent * barker_chips);

    known_symbols known{clock_.after(-chips), frequency_, {}};
    for (auto symbol = first; symbol != history_.end(); ++symbol)
        known.phasors.push_back(phasor(symbol->carrier) * quarter_turns(symbol->phase));
    training_.measure(samples, known);
    const equaliser fitted = training_.fit_equaliser();
    use_filter(cck ? fitted.filter : training_.matched_filter(), cck.has_value());
    uses_feedback_ = cck && fitted.echoes;
    if (cck && fitted.echoes) {
        std::array<complex, symbol_chips> earlier;
        for (int chip = 0; chip < symbol_chips; ++chip)
            earlier[chip] =
                barker[barker_chips - symbol_chips + chip] * quarter_turns(reference_.phase);
        feedback_.start(*fitted.echoes, *cck, earlier);
    }
    return 10 * std::log10(fitted.signal_to_noise);
}

bool symbol_tracker::load_block(const sample_store& samples, std::size_t symbols,
                                int chips_per_symbol)
{
    block_chips_ = symbols * chips_per_symbol;
    const std::size_t needed = block_chips_ + chip_filter::span - 1;
    const chip_clock first = clock_.after(-chip_filter::past);
    if (!samples.holds(first.after(needed)))
        return false;
    for (int half = 0; half < 2; ++half) {
        samples.read(first.after(0.5 * half), needed, received_[half].at());
        subtract(received_[half].at(), needed, dc_offset_);
    }
    filter_.apply(received_[0].at(), received_[1].at(), block_chips_, chips_.at());
    turn_back(chips_.at(), block_chips_, carrier_, frequency_);
    carrier_lead_ = frequency_lead_ = 0;
    block_gain_ = 0;
    return true;
}

unsigned symbol_tracker::next_barker_bits(int count)
{
    const signal_in chips = chips_.at(taken_chips_);
    complex sum;
    for (int chip = 0; chip < barker_chips; ++chip)
        sum += barker[chip] * chips[chip];
    const complex lead = std::polar(1.0F, static_cast<float>(carrier_lead_));
    sum = times(sum, std::conj(lead));
    const unsigned phase = count == 2 ? nearest_turns(sum) : 2 * std::signbit(sum.real());
    sum = times(sum, std::conj(quarter_turns(phase)));
    block_gain_ += sum / static_cast<float>(block_chips_);
    const complex symbol = times(lead, quarter_turns(phase));
    for (int chip = 0; chip < barker_chips; ++chip)
        decided_.at(taken_chips_).set(chip, barker[chip] * symbol);

    const double error = limited(sum.imag() / (barker_chips * level_), 1);
    carrier_lead_ += barker_carrier.value * error;
    if (history_.size() == 2 * training::most_symbols)
        history_.erase(history_.begin(), history_.begin() + training::most_symbols);
    history_.push_back({carrier_ + frequency_ * taken_chips_ + carrier_lead_, phase});
    frequency_lead_ += barker_carrier.slope * error / barker_chips;
    carrier_lead_ += frequency_lead_ * barker_chips;
    taken_chips_ += barker_chips;

    const unsigned dibit = dibit_of_turns(phase - reference_.phase);
    reference_.phase = phase;
    return count == 2 ? dibit : dibit & 1;
}

int symbol_tracker::decide_plainly(const decision_rule& rule, tile& words)
{
    const std::size_t symbols = block_chips_ / symbol_chips;
    const signal_in chips = chips_.at();
    std::array<float, 2 * block_symbols * symbol_chips> joined{};
    for (std::size_t n = 0; n < block_chips_; ++n) {
        joined[2 * n] = chips.re[n];
        joined[2 * n + 1] = chips.im[n];
    }
    tile verdicts;
    decide(reinterpret_cast<const complex*>(joined.data()), symbols, rule, words, verdicts);

    int fallbacks = 0;
    for (std::size_t i = 0; i < symbols; ++i) {
        const signal_out decided = decided_.at(i * symbol_chips);
        std::memcpy(decided.re, codewords[words[i]].re.data(), sizeof(split_codeword::re));
        std::memcpy(decided.im, codewords[words[i]].im.data(), sizeof(split_codeword::im));
        fallbacks += (verdicts[i] & verdict::fell_back) != 0;
    }
    return fallbacks;
}

int symbol_tracker::decide_cck(const decision_rule& rule, tile& bits)
{
    const int symbols = block_chips_ / symbol_chips;
    const signal_in chips = chips_.at();
    tile words;
    int fallbacks = rule.method == algorithm::fht ? 0 : symbols;
    auto energy = static_cast<float>(block_chips_);
    if (uses_feedback_) {
        for (int i = 0; i < symbols; ++i)
            words[i] = feedback_.decide(chips + i * symbol_chips, decided_.at(i * symbol_chips));
        energy = correlate(decided_.at(), decided_.at(), block_chips_).real();
    } else {
        fallbacks = decide_plainly(rule, words);
    }
    for (int i = 0; i < symbols; ++i)
        bits[i] = reference_.decode(words[i], rule.rate);

    const complex sum = correlate(chips, decided_.at(), block_chips_);
    block_gain_ = sum / energy;
    const double error = limited(sum.imag() / sum.real(), 1);
    carrier_lead_ = cck_carrier.value * error;
    frequency_lead_ = cck_carrier.slope * error / block_chips_;
    taken_chips_ = block_chips_;
    return fallbacks;
}

// How much too late the block was read, in chips. An equaliser is on time where its error is
// least, and a matched filter where its output is greatest.
double symbol_tracker::lateness()
{
    const signal_out slope = slope_.at();
    slope_filter_.apply(received_[0].at(), received_[1].at(), block_chips_, slope);
    turn_back(slope, block_chips_, carrier_, frequency_);
    const complex with_decided = correlate(slope, decided_.at(), block_chips_);
    if (!equalising_)
        return -with_decided.real() / (peak_curvature * level_ * block_chips_);
    const complex with_error =
        correlate(slope, chips_.at(), block_chips_) - with_decided * std::conj(block_gain_);
    return with_error.real() / correlate(slope, slope, block_chips_).real();
}

void symbol_tracker::end_block()
{
    const double late = ++blocks_ % 2 ? limited(lateness(), 0.25) : 0;
    carrier_ += frequency_ * taken_chips_ + carrier_lead_;
    frequency_ += frequency_lead_;
    clock_ = clock();
    chips_so_far_ += taken_chips_;

    clock_.offset -= chip_timing.value * late * clock_.step;
    const double stretch =
        clock_.step / nominal_step_ - 1 - chip_timing.slope * late / (2 * most_chips);
    clock_.step = nominal_step_ * (1 + limited(stretch, most_clock_offset));

    const float level = block_gain_.real();
    if (level > 0.4F * level_ && level < 2.5F * level_ && level > 0.05F) {
        level_ += level_gain * (level - level_);
        odd_blocks_ = 0;
    } else {
        ++odd_blocks_;
    }
    taken_chips_ = 0;
}

double symbol_tracker::frequency_offset() const
{
    return (carrier_ - first_carrier_) / chips_so_far_ * chip_rate / (2 * M_PI);
}

} // namespace gr::mldecode::wifi
