// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/dsss/signal/plcp.h"

#include "common/text.h"

#include <gnuradio/mldecode/crc.h>

#include <cmath>
#include <stdexcept>

namespace gr::mldecode::wifi {
namespace {

constexpr unsigned service_pbcc = 0x08;
constexpr unsigned service_length_extension = 0x80;

std::uint32_t header_crc(const std::uint8_t* bytes, std::size_t count)
{
    static const crc_code crc(crc_named("crc-16-x25"));
    return static_cast<std::uint32_t>(crc.of_bytes(bytes, count));
}

std::uint32_t frame_crc(const std::uint8_t* bytes, std::size_t count)
{
    static const crc_code crc(crc_named("crc-32"));
    return static_cast<std::uint32_t>(crc.of_bytes(bytes, count));
}

void append_field(std::vector<std::uint8_t>& bytes, std::uint32_t value, std::size_t size)
{
    for (std::size_t i = 0; i < size; ++i)
        bytes.push_back(value >> 8 * i & 0xff);
}

std::uint32_t read_field(const std::uint8_t* bytes, std::size_t size)
{
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < size; ++i)
        value |= std::uint32_t{bytes[i]} << 8 * i;
    return value;
}

} // namespace

double samples_per_chip(double sample_rate)
{
    if (std::isnan(sample_rate) || sample_rate < chip_rate || sample_rate > 4 * chip_rate)
        throw std::invalid_argument(
            "the sample rate must be from 11e6 to 44e6 samples per second, not " +
            text(sample_rate));
    return sample_rate / chip_rate;
}

std::vector<std::uint8_t> pack_header(const header& fields)
{
    const std::size_t microseconds = (80 * fields.psdu_bytes + fields.signal - 1) / fields.signal;
    // At 11 Mb/s, rounding up to a microsecond can make room for a byte that is not there.
    const bool extended = microseconds * fields.signal / 80 > fields.psdu_bytes;
    std::vector<std::uint8_t> bytes;
    append_field(bytes, fields.signal, 1);
    append_field(bytes, extended ? service_length_extension : 0, 1);
    append_field(bytes, microseconds, 2);
    append_field(bytes, header_crc(bytes.data(), 4), 2);
    return bytes;
}

std::optional<header> parse_header(const std::uint8_t* bytes)
{
    const int signal = bytes[0];
    const unsigned service = bytes[1];
    const bool known_rate = signal == 10 || signal == 20 || signal == 55 || signal == 110;
    if (read_field(bytes + 4, 2) != header_crc(bytes, 4) || !known_rate)
        return std::nullopt;
    const std::size_t room = read_field(bytes + 2, 2) * signal / 80;
    const std::size_t spare = signal == 110 && (service & service_length_extension) ? 1 : 0;
    if (room < least_psdu_bytes + spare || room > most_psdu_bytes + spare)
        return std::nullopt;
    const header fields{signal, room - spare};
    if (fields.is_cck() && (service & service_pbcc))
        return std::nullopt;
    return fields;
}

void append_fcs(std::vector<std::uint8_t>& bytes)
{
    append_field(bytes, frame_crc(bytes.data(), bytes.size()), fcs_bytes);
}

bool has_valid_fcs(const std::vector<std::uint8_t>& psdu)
{
    if (psdu.size() < least_psdu_bytes)
        return false;
    const std::size_t covered = psdu.size() - fcs_bytes;
    return read_field(&psdu[covered], fcs_bytes) == frame_crc(psdu.data(), covered);
}

} // namespace gr::mldecode::wifi
