// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/fec/packet_decoders.h"

#include "gr/stopping.h"

#include <algorithm>

namespace gr::mldecode {

void fec_packet_decoder::decode_packet(const void* input, std::uint8_t* bits)
{
    if (packet_.frames > 0)
        decode(input, length_, 0, bits);
    else
        d_logger->error("dropping a packet of {:d} soft bits: {:s}", length_, framing_.rule());
}

bool fec_tagged_decoder::set_frame_size(unsigned length)
{
    length_ = length;
    packet_ = framing_.of_length(length_);
    return true;
}

fec_async_decoder::fec_async_decoder(const fec_decoder& definition, packing output,
                                     std::int64_t room)
    : fec_packet_decoder(definition), packing_(output), room_(room)
{
}

int fec_async_decoder::get_output_size()
{
    if (!has_packet())
        return 1;
    return static_cast<int>(packing_ == packing::none ? packet_.bits() : packet_.bits() / 8);
}

bool fec_async_decoder::set_frame_size(unsigned length)
{
    // Only for a frame that is not fixed does the block check its room, and throw.
    if (length > room_) {
        d_logger->error("a packet of {:d} soft bits stops the block, whose MTU allows {:d}", length,
                        room_);
        return true;
    }
    if (length == 0)
        d_logger->error("dropping an empty packet");
    length_ = length;
    packet_ = packing_ == packing::none ? framing_.of_length(length_) : packed_packet();
    return false;
}

// It should be whole bytes. Unless it is padded, the packed encoder has cut its tail off at a byte
// boundary.
fec_packet fec_async_decoder::packed_packet() const
{
    const std::int64_t most_cut = length_ % 8 == 0 ? std::min<std::int64_t>(7, framing_.tail()) : 0;
    for (const std::int64_t multiple : {8, 1}) {
        for (std::int64_t cut = 0; cut <= most_cut; ++cut) {
            const fec_packet packet = framing_.of_length(length_ + cut);
            if (packet.frames > 0 && packet.bits() % multiple == 0)
                return packet;
        }
    }
    return {};
}

void fec_async_decoder::work(const void* input, std::uint8_t* output)
{
    // Before 3.10.6, the block calls with bytes even for an empty packet.
    if (!has_packet())
        return;
    if (packing_ == packing::none) {
        decode_packet(input, output);
    } else {
        bits_.resize(packet_.bits());
        decode_packet(input, bits_.data());
        pack(output);
    }
    length_ = 0;
    // The block would send the packet, and go on through its backlog.
    if (is_stopped())
        leave_if_overdue();
}

void fec_async_decoder::pack(std::uint8_t* bytes) const
{
    for (std::size_t index = 0; index < bits_.size() / 8; ++index) {
        unsigned byte = 0;
        for (std::size_t bit = 0; bit < 8; ++bit)
            byte |= bits_[8 * index + bit] << (packing_ == packing::low_bit_first ? bit : 7 - bit);
        bytes[index] = static_cast<std::uint8_t>(byte);
    }
}

} // namespace gr::mldecode
