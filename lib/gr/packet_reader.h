// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes one packet of either family of codes, with or without a CRC.
#pragma once

#include <gnuradio/mldecode/packet_decoder.h>

namespace gr::mldecode {

class packet_reader
{
public:
    // These throw std::invalid_argument.
    static std::unique_ptr<packet_reader> make(const conv_code& code, conv_mode mode,
                                               const packet_options& packets,
                                               const conv_options& options);
    static std::unique_ptr<packet_reader>
    make(const block_code& code, const packet_options& packets, const block_options& options);
    virtual ~packet_reader() = default;

    // Throws std::invalid_argument, with the cause, if no packet has this many soft bits.
    virtual std::size_t bits_in(std::size_t length) const = 0;
    // Without a CRC, every packet is ok.
    virtual crc_result decode(const float* soft, std::size_t length, std::uint8_t* bits) = 0;
};

} // namespace gr::mldecode
