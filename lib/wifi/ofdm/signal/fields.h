// SPDX-License-Identifier: GPL-3.0-or-later

// The bits of the L-SIG, the HT-SIG and an A-MPDU's delimiter (IEEE 802.11, 17.3.4, 19.3.9.4.3 and
// 9.7.1). The two signal fields are without their tails.
#pragma once

#include "wifi/ofdm/signal/format.h"
#include "wifi/ofdm/signal/scrambler.h"

#include <optional>

namespace gr::mldecode::ofdm {

constexpr std::size_t legacy_signal_bits = 18, ht_signal_bits = 42;

// An HT PPDU's claims 6 Mb/s, and a length that lasts as long.
bits pack_legacy_signal(const ppdu_format& format);
// Empty for a wrong parity, an unknown rate, or a reserved bit that is set.
std::optional<ppdu_format> parse_legacy_signal(const bits& field);

// The longest PPDU that an L-SIG can announce.
constexpr int longest_mixed_samples = signal_end + long_symbol * (most_legacy_bytes / 3 + 1);

struct ht_signal {
    ppdu_format format; // whose MCS may be up to 127
    bool wide = false, stbc = false, ldpc = false;
};

bits pack_ht_signal(const ppdu_format& format);
ht_signal parse_ht_signal(const bits& field);
// A VHT-SIG-A has the same CRC in the same place.
bool has_valid_crc(const bits& field);

constexpr std::size_t delimiter_bytes = 4;
constexpr std::size_t most_aggregated_bytes = 4095;

// Subframes begin at multiples of four bytes.
constexpr std::size_t padded(std::size_t count)
{
    return (count + 3) / 4 * 4;
}

bytes aggregate(const std::vector<bytes>& mpdus);
// The length of the MPDU that follows, if these four bytes are a delimiter.
std::optional<std::size_t> parse_delimiter(const std::uint8_t* delimiter);

} // namespace gr::mldecode::ofdm
