// SPDX-License-Identifier: GPL-3.0-or-later

// Frames to packets.

#include "link/packets/layout.h"
#include "link/packets/packets.h"
#include "link/signal/description.h"

namespace gr::mldecode::link {
namespace {

using std::to_string;

class packet_sender final : public frame_sender
{
public:
    explicit packet_sender(link_description link) : link_(std::move(link))
    {
        static_cast<void>(packet_layout(link_));
        check_formats(link_);
    }

    void send(const bytes& frame, bits& out) override
    {
        const bits packet = packet_bits(link_, header_of(frame), frame);
        append_idle_bits(link_.preamble_bits, out);
        out.insert(out.end(), packet.begin(), packet.end());
        append_idle_bits(postamble_of(link_, packet.size()), out);
    }

private:
    link_header header_of(const bytes& frame) const
    {
        if (link_.headers.empty())
            return implied_header(link_);
        const int crc_size = link_.crc ? link_.crc->width() / 8 : 0;
        const link_header* const header = header_for(link_, frame.size() + crc_size);
        if (header && header->frame_size == static_cast<int>(frame.size()) + crc_size)
            return *header;
        int longest = 0;
        for (const link_header& each : link_.headers)
            longest = std::max(longest, each.is_sent ? each.frame_size - crc_size : 0);
        throw std::invalid_argument("a frame has " + to_string(frame.size()) +
                                    " bytes, but the link's header " +
                                    (header ? "has no value for that size; the next is " +
                                                  to_string(header->frame_size - crc_size)
                                            : "allows at most " + to_string(longest)));
    }

    link_description link_;
};

} // namespace

bits packet_bits(const link_description& link, const link_header& header, const bytes& frame)
{
    const packet_layout layout(link);
    const block_format format(link, header);
    bytes block = format.block_of(frame);
    format.randomise(block);
    bits line;
    append_bits(block.data(), block.size(), line, format.low_bit_first);
    line.resize(layout.steps(format));
    bits code_bits;
    format.encode(line, code_bits);

    bits lead = layout.marker();
    const bits header_bits = bits_of(header.bits, link.headers.empty() ? 0 : link.header_bits);
    if (link.header_in_frame)
        require(begins_with(line, header_bits),
                "on this link a frame's first byte is the number of bytes that follow it, but a "
                "frame of " +
                    to_string(frame.size()) + " bytes begins with " +
                    to_string(block[0] ^ (format.is_randomised() ? format.randomiser[0] : 0)));
    else
        lead.insert(lead.end(), header_bits.begin(), header_bits.end());

    bits packet(layout.length(format));
    for (int bit = 0; bit < static_cast<int>(lead.size()); ++bit)
        packet[layout.lead_place(bit)] = lead[bit];
    for (int bit = 0; bit < static_cast<int>(code_bits.size()); ++bit)
        packet[layout.code_place(bit)] = code_bits[bit];
    return packet;
}

std::unique_ptr<frame_sender> make_packet_sender(const link_description& link)
{
    return std::make_unique<packet_sender>(link);
}

} // namespace gr::mldecode::link
