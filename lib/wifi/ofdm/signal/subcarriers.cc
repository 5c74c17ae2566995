// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/signal/subcarriers.h"

#include "wifi/ofdm/signal/scrambler.h"

#include <algorithm>
#include <string_view>

namespace gr::mldecode::ofdm {
namespace {

// From subcarrier -28 to 28. The legacy field lacks the outer two on each side.
constexpr std::string_view long_training_signs =
    "++++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++--";
// Every fourth subcarrier from -24 to 24.
constexpr std::string_view short_training_signs = "+-+--+0--++++";
// For each number of streams, and each of them, in the first data symbol.
constexpr std::string_view ht_pilot_signs[most_streams][most_streams] = {
    {"+++-"}, {"++--", "+--+"}, {"++--", "+-+-", "-++-"}, {"+++-", "++-+", "+-++", "-+++"}};

constexpr float value_of(char sign)
{
    return sign == '+' ? 1 : -1;
}

subcarrier_layout make_layout(int edge)
{
    std::vector<int> order;
    for (int k = -edge; k <= edge; ++k)
        if (k != 0 && std::count(pilot_frequencies.begin(), pilot_frequencies.end(), k) == 0)
            order.push_back(k);
    subcarrier_layout layout;
    layout.data = static_cast<int>(order.size());
    order.insert(order.end(), pilot_frequencies.begin(), pilot_frequencies.end());
    layout.used = static_cast<int>(order.size());
    // Twelve subcarriers carry the power of all.
    const complex short_point = complex(1, 1) * std::sqrt(layout.used / 24.0F);
    for (int i = 0; i < layout.used; ++i) {
        const int k = order[i];
        layout.frequencies[i] = k;
        layout.places[i] = place_of_bin(k);
        layout.long_training.set(i, value_of(long_training_signs[k + 28]));
        if (k % 4 == 0 && std::abs(k) <= 24)
            layout.short_training.set(i, short_point * value_of(short_training_signs[k / 4 + 6]));
    }
    return layout;
}

std::array<float, pilot_count> pilots_of(std::string_view signs, int rotation, int symbol)
{
    static const std::array<std::uint8_t, scrambler_period> polarities = scrambler_sequence(127);
    const float polarity = polarities[symbol % scrambler_period] ? -1 : 1;
    std::array<float, pilot_count> pilots{};
    for (int i = 0; i < pilot_count; ++i)
        pilots[i] = polarity * value_of(signs[(i + rotation) % pilot_count]);
    return pilots;
}

} // namespace

const subcarrier_layout& layout_of(bool ht)
{
    static const subcarrier_layout layouts[] = {make_layout(26), make_layout(28)};
    return layouts[ht];
}

std::array<float, pilot_count> legacy_pilots(int symbol)
{
    return pilots_of(ht_pilot_signs[0][0], 0, symbol);
}

std::array<float, pilot_count> data_pilots(const scheme& mode, int stream, int symbol)
{
    return mode.ht ? pilots_of(ht_pilot_signs[mode.streams() - 1][stream], symbol, symbol + 3)
                   : legacy_pilots(symbol + 1);
}

spectrum to_samples(const spectrum& subcarriers, const subcarrier_layout& layout)
{
    // The inverse transform is the forward one of the mirrored frequencies.
    spectrum mirrored, bins, samples;
    for (int i = 0; i < layout.used; ++i)
        mirrored.set((fft_size - static_cast<int>(layout.frequencies[i])) % fft_size,
                     subcarriers[i]);
    transform(mirrored.in(), 0, spectrum::constant(1),
              1 / std::sqrt(static_cast<float>(layout.used)), bins);
    for (int n = 0; n < fft_size; ++n)
        samples.set(n, bins[place_of_bin(n)]);
    return samples;
}

} // namespace gr::mldecode::ofdm
