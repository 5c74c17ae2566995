// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/signal/format.h"

namespace gr::mldecode::ofdm {
namespace {

struct modulation_and_rate {
    int bits_per_point;
    code_rate rate;
};

constexpr code_rate r12 = code_rate::one_half, r23 = code_rate::two_thirds,
                    r34 = code_rate::three_quarters, r56 = code_rate::five_sixths;
constexpr modulation_and_rate schemes[2][8] = {
    {{1, r12}, {1, r34}, {2, r12}, {2, r34}, {4, r12}, {4, r34}, {6, r23}, {6, r34}},
    {{1, r12}, {2, r12}, {2, r34}, {4, r12}, {4, r34}, {6, r23}, {6, r34}, {6, r56}}};

} // namespace

const conv_code& code_of(code_rate rate)
{
    // The standard's 133 and 171 in octal, with the newest input in bit 0.
    static const std::vector<std::int64_t> polys{109, 79};
    static const conv_code codes[code_rates] = {{7, polys},
                                                {7, polys, {{1, 1}, {1, 0}}},
                                                {7, polys, {{1, 1, 0}, {1, 0, 1}}},
                                                {7, polys, {{1, 1, 0, 1, 0}, {1, 0, 1, 0, 1}}}};
    return codes[static_cast<int>(rate)];
}

int scheme::bits_per_point() const
{
    return schemes[ht][index % 8].bits_per_point;
}

code_rate scheme::rate() const
{
    return schemes[ht][index % 8].rate;
}

int ppdu_format::symbols() const
{
    return static_cast<int>((bits() + tail_bits - 1) / mode.data_bits()) + 1;
}

int ppdu_format::data_start() const
{
    if (!mode.ht)
        return signal_end;
    return ht_training_start +
           long_symbol * (training_symbols(mode.streams()) + training_symbols(extension_streams));
}

} // namespace gr::mldecode::ofdm
