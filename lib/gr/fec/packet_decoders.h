// SPDX-License-Identifier: GPL-3.0-or-later

// A decoder definition as gr-fec's tagged and async blocks need it.
//
// They do not tell a packet's length. They pass set_frame_size() the length times rate(), less a
// tail of rate() times the input size less the output size, and releases differ in where they
// subtract that tail and in how they round. With a rate of 1 and equal sizes there is nothing to
// round or subtract, so every release passes the length itself.
#pragma once

#include "gr/fec/decoder.h"

namespace gr::mldecode {

class MLDECODE_API fec_packet_decoder : public fec_decoder
{
public:
    explicit fec_packet_decoder(const fec_decoder& definition) : fec_decoder(definition) {}

    double rate() final { return 1; }
    int get_history() final { return 0; }

protected:
    // Logs an impossible packet, which has no bits.
    void decode_packet(const void* input, std::uint8_t* bits);

    std::int64_t length_ = 0; // as received
};

// This block gives as many bits as get_output_size() says, and asks for no other size.
class MLDECODE_API fec_tagged_decoder : public fec_packet_decoder
{
public:
    using fec_packet_decoder::fec_packet_decoder;

    int get_input_size() override { return get_output_size(); }
    bool set_frame_size(unsigned length) override;

private:
    void work(const void* input, std::uint8_t* output) override { decode_packet(input, output); }
};

// This block believes the sizes only of a decoder that has fixed frames, so each packet is declared
// to be one such frame. It must not pack, as it would then size its output itself.
class MLDECODE_API fec_async_decoder : public fec_packet_decoder
{
public:
    enum class packing { none, high_bit_first, low_bit_first };

    // `room` is the number of soft bits that the block's buffer holds.
    fec_async_decoder(const fec_decoder& definition, packing output, std::int64_t room);

    int get_input_size() override { return has_packet() ? static_cast<int>(length_) : 1; }
    int get_output_size() override;
    bool set_frame_size(unsigned length) override;

private:
    bool has_packet() const { return length_ > 0; }
    fec_packet packed_packet() const;
    void work(const void* input, std::uint8_t* output) override;
    void pack(std::uint8_t* bytes) const;

    packing packing_;
    std::int64_t room_;
    std::vector<std::uint8_t> bits_;
};

} // namespace gr::mldecode
