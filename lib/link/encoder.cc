// SPDX-License-Identifier: GPL-3.0-or-later

// A frame's way out: its envelope, its framing, the line code, and any interleaver.

#include "link/channel/channel.h"
#include "link/hdlc/hdlc.h"
#include "link/packets/packets.h"
#include "link/signal/block_format.h"
#include "link/signal/description.h"
#include "link/stream/stream.h"

namespace gr::mldecode {

using namespace link;

namespace {

// The frame that holds this data behind the link's ethertype, without its CRC.
bytes enveloped(const link_description& link, std::uint16_t ethertype, const bytes& data)
{
    const std::size_t crc_size = link.crc ? link.crc->width() / 8 : 0;
    const std::size_t needed = envelope_size + data.size() + crc_size;
    std::size_t room = link.headers.empty() ? link.frame_size : 0;
    for (const link_header& header : link.headers)
        room = std::max<std::size_t>(room, header.is_sent ? header.frame_size : 0);
    require(needed <= room, "a frame has " + std::to_string(data.size()) +
                                " bytes, but the link carries at most " +
                                std::to_string(static_cast<int>(room - crc_size) - envelope_size));
    const link_header* const header = header_for(link, needed);
    bytes frame((header ? header->frame_size : room) - crc_size);
    frame[0] = ethertype >> 8;
    frame[1] = ethertype;
    frame[2] = data.size();
    frame[3] = data.size() >> 8;
    std::copy(data.begin(), data.end(), frame.begin() + envelope_size);
    return frame;
}

} // namespace

class link_encoder::implementation
{
public:
    explicit implementation(link_description description)
        : link(std::move(description)), kind(framing_of(link)),
          // A stream has its line code inside the convolutional code.
          line(kind == framing::stream ? line_code() : line_code(link))
    {
        restart();
    }

    void restart()
    {
        sender = kind == framing::stream    ? make_stream_sender(link)
                 : kind == framing::packets ? make_packet_sender(link)
                                            : make_hdlc_sender(link);
        channel = make_channel_coder(link);
        history = 0;
    }

    void pass_on(bits framed, bits& out)
    {
        line.encode(framed.data(), framed.size(), history);
        if (channel)
            channel->push(framed, out);
        else
            out.insert(out.end(), framed.begin(), framed.end());
    }

    link_description link;
    framing kind;
    line_code line;
    std::unique_ptr<frame_sender> sender;
    std::unique_ptr<channel_coder> channel;
    std::uint64_t history = 0;
};

link_encoder::link_encoder(const link_description& link)
    : implementation_(std::make_unique<implementation>(link))
{
}

link_encoder::~link_encoder() = default;

void link_encoder::encode(const std::uint8_t* frame, std::size_t size, bits& channel_bits)
{
    const link_description& link = implementation_->link;
    const bytes data(frame, frame + size);
    bits framed;
    implementation_->sender->send(link.ethertype ? enveloped(link, *link.ethertype, data) : data,
                                  framed);
    implementation_->pass_on(std::move(framed), channel_bits);
}

void link_encoder::finish(bits& channel_bits)
{
    bits framed;
    implementation_->sender->finish(framed);
    implementation_->pass_on(std::move(framed), channel_bits);
    if (implementation_->channel)
        implementation_->channel->finish(channel_bits);
    implementation_->restart();
}

bytes link_encoder::cadu(const std::uint8_t* frame, std::size_t size) const
{
    const link_description& link = implementation_->link;
    require(has_cadus(link),
            "a CADU has one size, and this link's frames have not; write KISS instead");
    bytes unit = block_format(link).block_of({frame, frame + size});
    unit.insert(unit.begin(), link.marker.begin(), link.marker.end());
    return unit;
}

} // namespace gr::mldecode
