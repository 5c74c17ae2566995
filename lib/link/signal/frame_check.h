// SPDX-License-Identifier: GPL-3.0-or-later

// A link's CRC, in the last bytes of a frame of any length.
#pragma once

#include <gnuradio/mldecode/crc.h>

#include "link/signal/bits.h"

namespace gr::mldecode::link {

class frame_check
{
public:
    // Throws std::invalid_argument for a CRC that a link cannot have.
    explicit frame_check(crc_code crc);

    const crc_code& code() const { return crc_; }
    int size() const { return crc_.width() / 8; }

    void append_to(bytes& frame) const;
    // `count` includes the CRC.
    bool passes(const std::uint8_t* frame, std::size_t count) const;

private:
    std::uint8_t byte_of(std::uint64_t value, int place) const
    {
        return value >> 8 * (low_byte_first_ ? place : size() - 1 - place);
    }

    crc_code crc_;
    bool low_byte_first_ = false;
};

} // namespace gr::mldecode::link
