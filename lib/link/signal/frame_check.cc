// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/frame_check.h"

namespace gr::mldecode::link {

frame_check::frame_check(crc_code crc) : crc_(std::move(crc))
{
    const int width = crc_.width();
    require(width % 8 == 0 && width >= 16,
            "the crc has " + std::to_string(width) + " bits, but must have 2 to 8 whole bytes");
    require(crc_.framing().scrambler.empty() && !crc_.framing().low_bit_first,
            "a link's crc takes no scrambler and no bit order: the link has its own randomizer and "
            "bit order");
    // The byte order shows in a frame that the CRC seals itself.
    for (std::uint8_t byte = 0; byte < 8 && !low_byte_first_; ++byte) {
        bytes ours{byte};
        append_to(ours);
        bits frame;
        append_bits(ours.data(), ours.size(), frame);
        low_byte_first_ = crc_.syndrome(frame.data(), frame.size()) != 0;
    }
}

void frame_check::append_to(bytes& frame) const
{
    const std::uint64_t value = crc_.of_bytes(frame.data(), frame.size());
    for (int place = 0; place < size(); ++place)
        frame.push_back(byte_of(value, place));
}

bool frame_check::passes(const std::uint8_t* frame, std::size_t count) const
{
    const std::size_t covered = count - size();
    const std::uint64_t value = crc_.of_bytes(frame, covered);
    for (int place = 0; place < size(); ++place)
        if (frame[covered + place] != byte_of(value, place))
            return false;
    return true;
}

} // namespace gr::mldecode::link
