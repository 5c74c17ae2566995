// SPDX-License-Identifier: GPL-3.0-or-later

// Barker symbols correlate at one of the 22 half-chip delays within a symbol, and noise at all
// alike. Only ratios within one window count, so the search needs no gain control, and a strong
// frame does not deafen it to a weak one that follows.

#include "wifi/dsss/reception/preamble_search.h"

#include <algorithm>

namespace gr::mldecode::wifi {
namespace {

using wide = std::complex<double>;
using window = std::array<wide, preamble_search::window_symbols>;

// Noise alone passes this in about one window of a hundred, which costs only a closer look.
constexpr float least_contrast = 1.9F;
// Equal descrambled bits in a row, as the SYNC field has. Too few would slow the benchmark row
// "802.11b receiver, noise", and too many fail the tests of sensitivity.
constexpr int least_sync_run = 8;

// False if a frame begins or ends well inside the window.
bool is_steady(const window& symbols)
{
    std::array<double, 2> energy{};
    for (std::size_t i = 0; i < symbols.size(); ++i)
        energy[2 * i / symbols.size()] += std::norm(symbols[i]);
    return energy[0] < 2.5 * energy[1] && energy[1] < 2.5 * energy[0];
}

// In radians per symbol, up to a quarter turn either way. Squares are free of the data; their
// neighbours give the range, and those further apart the precision.
double estimate_frequency(const window& squares)
{
    double frequency = 0;
    for (const std::size_t lag : {1, 4, 16}) {
        wide sum = 0;
        for (std::size_t i = lag; i < squares.size(); ++i)
            sum += squares[i] * std::conj(squares[i - lag]);
        frequency += std::arg(sum * std::polar(1.0, -2.0 * lag * frequency)) / (2.0 * lag);
    }
    return frequency;
}

// A SYNC field descrambles to a run of equal bits.
bool holds_sync(const std::array<bool, preamble_search::window_symbols>& inverted)
{
    scrambler line;
    unsigned last = 0;
    int run = 0;
    for (std::size_t i = 1; i < inverted.size() && run < least_sync_run; ++i) {
        const unsigned bit = line.descramble(inverted[i] != inverted[i - 1], 1);
        const bool scrambler_filled = i > 7;
        run = scrambler_filled ? (bit == last ? run + 1 : 1) : 0;
        last = bit;
    }
    return run >= least_sync_run;
}

} // namespace

preamble_search::peak preamble_search::find_peak(const sample_store& samples,
                                                 const chip_clock& start, int symbols)
{
    const std::size_t delays = symbols * barker_chips, chips = delays + barker_chips - 1;
    peak best;
    float highest = 0, sum = 0;
    for (int half = 0; half < 2; ++half) {
        samples.read(start.after(0.5 * half), chips, chips_.at());
        subtract(chips_.at(), chips, mean(chips_.at(), chips));
        despread(chips_.at(), delays, despread_[half].at(), power_.data());
        // Wider than a symbol, which makes the inner loop whole vectors.
        std::array<float, vector_slack> profile{};
        for (int symbol = 0; symbol < symbols; ++symbol)
            for (std::size_t chip = 0; chip < profile.size(); ++chip)
                profile[chip] += power_[symbol * barker_chips + chip];
        for (int chip = 0; chip < barker_chips; ++chip) {
            sum += profile[chip];
            if (profile[chip] > highest) {
                highest = profile[chip];
                best = {half, chip, 0};
            }
        }
    }
    best.contrast = sum > 0 ? highest / sum * (2 * barker_chips) : 0;
    return best;
}

std::optional<known_symbols> preamble_search::examine(const sample_store& samples,
                                                      const chip_clock& start)
{
    if (find_peak(samples, start, hop_symbols).contrast < least_contrast)
        return std::nullopt;
    const peak path = find_peak(samples, start, window_symbols);
    window symbols, squares;
    for (int i = 0; i < window_symbols; ++i) {
        symbols[i] = despread_[path.half].at(path.chip)[i * barker_chips];
        squares[i] = symbols[i] * symbols[i];
    }
    if (path.contrast < least_contrast || !is_steady(symbols))
        return std::nullopt;

    const double frequency = estimate_frequency(squares);
    const wide stride = std::polar(1.0, frequency);
    wide turn = 1, doubled_phase = 0;
    for (const wide& square : squares) {
        doubled_phase += square * std::conj(turn * turn);
        turn *= stride;
    }

    known_symbols found{start.after(path.chip + 0.5 * path.half), frequency / barker_chips, {}};
    std::array<bool, window_symbols> inverted{};
    wide carrier = std::polar(1.0, std::arg(doubled_phase) / 2);
    for (int i = 0; i < window_symbols; ++i, carrier *= stride) {
        inverted[i] = (symbols[i] * std::conj(carrier)).real() < 0;
        found.phasors.emplace_back(inverted[i] ? -carrier : carrier);
    }
    if (!holds_sync(inverted))
        return std::nullopt;
    return found;
}

} // namespace gr::mldecode::wifi
