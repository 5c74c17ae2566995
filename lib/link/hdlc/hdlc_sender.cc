// SPDX-License-Identifier: GPL-3.0-or-later

// Frames to flags and stuffed bits.

#include "link/hdlc/hdlc.h"
#include "link/packets/packets.h"
#include "link/signal/block_format.h"
#include "link/signal/description.h"

namespace gr::mldecode::link {
namespace {

// Whole flags, as many as it takes to fill `count` bits.
void append_flags(std::int64_t count, bits& out)
{
    for (; count > 0; count -= 8)
        out.insert(out.end(), {0, 1, 1, 1, 1, 1, 1, 0});
}

bits between_flags(const bytes& frame)
{
    bits plain;
    append_bits(frame.data(), frame.size(), plain, true);
    bits stuffed;
    append_flags(8, stuffed);
    int ones = 0;
    for (const std::uint8_t bit : plain) {
        stuffed.push_back(bit);
        ones = bit ? ones + 1 : 0;
        if (ones == 5) {
            stuffed.push_back(0);
            ones = 0;
        }
    }
    append_flags(8, stuffed);
    return stuffed;
}

class hdlc_sender final : public frame_sender
{
public:
    hdlc_sender(link_description link, const crc_code& crc) : link_(std::move(link)), crc_(crc)
    {
        if (!link_.headers.empty())
            check_formats(link_);
    }

    void send(const bytes& frame, bits& out) override
    {
        require(!frame.empty() && frame.size() <= static_cast<std::size_t>(link_.frame_size),
                "a frame has " + std::to_string(frame.size()) +
                    " bytes, but the link carries 1 to " + std::to_string(link_.frame_size));
        bytes sealed = frame;
        crc_.append_to(sealed);
        bits sent = between_flags(sealed);
        // A frame that fits no block goes out bare, as Dire Wolf sends it.
        if (const link_header* const header = header_for(link_, (sent.size() + 7) / 8)) {
            bytes block(header->frame_size);
            append_flags(8 * static_cast<std::int64_t>(block.size()), sent);
            for (std::size_t i = 0; i < block.size(); ++i)
                block[i] = packed(&sent[8 * i], link_.low_bit_first);
            sent = packet_bits(link_, *header, block);
        }
        append_flags(link_.preamble_bits, out);
        out.insert(out.end(), sent.begin(), sent.end());
        append_flags(postamble_of(link_, sent.size()), out);
    }

private:
    link_description link_;
    frame_check crc_;
};

} // namespace

std::unique_ptr<frame_sender> make_hdlc_sender(const link_description& link)
{
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): framing_of() demands one
    return std::make_unique<hdlc_sender>(link, link.crc.value());
}

} // namespace gr::mldecode::link
