// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/signal/fields.h"

#include <gnuradio/mldecode/crc.h>

#include <algorithm>
#include <numeric>

namespace gr::mldecode::ofdm {
namespace {

// A number in a field, whose lowest bit comes first.
struct subfield {
    int first, width;

    unsigned of(const bits& field) const
    {
        unsigned value = 0;
        for (int bit = 0; bit < width; ++bit)
            value |= field[first + bit] << bit;
        return value;
    }

    void set(bits& field, std::size_t value) const
    {
        for (int bit = 0; bit < width; ++bit)
            field[first + bit] = value >> bit & 1;
    }
};

namespace legacy {
constexpr subfield rate{0, 4}, reserved{4, 1}, length{5, 12}, parity{17, 1};
constexpr std::array<unsigned, scheme::legacy_count> rate_codes{11, 15, 10, 14, 9, 13, 8, 12};
} // namespace legacy

namespace ht {
constexpr subfield mcs{0, 7}, wide{7, 1}, length{8, 16}, smoothing{24, 1}, not_sounding{25, 1},
    reserved{26, 1}, aggregation{27, 1}, stbc{28, 2}, ldpc{30, 1}, short_guard{31, 1},
    extension_streams{32, 2};
} // namespace ht

constexpr std::uint8_t delimiter_signature = 0x4e;

unsigned parity_of(const bits& field)
{
    return std::accumulate(field.begin(), field.end(), 0U) % 2;
}

const crc_code& signal_crc()
{
    static const crc_code crc({8, 0x07, 0xff, 0xff, false, false});
    return crc;
}

// The same CRC, of bytes that are sent lowest bit first.
std::uint8_t delimiter_crc(const std::uint8_t* delimiter)
{
    static const crc_code crc({8, 0x07, 0xff, 0xff, true, true});
    return crc.of_bytes(delimiter, 2);
}

} // namespace

bits pack_legacy_signal(const ppdu_format& format)
{
    const int symbols = (format.samples() - signal_end + long_symbol - 1) / long_symbol;
    bits field(legacy_signal_bits);
    legacy::rate.set(field, legacy::rate_codes[format.mode.ht ? 0 : format.mode.index]);
    legacy::length.set(field, format.mode.ht ? 3 * (symbols - 1) : format.psdu_bytes);
    legacy::parity.set(field, parity_of(field));
    return field;
}

std::optional<ppdu_format> parse_legacy_signal(const bits& field)
{
    const auto& codes = legacy::rate_codes;
    const auto code = std::find(codes.begin(), codes.end(), legacy::rate.of(field));
    if (code == codes.end() || legacy::reserved.of(field) || parity_of(field))
        return std::nullopt;
    return ppdu_format{{false, static_cast<int>(code - codes.begin())}, legacy::length.of(field)};
}

bits pack_ht_signal(const ppdu_format& format)
{
    bits field(ht_signal_bits);
    ht::mcs.set(field, format.mode.index);
    ht::length.set(field, format.psdu_bytes);
    ht::smoothing.set(field, format.smoothing);
    ht::not_sounding.set(field, 1);
    ht::reserved.set(field, 1);
    ht::aggregation.set(field, format.aggregated);
    ht::short_guard.set(field, format.short_guard);
    signal_crc().seal(field.data(), field.size());
    return field;
}

ht_signal parse_ht_signal(const bits& field)
{
    ppdu_format format{{true, static_cast<int>(ht::mcs.of(field))}, ht::length.of(field)};
    format.short_guard = ht::short_guard.of(field);
    format.aggregated = ht::aggregation.of(field);
    format.smoothing = ht::smoothing.of(field);
    format.extension_streams = static_cast<int>(ht::extension_streams.of(field));
    return {format, ht::wide.of(field) != 0, ht::stbc.of(field) != 0, ht::ldpc.of(field) != 0};
}

bool has_valid_crc(const bits& field)
{
    return signal_crc().syndrome(field.data(), field.size()) == 0;
}

bytes aggregate(const std::vector<bytes>& mpdus)
{
    bytes psdu;
    for (const bytes& mpdu : mpdus) {
        psdu.resize(padded(psdu.size()));
        psdu.push_back(mpdu.size() << 4 & 0xff);
        psdu.push_back(mpdu.size() >> 4);
        psdu.push_back(delimiter_crc(&psdu[psdu.size() - 2]));
        psdu.push_back(delimiter_signature);
        psdu.insert(psdu.end(), mpdu.begin(), mpdu.end());
    }
    return psdu;
}

std::optional<std::size_t> parse_delimiter(const std::uint8_t* delimiter)
{
    if (delimiter[3] != delimiter_signature || delimiter[2] != delimiter_crc(delimiter))
        return std::nullopt;
    return delimiter[0] >> 4 | delimiter[1] << 4;
}

} // namespace gr::mldecode::ofdm
